/** Finds the external packages that have a top-level `await`, and so cannot be loaded at a read. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { manifestOf } from "../../core/files.js";
import { printNote } from "../reports/notices.js";

/**
 * Node itself is asked, by requiring a module that imports the package. It refuses one with an `await`
 * before anything runs. Otherwise the first import throws, so that none of the package's code runs either.
 */
const PROBE = `import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
const [folder, ...specifiers] = process.argv.slice(1);
console.log(JSON.stringify(specifiers.filter((specifier, index) => {
  const file = folder + "/" + index + ".mjs";
  try {
    const imports = ["data:text/javascript,throw " + index, import.meta.resolve(specifier)];
    writeFileSync(file, imports.map((url) => "import " + JSON.stringify(url) + ";").join(""));
    createRequire(file)(file);
  } catch (error) {
    return error.code === "ERR_REQUIRE_ASYNC_MODULE";
  }
})));`;

export class AwaitingPackages {
  /** A watcher asks again at each build. */
  readonly #known = new Map<string, boolean>();

  /** `root` is the folder of the output. A package that is not installed counts as having no `await`. */
  among(specifiers: readonly string[], root: string): string[] {
    const unknown = specifiers.filter((one) => !this.#known.has(one) && !one.startsWith("node:"));
    const found = unknown.length ? probe(unknown, root) : [];
    for (const specifier of unknown) this.#known.set(specifier, found.includes(specifier));
    for (const specifier of found) {
      printNote(
        `'${specifier}' seems to have a top-level await, so it loads at the start, though only lazy modules need it.`,
      );
    }
    return specifiers.filter((specifier) => this.#known.get(specifier));
  }
}

function probe(specifiers: readonly string[], root: string): readonly string[] {
  const folder = mkdtempSync(join(tmpdir(), "lazyval-"));
  try {
    const cwd = dirname(manifestOf(join(root, "_")) ?? ".");
    const args = ["--input-type=module", "--eval", PROBE, "--", folder, ...specifiers];
    const { status, stdout } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
    // What could not be looked at stays where it is sure to work.
    return status === 0 ? (JSON.parse(stdout.trim().split("\n").at(-1)!) as string[]) : specifiers;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
