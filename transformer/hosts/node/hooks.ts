/** Node's module hooks: resolve imports as TypeScript does, and load lowered JavaScript. */
import type {
  InitializeHook,
  LoadFnOutput,
  LoadHook,
  LoadHookContext,
  ResolveFnOutput,
  ResolveHook,
} from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { readSource } from "../../core/files.js";
import { delivered, isRequired, passedOn } from "./commonjs.js";
import type { Settings, SourceLoader } from "./sources.js";

export interface ThreadData {
  readonly settings: Settings;
  /** To the thread that can talk to `node --watch`. */
  readonly port: MessagePort | undefined;
}

let sources: SourceLoader;

/** For the hooks that run in the program's thread. */
export function useSources(loader: SourceLoader): void {
  sources = loader;
}

/** For those that Node gives a thread of their own. */
export const initialize: InitializeHook<ThreadData> = ({ settings, port }) => {
  const { Sources } = require("./sources.js") as typeof import("./sources.js");
  sources = new Sources(settings, (files) => port?.postMessage(files));
};

function resolveSource(
  specifier: string,
  parentURL: string | undefined,
  hasFailed: boolean,
): ResolveFnOutput | undefined {
  if (!parentURL?.startsWith("file:") || specifier.startsWith("node:")) return undefined;
  const [, written = "", suffix = ""] = /^(.[^?#]*)(.*)$/s.exec(specifier) ?? [];
  const path = written.startsWith("file:") ? fileURLToPath(written) : written;
  const found = sources.resolve(path, fileURLToPath(parentURL), hasFailed);
  return found ? { url: pathToFileURL(found).href + suffix, shortCircuit: true } : undefined;
}

function orThrow<Value>(value: Value | undefined, error: unknown): Value {
  if (value === undefined) throw error;
  return value;
}

function checked(
  specifier: string,
  parentURL: string | undefined,
  resolved: ResolveFnOutput,
): ResolveFnOutput {
  if (parentURL?.startsWith("file:") && resolved.url.startsWith("file:")) {
    sources.check(specifier, fileURLToPath(parentURL), fileURLToPath(resolved.url));
  }
  return resolved;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  let resolved: ResolveFnOutput;
  try {
    resolved = resolveSource(specifier, parentURL, false) ?? (await next(specifier, context));
  } catch (error) {
    resolved = orThrow(resolveSource(specifier, parentURL, true), error);
  }
  return checked(specifier, parentURL, resolved);
};

export const resolveSync: ResolveHook = (specifier, context, next) => {
  const { parentURL } = context;
  let resolved: ResolveFnOutput;
  try {
    resolved =
      resolveSource(specifier, parentURL, false) ?? (next(specifier, context) as ResolveFnOutput);
  } catch (error) {
    resolved = orThrow(resolveSource(specifier, parentURL, true), error);
  }
  return checked(specifier, parentURL, resolved);
};

/** For an import without its attribute, which gets what it does from tsx and bundlers: a default, and a name for each key. */
function jsonModule(path: string): string {
  const text = readSource(path) ?? "";
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`${path}: ${(error as Error).message}`);
  }
  const keys = Object.keys(Array.isArray(value) ? {} : Object(value)).filter((key) =>
    /^(?!default$)[\w$-]+$/.test(key),
  );
  return [
    `const json = JSON.parse(${JSON.stringify(text)});`,
    "export default json;",
    ...keys.map((key, at) => `const $${at} = json["${key}"]; export { $${at} as "${key}" };`),
  ].join("\n");
}

function loadSource(url: string, context: LoadHookContext): LoadFnOutput | undefined {
  if (!url.startsWith("file:")) return undefined;
  const path = fileURLToPath(url);
  if (path.endsWith(".json") && !context.importAttributes?.["type"] && !isRequired(context)) {
    return { format: "module", source: jsonModule(path), shortCircuit: true };
  }
  const compiled = sources.compile(path);
  if (!compiled) return undefined;
  return compiled.format === "esm"
    ? { format: "module", source: compiled.source, shortCircuit: true }
    : {
        format: "commonjs",
        source: delivered(sources, path, compiled, context),
        shortCircuit: true,
      };
}

export const load: LoadHook = (url, context, next) =>
  loadSource(url, context) ?? next(url, context);

export const loadSync: LoadHook = (url, context, next) =>
  loadSource(url, context) ?? passedOn(next(url, context) as LoadFnOutput, context);
