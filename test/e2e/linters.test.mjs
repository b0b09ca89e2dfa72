import { expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project } from "../support/environments.mjs";

const SOURCE = `import { reset } from "lazyval/runtime";

/** @lazy */ export const total = price * 2;
/** @lazy */ const price = Math.random();

/** @lazy */ function table(): number[] {
  return [total];
}

export class Shop {
  /** @lazy */ size(): number {
    return table().length;
  }

  restock(/** @byName */ reason: string): string {
    reset(this.size);
    return reason;
  }
}
`;

test("the ESLint recipe accepts what the presets alone flag", () => {
  const { files, command } = recipe("ESLint");
  const project = new Project(6, { ...files, "src/main.ts": SOURCE });
  expect(project.try(command)).toMatchObject({ status: 0, output: "" });
  project.write({
    "eslint.config.mjs": files["eslint.config.mjs"].replace(/,\s*forLazyval\b/, ""),
  });
  const { output } = project.try(`rm tsdoc.json && ${command}`);
  for (const rule of ["tsdoc/syntax", "jsdoc/check-tag-names", "unbound-method"]) {
    expect(output).toContain(rule);
  }
});

test.each(["prettier --write", "biome format --write", "oxfmt"])(
  "the error for a tag that %s has moved says so",
  (formatter) => {
    const project = new Project(6, {
      "src/main.ts":
        "export function log(level: number, /** @byName */\n  message: string): void {}\n",
    });
    project.run(`lazyval && ${formatter} src`);
    expect(project.try("lazyval").output).toMatch(/TS77002.*before a comma, where Prettier/);
  },
);
