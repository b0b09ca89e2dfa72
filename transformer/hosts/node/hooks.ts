/** Node's module hooks: resolve imports as TypeScript does, and load lowered JavaScript. */
import type { InitializeHook, LoadHook, ResolveFnOutput, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { formatInNode } from "../../service/format.js";
import { Sources } from "./sources.js";

const sources = new Sources(formatInNode);

export const initialize: InitializeHook<MessagePort | undefined> = (port) => {
  if (port) sources.report = (files) => port.postMessage(files);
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

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  try {
    return resolveSource(specifier, parentURL, false) ?? (await next(specifier, context));
  } catch (error) {
    return orThrow(resolveSource(specifier, parentURL, true), error);
  }
};

export const resolveSync: ResolveHook = (specifier, context, next) => {
  const { parentURL } = context;
  try {
    return resolveSource(specifier, parentURL, false) ?? next(specifier, context);
  } catch (error) {
    return orThrow(resolveSource(specifier, parentURL, true), error);
  }
};

export const load: LoadHook = (url, context, next) => {
  const compiled = url.startsWith("file:") ? sources.compile(fileURLToPath(url)) : undefined;
  if (!compiled) return next(url, context);
  const { format, code, source } = compiled;
  if (format === "esm") return { format: "module", source, shortCircuit: true };
  // Before Node 24, an import gives CommonJS a `require` that lacks much. `_compile` gives it the real
  // one. The code that follows never runs: Node reads the names of the exports from it.
  const wrapped = `module._compile(${JSON.stringify(source)}, __filename, "commonjs");\nreturn;\n${code.replace(/^#!/, "//")}`;
  const isWhole =
    parseInt(process.versions.node) >= 24 || [...(context.conditions ?? [])].includes("require");
  return { format: "commonjs", source: isWhole ? source : wrapped, shortCircuit: true };
};
