/**
 * The files beside ESM output through which its lazy imports load. A condition in their package.json
 * picks a late `require` where that is sure to work, and gives any other tool an ordinary import.
 * docs/compiled-format.md shows them.
 */
import { posix } from "node:path";
import { quote } from "../../core/emit/code.js";
import { nameOfModule } from "../../core/features/imports/lower.js";
import { type Imported, shimOf } from "./import-modules.js";

/** At the root of the output, since frameworks load whatever lies among their routes or commands. */
export const SIDE_FOLDER = "_lazyval";

export interface SideImport extends Imported {
  /** It is loaded as `require` would. */
  readonly isRequire?: boolean;
}

/** Specifiers, as seen from an importer. */
export interface SidePaths {
  /** It exports the function `load`. */
  readonly loader: string;
  /** It exports the module as `namespace`. */
  readonly shim: string;
}

/** The side files of one importer. Paths have slashes. */
export class SideFolder {
  readonly path: string;
  readonly #imports = new Map<string, SideImport>();

  /** `name` tells it from the other folders under `root`. */
  constructor(
    root: string,
    name: string,
    private readonly extension = ".js",
  ) {
    this.path = posix.join(root, SIDE_FOLDER, `${name.replace(/[#?%]/g, "_")}.imports`);
  }

  /** A later call with the same index adds names. */
  add(importer: string, index: number, imported: SideImport): SidePaths {
    const name = `${[...nameOfModule(imported.specifier)].slice(0, 40).join("")}_${index}`;
    const home = posix.dirname(importer);
    const back = posix.relative(this.path, home);
    const { specifier, isRequire } = imported;
    this.#imports.set(name, {
      ...imported,
      specifier: below(isRequire ? back : back.replace(/[#?%]/g, encodeURIComponent), specifier),
      names: [...new Set([...(this.#imports.get(name)?.names ?? []), ...imported.names])].sort(),
    });
    const way = posix.relative(home, this.path).replace(/^(?!\.\.\/)/, "./");
    return {
      loader: isRequire ? `${way}/${name}.cjs` : `${way}/choice/${name}.js`,
      shim: `${way}/${name}${this.extension}`,
    };
  }

  /** Texts by path. */
  files(): Map<string, string> {
    const files: Record<string, string> = {};
    const late: string[] = [];
    for (const [name, imported] of [...this.#imports].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (imported.isRequire) {
        files[`${name}.cjs`] = `exports.load = () => require(${quote(imported.specifier)});\n`;
        continue;
      }
      // The shim lies outside `choice`, where a specifier resolves as it does in the importer's package.
      const shim = quote(`../${name}${this.extension}`);
      files[name + this.extension] = shimOf(imported);
      files[`choice/${name}.js`] = `export { ${name} as load } from "#${name}";\n`;
      files[`choice/${name}.now.js`] =
        `import { namespace } from ${shim};\nexport function ${name}() {\n  return namespace;\n}\n`;
      late.push(`
var ${name}$module;
export function ${name}(importBeside = requireShim) {
  return (${name}$module ??= hasRequire()
    ? require(${shim}).namespace
    : importBeside(meta(), ${shim}, ${quote(below("..", imported.specifier))}));
}
`);
    }
    if (late.length) {
      files["choice/later.js"] = HELPERS + late.join("");
      files["choice/package.json"] = MANIFEST;
    }
    return new Map(Object.entries(files).map(([name, text]) => [`${this.path}/${name}`, text]));
  }
}

/** A specifier as seen from a folder from which `back` leads to its own. */
function below(back: string, specifier: string): string {
  return /^\.\.?(?:\/|$)/.test(specifier) ? posix.join(back, specifier) : specifier;
}

const HELPERS = `// Bun and its bundler come here too, and follow a plain require. The global one of \`node -e\` would not do.
function hasRequire() {
  return typeof require === "function" && require !== globalThis.require;
}

// Written so that Bun's bundler can drop what CommonJS does not have.
function meta() {
  return typeof require === "function" ? { url: import.meta.url } : import.meta;
}

function requireShim({ url }, shim) {
  return process.getBuiltinModule("node:module").createRequire(url)(shim).namespace;
}
`;

/** Node sets `module-sync` if it can require an ES module. Most bundlers set it too, but also `module`. */
const MANIFEST = `{
  "type": "module",
  "imports": {
    "#*": {
      "lazyval-eager": "./*.now.js",
      "module": "./*.now.js",
      "node": { "module-sync": "./later.js", "default": "./*.now.js" },
      "default": "./*.now.js"
    }
  }
}
`;
