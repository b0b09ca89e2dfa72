// The sources that rxjs, zod and effect ship on npm.
import { join } from "node:path";
import { environment, tsconfig } from "../support/environments.mjs";
import { readFiles } from "../support/scratch.mjs";

export function sourcesOf(library, { withTests = false } = {}) {
  const files = Object.entries(
    readFiles(join(environment("libraries"), "node_modules", library, "src")),
  );
  const wanted = files.filter(
    ([name]) =>
      name.endsWith(".ts") &&
      !name.includes("benchmarks/") &&
      (withTests || !name.includes("tests/")),
  );
  return Object.fromEntries(wanted.map(([name, text]) => [`src/${name}`, text]));
}

export const configWith = (options) =>
  tsconfig({
    target: "es2022",
    module: "preserve",
    lib: ["esnext", "dom"],
    types: ["node"],
    rewriteRelativeImportExtensions: true,
    ...options,
  });
