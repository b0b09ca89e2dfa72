// The examples of the errors that are about a project's set-up. Those about code are in docs.test.mjs.
import { expect, test } from "vitest";
import { blocksOf, recipe } from "../support/docs.mjs";
import { Project } from "../support/environments.mjs";

const MAIN = "/** @lazy */ export const isOn = false;\n";
const BY_VERSION = { "7.0.2": "without the API", "7.1.2": 7 };

/** By error, what its examples leave out. */
const SETTINGS = {
  77023: ({ code }) => ({ environment: 5.9, command: code }),
  77025: () => ({ command: "lazyval --noEmit" }),
  77026: ({ code }) => ({ environment: BY_VERSION[JSON.parse(code).devDependencies.typescript] }),
  77027: () => ({ command: "webpack --mode none" }),
  77028: () => ({
    command: recipe("esbuild").command,
    files: {
      ...recipe("esbuild").files,
      "src/main.ts": 'import "./menu.js";',
      "src/menu.js": 'import { isOn } from "./flags.js";\nconsole.log(isOn);',
      "src/flags.ts": MAIN,
    },
  }),
};

const BLOCKS = blocksOf("docs/errors.md")
  .filter(({ language, info }) => language !== "ts" && /^(wrong|right)/.test(info))
  .map((block) => ({
    ...block,
    kind: block.info.slice(0, 5),
    error: /\d+/.exec(block.heading)[0],
  }));

test("each of these errors has both examples", () => {
  expect(BLOCKS.map(({ error, kind }) => `${error} ${kind}`)).toEqual(
    Object.keys(SETTINGS).flatMap((error) => [`${error} wrong`, `${error} right`]),
  );
});

test.each(BLOCKS)("the $kind example of $error", (block) => {
  const { kind, error, file, code } = block;
  const { environment = 6, command = "lazyval", files } = SETTINGS[error](block);
  const project = new Project(environment, {
    "src/main.ts": MAIN,
    ...files,
    ...(file && { [file]: code }),
  });
  const { status, output } = project.try(command);
  expect([status > 0, output.includes(`TS${error}`)], output).toEqual(
    Array(2).fill(kind === "wrong"),
  );
});
