// Reads the golden fixtures. docs/contributing.md describes their layout.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { compile, projectOf } from "./compile.mjs";
import { readFiles, ROOT } from "./scratch.mjs";

const GROUPS = [
  "scala",
  "tags",
  "constants",
  "classes",
  "literals",
  "functions",
  "imports",
  "parameters",
  "calls",
  "modules",
  "runtime",
  "hygiene",
  "errors",
  "warnings",
];

export const FIXTURES = GROUPS.flatMap((group) =>
  readdirSync(join(ROOT, "fixtures", group)).map((folder) => {
    const name = `${group}/${folder}`;
    const directory = join(ROOT, "fixtures", name);
    const files = readFiles(directory);
    const sources = Object.fromEntries(
      Object.entries(files).filter(([file]) => /\.[cm]?[jt]sx?$/.test(file)),
    );
    const options = JSON.parse(files["options.json"] ?? "{}");
    // A program that draws warnings runs only with `strict` off.
    if (Object.values(sources).some((text) => text.includes("// warning 77"))) {
      options.entry = { strict: false, ...options.entry };
    }
    return {
      name,
      directory,
      sources,
      trace: files["expected.txt"],
      options,
    };
  }),
);

/** What a fixture's own `// error 77001` or `// warning 77030` comments call for, as `file:line code`. */
export function expectedErrors({ sources }, kind = "error") {
  return Object.entries(sources)
    .flatMap(([file, text]) =>
      text.split("\n").flatMap((line, index) => {
        const codes =
          new RegExp(`// ${kind} ([\\d ]+?)(?: //.*)?$`).exec(line)?.[1].split(" ") ?? [];
        return codes.map((code) => `${file}:${index + 1} ${code}`);
      }),
    )
    .sort();
}

export const summarize = (errors) =>
  errors.map(({ file, line, code }) => `${file}:${line} ${code}`).sort();

/** Compiles fixtures side by side, in as few projects as their own options allow. */
export function* projectsOf(fixtures, route) {
  const groups = new Map();
  for (const fixture of fixtures) {
    const options = { ...route.options, ...fixture.options };
    // It would forbid `import` in CommonJS.
    if (options.module === "commonjs") delete options.verbatimModuleSyntax;
    const key = JSON.stringify(options);
    groups.set(key, [...(groups.get(key) ?? []), fixture]);
  }
  for (const [key, group] of groups) {
    const sources = group.flatMap(({ name, sources }) =>
      Object.entries(sources).map(([file, text]) => [`${name}/${file}`, text]),
    );
    const directory = projectOf(Object.fromEntries(sources), JSON.parse(key));
    yield { group, directory, ...compile(directory, route) };
  }
}
