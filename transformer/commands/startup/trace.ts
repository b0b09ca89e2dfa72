/** What `lazyval startup` asks of the probe in the command's process, and what it gets back. */
import type { Pieces } from "../../project/profiling/probe-calls.js";

/** The variable that holds the path of the request. */
export const REQUEST = "LAZYVAL_STARTUP";

export interface Request {
  /**
   * Each is a run of its own, since watching one thing disturbs the others. "graph" finds imports,
   * "effects" what loading does and what is read, "costs" where time goes, and "clock" only the total.
   */
  readonly mode: "graph" | "effects" | "costs" | "clock";
  /** Where traces go. A file named "stop" there ends a command that would not end. */
  readonly folder: string;
  /** The project's folder. */
  readonly root: string;
  /** Code to put into a module, with the length of the text that it is for. */
  readonly insertions?: Readonly<Record<string, { length: number; pieces: Pieces }>>;
  /** The imports inside a bundle, which Node does not see. */
  readonly imports?: readonly (readonly [from: string, to: string])[];
}

/** A module is named by its path, or one of Node's by its name. */
export interface Edge {
  readonly from: string;
  readonly to: string;
  readonly specifier: string;
  /** The calls that led to it, innermost first, if the project's code was running. */
  readonly stack?: readonly string[];
  /** It is a lazy import, and was read. */
  readonly isRead?: boolean;
}

/** A time in which one module or constant was all that ran, in milliseconds since the process began. */
export interface Span {
  readonly owner: string;
  readonly phase: "resolve" | "load" | "run";
  readonly start: number;
  readonly end: number;
}

export interface Effect {
  readonly owner: string;
  /** Completes "it …". */
  readonly what: string;
  /** The module that it changed. */
  readonly target?: string;
  /** The name that it added, if that is of the kind by which the copies of a package find each other. */
  readonly privateName?: string;
  /** It only took a value that is the same at the end of the run. */
  readonly isSteady?: boolean;
}

export interface Trace {
  /** Set if that Node cannot be probed. */
  readonly oldNode?: string;
  readonly modules: readonly string[];
  readonly esModules: readonly string[];
  readonly edges: readonly Edge[];
  /** The JavaScript of the project's modules. */
  readonly texts: Readonly<Record<string, string>>;
  /** For each module that ran inside a bundle, the file that was running at the time. */
  readonly bundled: Readonly<Record<string, string>>;
  /** By module and use, the owners that were running when it was read. That is "" after loading. */
  readonly reads: Readonly<Record<string, Readonly<Record<number, readonly string[]>>>>;
  readonly spans: readonly Span[];
  readonly effects: readonly Effect[];
  /** When the probe began, and when the run ended. */
  readonly start: number;
  readonly end: number;
  readonly cpu: number;
  /** An exception was not caught. */
  readonly hasCrashed: boolean;
  /** The program turns on Node's compile cache by itself. */
  readonly hasCompileCache: boolean;
}

/** The owner of the time and the effects of a top-level constant. */
export function constantOf(module: string, name: string): string {
  return `${module}#${name}`;
}

/** The module that an owner is, or is in. */
export function moduleOf(owner: string): string {
  return owner.replace(/#[^/]*$/, "");
}

/** The package that a module is part of. Each file of the project, or beside it, stands for itself. */
export function packageOf(root: string, module: string): string {
  const rest = module.startsWith(`${root}/`) ? module.slice(root.length) : module;
  return /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(rest)?.[1] ?? module;
}
