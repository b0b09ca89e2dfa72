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
import { formatInNode } from "../../project/sessions/module-format.js";
import { delivered, passedOn } from "./commonjs.js";
import { Sources } from "./sources.js";

export interface Settings {
  readonly port?: MessagePort | undefined;
  /** tsx or ts-node was loaded first. */
  readonly isBesideOther: boolean;
}

let isBesideOther = false;
export const sources = new Sources((syntax, file) => formatInNode(syntax, file, isBesideOther));

export const initialize: InitializeHook<Settings> = (settings) => {
  const { port } = settings;
  ({ isBesideOther } = settings);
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

function loadSource(url: string, context: LoadHookContext): LoadFnOutput | undefined {
  if (!url.startsWith("file:")) return undefined;
  const path = fileURLToPath(url);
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
