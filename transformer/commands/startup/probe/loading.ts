/** Follows Node's two module loaders. */
import nodeModule, {
  type LoadFnOutput,
  type LoadHookContext,
  type ResolveHookContext,
} from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { isInProject } from "../../../core/files.js";
import { passedOn } from "../../../hosts/node/commonjs.js";
import { inserted, PROBE } from "../../../project/profiling/probe-calls.js";
import type { Edge, Request, Trace } from "../trace.js";
import type { Effects } from "./effects.js";
import { Instrumented } from "./instrumented.js";
import { type Activity, Timeline } from "./timeline.js";

interface CommonJsModule {
  readonly filename: string | null;
  require(specifier: string): unknown;
  _compile(code: string, fileName: string, format?: string): unknown;
  readonly exports: unknown;
}

interface Loaders {
  readonly prototype: CommonJsModule;
  registerHooks(hooks: object): { deregister(): void };
}

/** To import a module of Node's own costs more than to require it, so those are two modules here. */
function nameOf(url: string, conditions: Iterable<string> = []): string {
  if (url.startsWith("node:") && [...conditions].includes("require")) return url.slice(5);
  return (url.startsWith("file:") ? fileURLToPath(url) : url).replaceAll("\\", "/");
}

/** Returns the way to collect what was seen. */
export function watchLoading(request: Request): () => Partial<Trace> {
  const { mode, root, insertions = {}, imports = [] } = request;
  const modules = new Set<string>();
  const esModules: string[] = [];
  const edges = new Map<string, Edge>();
  const texts: Record<string, string> = {};
  let effects: Effects | undefined;
  const timeline = new Timeline((next) => effects?.onSwitch(next));
  /** What was running at each `require` that has not returned. */
  const callers: (Activity | undefined)[] = [];
  /** Node does not resolve a specifier twice for one folder. */
  const resolved = new Map<string, string>();
  /** What another hook loads for itself, such as TypeScript, is no part of the program. */
  let isInHook = false;

  function addEdge(from: string, specifier: string, to: string): void {
    const key = `${from}\n${specifier}`;
    if (edges.has(key) || from === to) return;
    const stack = mode === "graph" && isInProject(root, from) ? projectStack(root) : [];
    edges.set(key, { from, to, specifier, ...(stack.length && { stack }) });
    resolved.set(`${dirname(from)}\n${specifier}`, to);
    effects?.addImport(from, to);
  }

  function instrumented(module: string, code: string): string {
    if (mode === "graph" && isInProject(root, module)) texts[module] = code;
    const wanted = insertions[module];
    return wanted?.length === code.length ? inserted(code, wanted.pieces) : code;
  }

  function inHook<Result>(next: () => Result): Result {
    isInHook = true;
    try {
      return next();
    } finally {
      isInHook = false;
    }
  }

  const hooks = {
    resolve(
      specifier: string,
      context: ResolveHookContext,
      next: (...args: unknown[]) => { url: string },
    ) {
      if (isInHook) return next(specifier, context);
      const from = nameOf(context.parentURL ?? "");
      const { current } = timeline;
      timeline.switchTo({ owner: from, phase: "resolve" });
      try {
        const found = inHook(() => next(specifier, context));
        addEdge(from, specifier, nameOf(found.url, context.conditions));
        return found;
      } finally {
        // Otherwise Node is loading a graph of ES modules, and goes on with the next.
        if (!current || current.phase === "run") timeline.switchTo(current);
      }
    },
    load(url: string, context: LoadHookContext, next: (...args: unknown[]) => LoadFnOutput) {
      if (isInHook) return next(url, context);
      const module = nameOf(url, context.conditions);
      modules.add(module);
      const activity: Activity = { owner: module, phase: "load" };
      timeline.switchTo(activity);
      const loaded = inHook(() => next(url, context));
      if (!loaded.format?.startsWith("module") || !loaded.source) {
        // After an `import()` of JSON or of Node's own module, nothing else says that loading is over.
        const end = (): void =>
          void (timeline.current === activity && timeline.switchTo(undefined));
        if (mode === "costs") setImmediate(end).unref();
        return passedOn(loaded, context);
      }
      esModules.push(module);
      const given =
        typeof loaded.source === "string" ? loaded.source : new TextDecoder().decode(loaded.source);
      const code = instrumented(module, given);
      timeline.awaitsLinking(module, code.length + 1);
      const name = JSON.stringify(module);
      const own = effects ? `import * as ${PROBE}Self from ${JSON.stringify(url)};` : "";
      const start = `${PROBE}.start(${name});${code.replace(/^#!/, "//")}`;
      return {
        ...loaded,
        source: `${start}\n;${own}${PROBE}.end(${name}, ${own && `${PROBE}Self`});`,
      };
    },
  };

  const loaders = nodeModule as unknown as Loaders;
  const { prototype, registerHooks } = loaders;
  const { require: load, _compile: compile } = prototype;
  // These wrappers are in place before `Effects` takes its first look at Node's modules.
  prototype.require = function (specifier) {
    if (isInHook) return load.call(this, specifier);
    callers.push(timeline.current);
    try {
      const exports = load.call(this, specifier);
      const from = nameOf(this.filename ?? "");
      const to = resolved.get(`${dirname(from)}\n${specifier}`);
      if (to) addEdge(from, specifier, to);
      return exports;
    } finally {
      timeline.switchTo(callers.pop());
    }
  };
  prototype._compile = function (code, fileName, format) {
    if (isInHook || format === "module") return compile.call(this, code, fileName, format);
    const module = nameOf(fileName);
    modules.add(module);
    calls.file = module;
    timeline.switchTo({ owner: module, phase: "run" });
    try {
      return compile.call(this, instrumented(module, code), fileName, format);
    } finally {
      effects?.addState(module, () => this.exports);
      timeline.switchTo(callers.at(-1));
    }
  };
  // The last hooks to be registered are the first to be asked, and these must see what others deliver.
  let ours: { deregister(): void } | undefined;
  loaders.registerHooks = (theirs) => {
    const registered = registerHooks(theirs);
    ours?.deregister();
    ours = registerHooks(hooks);
    return registered;
  };
  if (mode === "effects") {
    effects = inHook(
      () =>
        new (require("./effects.js") as typeof import("./effects.js")).Effects(
          root,
          () => isInHook,
        ),
    );
  }
  for (const [from, to] of imports) effects?.addImport(from, to);
  const calls = Object.assign(new Instrumented(timeline, effects), {
    start(module: string): void {
      calls.file = module;
      timeline.startModule(module);
    },
    end(module: string, namespace: unknown): void {
      effects?.addState(module, () => namespace);
      timeline.switchTo(undefined);
    },
  });
  Object.defineProperty(globalThis, PROBE, { value: calls });
  ours = registerHooks(hooks);

  return () => {
    timeline.switchTo(undefined);
    return {
      modules: [...modules],
      esModules,
      edges: [...edges.values()],
      texts,
      ...calls.collect(),
      spans: mode === "costs" ? timeline.spans : [],
      effects: effects?.collect() ?? [],
    };
  };
}

function projectStack(root: string): string[] {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 60;
  const { stack } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  return `${stack}`
    .split("\n")
    .map((line) => line.replace(/^\s*at |file:\/\//g, "").replaceAll("\\", "/"))
    .filter(
      (line) =>
        line.includes(`${root}/`) &&
        !line.includes("/node_modules/", line.indexOf(root) + root.length),
    );
}
