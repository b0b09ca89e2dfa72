/** What the analysis found in one file: all that lowering may know. */
import type ts from "typescript";
import type { AccessNode, CallNode, ClassNode, FunctionNode } from "../compiler/tree.js";
import type { Node, SourceFile } from "../compiler/types.js";
import type { Problem } from "../errors.js";
import type { Level, LevelTest } from "../loggers/level-tests.js";
import type { Pattern } from "./patterns.js";
import type { Tag } from "./tags/file-tags.js";

/** A use of a tagged constant or parameter. */
export interface Read {
  /** An identifier, or a property of a module or namespace. */
  readonly node: Node;
  /** Its declaration or binding element, if that is in scope. Otherwise it holds a placeholder. */
  readonly local: Node | undefined;
}

/** An expression that may give a module object with tagged exports, which must give values. */
export interface ModuleValue {
  /** An imported name, or a call of `import`, `require` or `import.meta.glob`. */
  readonly node: Node;
  readonly source: "name" | "import" | "require" | "glob" | "eagerGlob";
  /** The paths to such modules that it exports whole. Undefined if the module is not known. */
  readonly nested: readonly (readonly string[])[] | undefined;
}

/** An enum member that names a tagged constant, and whose value TypeScript works out. */
export interface EnumValue {
  readonly initializer: Node;
  readonly value: string | number;
}

/** An object pattern that takes tagged exports out of a module object. */
export interface Unpacking {
  readonly pattern: ts.ObjectBindingPattern | ts.ObjectLiteralExpression;
  /** What it is matched against, where that is written right beside it. */
  readonly source: Node | undefined;
  readonly elements: readonly ts.BindingElement[];
}

export interface Constant {
  readonly declaration: ts.VariableDeclaration;
  readonly statement: ts.VariableStatement;
  readonly tag: Tag;
  /** Those of its names that code elsewhere can reach. */
  readonly exported: readonly string[];
  /** It may be read before its statement has run. */
  readonly hoisted: boolean;
  /** Set if it is lazy and needs no cell. */
  readonly local: Local | undefined;
  /** The variables that its initializer takes as arguments. */
  readonly passed: readonly string[];
}

/**
 * Only the code of its own scope reads a `confined` local, so it cannot be part of its own cycle.
 * Closures read a `captured` one. A `moved` one has just one such read, which can hold its initializer.
 */
export type Local = "confined" | "captured" | "moved";

/** A function that has a body and a tagged parameter. */
export interface TaggedFunction {
  readonly node: FunctionNode;
  readonly pattern: Pattern;
  /** It can take bare thunks, announced by one more argument. */
  readonly direct: boolean;
  /** It has no use for a receiver. */
  readonly free: boolean;
  /** Only direct calls that give every argument can reach it, so it needs neither mark nor marker. */
  readonly sealed: boolean;
  /** Tagged parameters that an ordinary parameter's default reads, before the body starts. */
  readonly early: ReadonlySet<Node>;
  /** Tagged parameters that are only read: not passed on, inspected or made a property. */
  readonly onlyRead: ReadonlySet<Node>;
  /** Those of them that only the function's own code reads, before it returns. */
  readonly confined: ReadonlySet<Node>;
  /** The body declares a name that a deferred default uses in its outer meaning. */
  readonly shadows: boolean;
  /** For a constructor, the ordinary fields that must wait for its tagged parameter properties. */
  readonly lateFields: readonly ts.PropertyDeclaration[];
  /** For a constructor, whether a field initializer can see the instance before those are set. */
  readonly isSeenEarly: boolean;
}

export interface Argument {
  readonly node: Node;
  readonly mode: "value" | "deferred" | "spread" | "forwardedRest";
  /** The tagged parameter that it passes on, apart from parentheses and assertions. */
  readonly forwards?: Read | undefined;
  /** It is deferred, and a later argument could tell if a plain callee's were evaluated last. */
  readonly mustRunInTurn?: boolean;
}

/** A call with at least one argument that its signature defers. */
export interface Call {
  readonly node: CallNode;
  readonly pattern: Pattern;
  readonly arguments: readonly Argument[];
  /** The position of the first written argument: 1 in a template, -1 in `f.call(self, …)`. */
  readonly offset: number;
  /** The function that runs, if nothing can replace it at run time. */
  readonly certain: TaggedFunction | undefined;
  /** With bare thunks, with boxes, or with boxes at positions that a spread leaves open. */
  readonly passing: "direct" | "boxed" | "counted";
  /** In a direct call, the arguments of a deferred rest, if one picker can stand for them all. */
  readonly picked: readonly Argument[] | undefined;
  /** The callee, or the receiver of a method, if it is a name that can be evaluated again. */
  readonly repeatable: ts.Identifier | undefined;
  /** The callee as it is written, if that is an imported name or a property of one. */
  readonly imported: string | undefined;
  /** The callee is a property, and likely a free function. Only speed depends on that being true. */
  readonly free: boolean;
}

export type Subject =
  | { readonly kind: "binding"; readonly read: Read }
  | { readonly kind: "property"; readonly access: AccessNode }
  | { readonly kind: "method"; readonly access: AccessNode }
  | { readonly kind: "function"; readonly node: Node }
  /** A constant of another block of the enclosing namespace. */
  | { readonly kind: "namespace"; readonly namespace: string; readonly name: string };

export type Intrinsic =
  | { readonly name: "assertCompiled"; readonly node: Node }
  | { readonly name: "isInitialized" | "reset"; readonly node: Node; readonly subject: Subject };

