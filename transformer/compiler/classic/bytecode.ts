/**
 * Keeps TypeScript's bytecode between runs, on the releases of Node that have no compile cache. That
 * halves the time to load it. Those releases no longer change, so their undocumented parts are safe to use.
 */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { Script } from "node:vm";
import zlib from "node:zlib";

interface Loadable extends Module {
  load(fileName: string): void;
  _compile(text: string): unknown;
}

const CHECKSUM_BYTES = 4;

/** As `require(directory)` of an installed package. */
export function requireCached(load: NodeJS.Require, directory: string): unknown {
  const fileName = load.resolve(directory);
  const cacheFile = !load.cache[fileName] && isWanted() && cacheFileFor(directory);
  if (!cacheFile) return load(fileName);
  const module = new Module(fileName) as Loadable;
  // In the place of Node's last step, so that hooks which read or change the text still do.
  module._compile = (text) =>
    compile(Module.wrap(text), fileName, cacheFile)
      .runInThisContext()
      .call(
        module.exports,
        module.exports,
        createRequire(fileName),
        module,
        fileName,
        dirname(fileName),
      );
  module.load(fileName);
  load.cache[fileName] = module;
  return module.exports;
}

function isWanted(): boolean {
  const { versions, env } = process;
  const hasOwnCache = "enableCompileCache" in Module || "bun" in versions || "deno" in versions;
  return !hasOwnCache && "crc32" in zlib && !env["NODE_DISABLE_COMPILE_CACHE"];
}

/** Beside the package, so that only those who could change its code can change the bytecode. */
function cacheFileFor(directory: string): string | undefined {
  const packages = dirname(directory);
  if (basename(packages) !== "node_modules") return undefined;
  const folder = join(packages, ".cache/lazyval");
  return attempt(() => {
    mkdirSync(folder, { recursive: true });
    return join(folder, `${basename(directory)}-${process.version}-${process.arch}.bin`);
  });
}

/** V8 checks neither the bytecode nor the text, so a checksum covers both, and writes that were cut short. */
function compile(text: string, filename: string, cacheFile: string): Script {
  const ofText = zlib.crc32(text);
  const checksum = (bytecode: Buffer): Buffer => {
    const bytes = Buffer.alloc(CHECKSUM_BYTES);
    bytes.writeUInt32LE(zlib.crc32(bytecode, ofText));
    return bytes;
  };
  const stored = attempt(() => readFileSync(cacheFile)) ?? Buffer.alloc(0);
  const bytecode = stored.subarray(CHECKSUM_BYTES);
  const isSound = checksum(bytecode).equals(stored.subarray(0, CHECKSUM_BYTES));
  const script = new Script(text, { filename, cachedData: isSound ? bytecode : undefined });
  if (!isSound || script.cachedDataRejected) {
    // By then it holds the functions that have run, which V8 compiles only on their first call.
    process.once("exit", () => {
      const made = script.createCachedData();
      attempt(() => writeFileSync(cacheFile, Buffer.concat([checksum(made), made])));
    });
  }
  return script;
}

/** A cache that cannot be read or written only costs time. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
