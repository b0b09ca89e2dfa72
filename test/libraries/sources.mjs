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

const LOGGER = {
  function: [
    "export function logDebug(/** @byName */ message: string): void { if (isOn) console.log(message); }",
    "logDebug",
    "logDebug",
  ],
  escaping: [
    "function log(/** @byName */ message: string): void { if (isOn) console.log(message); }\nexport const loggers = [log] as const;",
    "loggers",
    "loggers[0]",
  ],
  method: [
    "export const logger = { logDebug(/** @byName */ message: string): void { if (isOn) console.log(message); } };",
    "logger",
    "logger.logDebug",
  ],
};
const CACHED = `export class Cached {
  /** @lazy */ readonly lazyTable: number[] = Array.from({ length: 9 }, Math.random);
  /** @lazy */ get lazyTotal(): number { return this.lazyTable.length; }
}`;

/** A logger that every tenth file calls, and a class with lazy members that each of those imports. */
export function withLogger(library, kind = "function") {
  const [declaration, name, callee] = LOGGER[kind];
  const files = Object.entries(sourcesOf(library)).map(([file, text], index) => {
    if (index % 10) return [file, text];
    const path = `./${"../".repeat(file.split("/").length - 2)}lazyval-log.js`;
    const use = `export function logged${index}(): void { ${callee}(JSON.stringify(new Cached().lazyTotal)); }`;
    return [file, `${text}\nimport { Cached, ${name} } from "${path}";\n${use}\n`];
  });
  const logger = `const isOn = Date.now() < 0;\n${declaration}\n${CACHED}\n`;
  return { sources: { ...Object.fromEntries(files), "src/lazyval-log.ts": logger } };
}