/** An import that loads its module at the first read of any of its names. */
export interface LazyImport {
  readonly statement: Node;
  readonly specifier: string;
  readonly isJson: boolean;
  /** It is written `import x = require(…)`. */
  readonly isRequire: boolean;
  /** Each read, with the export that it takes, if it does not take the whole module. */
  readonly reads: readonly { readonly node: Node; readonly name: string | undefined }[];
  /** The exports that those reads name, once each. */
  readonly names: readonly string[];
  /** The file has a `require` of its own. */
  readonly hidesRequire: boolean;
}

/** A call of a logger, which is skipped while its level is off. */
export interface LoggerCall {
  readonly node: ts.CallExpression;
  /** The receiver of the method, or the callee itself. */
  readonly logger: Node;
  /** That is an ordinary name, which can be written twice. */
  readonly isRepeatable: boolean;
  /** The name of the preset or row that it matches. */
  readonly row: string;
  readonly level: Level;
  readonly test: LevelTest;
}

export interface Plan {
  readonly file: SourceFile;
  readonly problems: readonly Problem[];
  readonly tags: ReadonlyMap<Node, Tag>;
  readonly constants: readonly Constant[];
  readonly functions: readonly TaggedFunction[];
  /** Tagged fields, getters, literal properties and methods that have code. */
  readonly members: readonly Node[];
  /** Those of them that may be in a React component or hook. */
  readonly inComponents: ReadonlySet<Node>;
  readonly lazyFunctions: readonly ts.FunctionDeclaration[];
  readonly imports: readonly LazyImport[];
  readonly loggerCalls: readonly LoggerCall[];
  readonly reads: readonly Read[];
  readonly unpackings: readonly Unpacking[];
  readonly modules: readonly ModuleValue[];
  readonly enumValues: readonly EnumValue[];
  readonly calls: readonly Call[];
  /** `f.bind(self)` of a function that defers. */
  readonly binds: readonly ts.CallExpression[];
  /** Uses of tagged `#private` methods, which can only be marked where they are read. */
  readonly privateMethods: ReadonlyMap<Node, TaggedFunction>;
  /** Classes that inherit a constructor which defers. */
  readonly heirs: readonly ClassNode[];
  /** Tagged fields that an own property, made by a base class, may hide. */
  readonly exposedFields: readonly Node[];
  readonly intrinsics: readonly Intrinsic[];
  /** Every expression, and tagged constant's pattern, that runs later than it is written. */
  readonly deferred: ReadonlySet<Node>;
  /** The name of Vitest's `vi`, if the file has code that `vi.hoisted` moves above its imports. */
  readonly hoister: string | undefined;
  /** What may run before its first statement: functions in an import cycle, or what Vitest hoists. */
  readonly runsEarly: "nothing" | "functions" | "anything";
  /** Somewhere it declares an `undefined` of its own. */
  readonly hidesUndefined: boolean;
}

/** The names whose state an intrinsic looks at. They are not read. */
export function inspectedNames(intrinsics: readonly Intrinsic[]): Set<Node> {
  return new Set(
    intrinsics.flatMap((call) =>
      "subject" in call && call.subject.kind === "binding" ? [call.subject.read.node] : [],
    ),
  );
}

export function emptyPlan(file: SourceFile): Plan {
  return {
    file,
    problems: [],
    tags: new Map(),
    constants: [],
    functions: [],
    members: [],
    inComponents: new Set(),
    lazyFunctions: [],
    imports: [],
    loggerCalls: [],
    reads: [],
    unpackings: [],
    modules: [],
    enumValues: [],
    calls: [],
    binds: [],
    privateMethods: new Map(),
    heirs: [],
    exposedFields: [],
    intrinsics: [],
    deferred: new Set(),
    hoister: undefined,
    runsEarly: "nothing",
    hidesUndefined: false,
  };
}

const WORK = [
  "constants",
  "functions",
  "members",
  "lazyFunctions",
  "imports",
  "loggerCalls",
  "reads",
  "unpackings",
  "modules",
  "enumValues",
  "calls",
  "binds",
  "heirs",
  "exposedFields",
  "intrinsics",
] as const;

function workOf(plan: Plan): readonly (readonly unknown[])[] {
  return WORK.map((name) => plan[name]);
}

export function needsLowering(plan: Plan): boolean {
  return workOf(plan).some((list) => list.length > 0);
}

/** Differs between two plans for the same text exactly if they do. Empty if we leave the file alone. */
export function fingerprint(plan: Plan): string {
  if (!needsLowering(plan) && !plan.tags.size && !plan.problems.length) return "";
  return JSON.stringify([plan.problems, workOf(plan)], (_, value: Partial<Node> | undefined) =>
    typeof value?.forEachChild === "function" ? `${value.pos}-${value.end}` : value,
  );
}

/**
 * A component is lowered in two passes: its script's `calls`, while they still have types, and then the
 * `imports` that its compiled code reads, in script and template alike.
 */
export type Pass = "calls" | "imports";

export function planFor(pass: Pass, plan: Plan): Plan {
  const isOfImport = (call: Intrinsic): boolean =>
    "subject" in call && call.subject.kind === "binding";
  const intrinsics = plan.intrinsics.filter((call) => isOfImport(call) === (pass === "imports"));
  if (pass === "calls") return { ...plan, intrinsics, reads: [], unpackings: [], modules: [] };
  const { file, unpackings, modules, runsEarly } = plan;
  const reads = plan.reads.filter(({ local }) => !local);
  return { ...emptyPlan(file), intrinsics, reads, unpackings, modules, runsEarly };
}
