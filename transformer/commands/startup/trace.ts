/** What `lazyval startup` asks of the probe in the command's process, and what it gets back. */

/** The variable that holds the path of the request. */
export const REQUEST = "LAZYVAL_STARTUP";
/** The global through which instrumented code reaches the probe. */
export const PROBE = "__lazyvalProbe";

export interface Request {
  /**
   * Each is a run of its own, since watching one thing disturbs the others. "graph" finds imports and
   * coverage, "effects" what loading does, "costs" where time goes, and "clock" only the total.
   */
  readonly mode: "graph" | "effects" | "costs" | "clock";
  /** Where traces go. A file named "stop" there ends a command that would not end. */
  readonly folder: string;
  /** The project's folder. */
  readonly root: string;
  /** Code to put into a module, in order of position. `length` is that of the text that it is for. */
  readonly insertions?: Readonly<Record<string, Insertions>>;
}

export interface Insertions {
  readonly length: number;
  readonly pieces: readonly (readonly [position: number, code: string])[];
}

/** A module is named by its path, or one of Node's by its name. */
export interface Edge {
  readonly from: string;
  readonly to: string;
  readonly specifier: string;
  /** The calls that led to it, innermost first, if the project's code was running. */
  readonly stack?: readonly string[];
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
  /** V8's block coverage of those. */
  readonly coverage: Readonly<Record<string, readonly Range[]>>;
  readonly spans: readonly Span[];
  readonly effects: readonly Effect[];
  /** When the probe began, and when the run ended. */
  readonly start: number;
  readonly end: number;
  readonly cpu: number;
}

export interface Range {
  readonly startOffset: number;
  readonly endOffset: number;
  readonly count: number;
}

export function isInProject(root: string, module: string): boolean {
  return module.startsWith(`${root}/`) && !module.includes("/node_modules/", root.length);
}

/** The owner of the time and the effects of a top-level constant. */
export function constantOf(module: string, name: string): string {
  return `${module}#${name}`;
}
