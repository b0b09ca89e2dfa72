/**
 * Lazy imports under `preserveModules`, where each module is a file that runs as soon as it is loaded.
 * Rolldown is shown an `import()` of the shim, and the finished file gets a load that does not wait.
 *
 *     fromShimFile(import("./_lazyval/shim-….js"))   =>   fromShimFile(shim$load)
 */
import { posix, relative } from "node:path";
import MagicString from "magic-string";
import { cached } from "../../core/collections.js";
import { quote } from "../../core/emit/code.js";
import { Names } from "../../core/emit/names.js";
import { slashes } from "../../core/files.js";
import { digest } from "../../project/files/fingerprints.js";
import { SHIM } from "../../project/lazy-imports/import-modules.js";
import { SIDE_FOLDER, type SideFolder } from "../../project/lazy-imports/side-files.js";
import { isCommonJs, type OutputOptions } from "./rolldown-types.js";

/** An `import()` as Rolldown writes it in either format. */
const SHIM_IMPORT =
  /(?:import|(Promise\.resolve\(\)\.then\(\(\) => require))\("([^"]*shim-[\da-f]{16}\.\w+)"\)(\)?)/g;

/** A shim's id is too long and odd for the name of a file. */
export function withShimNames(options: OutputOptions): OutputOptions {
  const { entryFileNames: theirs = "[name].js" } = options;
  return {
    ...options,
    entryFileNames(chunk) {
      const name = typeof theirs === "string" ? theirs : theirs(chunk);
      const id = chunk.facadeModuleId ?? "";
      if (!SHIM.test(id)) return name;
      return `${SIDE_FOLDER}/shim-${digest(slashes(relative("", id)))}${posix.extname(name)}`;
    },
  };
}

/** In ESM, a shim file that `canWait` refuses is imported as usual. */
export function loadShimFiles(
  fileName: string,
  code: string,
  options: OutputOptions,
  folder: SideFolder,
  canWait: (shimFile: string) => boolean,
): MagicString | undefined {
  const text = new MagicString(code);
  const names = new Names(code, "$");
  const loads = new Map<string, string>();
  const declare = (specifier: string): string => {
    const name = names.fresh("shim$load");
    const side =
      canWait(posix.join(fileName, "..", specifier)) &&
      folder.add(fileName, loads.size, { specifier, names: [], isJson: false });
    text.append(
      side
        ? `\nimport { load as ${name} } from ${quote(side.loader)};`
        : `\nimport * as ${name} from ${quote(specifier)};`,
    );
    return name;
  };
  for (const { 0: call, 1: promise, 2: specifier, 3: closing, index } of code.matchAll(
    SHIM_IMPORT,
  )) {
    const load = isCommonJs(options)
      ? `require(${quote(specifier!)})`
      : cached(loads, specifier!, () => declare(specifier!));
    text.update(index, index + call.length, promise ? load : load + closing);
  }
  return text.hasChanged() ? text : undefined;
}
