/** The questions that lazyval asks of TypeScript. `ts5/` answers for 5 and 6, `ts7/` for 7. */
import type ts from "typescript";
import type { SpecifierCache } from "./specifiers.js";
import type { Syntax } from "./syntax.js";

/** Both compilers' trees have this shape where we look. Kinds differ in number, so ask `Syntax`. */
export type Node = ts.Node;
export type SourceFile = ts.SourceFile;

declare const opaque: unique symbol;
/** Handles that only the checker can open. Equal types or symbols have identical handles. */
export type Type = { readonly [opaque]: "type" };
export type Sym = { readonly [opaque]: "symbol" };
export type Signature = { readonly [opaque]: "signature" };

export type SignatureKind = "call" | "construct";

/** Keys of the files worth looking in. TypeScript 7 must send a whole file to show one declaration. */
export type FileFilter = { has(key: string): boolean };

/**
 * A checker with types `T`, symbols `S` and signatures `G`. Questions that are asked of much of a file
 * take arrays: on TypeScript 7, each question is a round trip.
 */
export type TypeClass = "object" | "primitive" | "nullish" | "other";

export interface CheckerOver<T, S, G> {
  /** What each name refers to, through any aliases. In `{ x }`, the variable. */
  symbolsAt(names: readonly Node[]): (S | undefined)[];
  typesAt(nodes: readonly Node[]): readonly T[];
  /** For each type, the signatures of each of its alternatives. */
  signaturesOf(types: readonly T[], kind: SignatureKind): (readonly G[])[][];
  /** The members of a union, or the type alone; type parameters stand for their constraints. */
  alternativesOf(type: T): readonly T[];
  resolvedSignature(call: Node): G | undefined;
  declarationsOf(symbol: S, within?: FileFilter): Node[];
  declarationOf(signature: G, within?: FileFilter): Node | undefined;
  propertyOf(type: T, name: string): S | undefined;
  propertiesOf(type: T): readonly S[];
  nameOf(symbol: S): string;
  /** Whether it stands for a whole module, and not for a TypeScript namespace. */
  isModule(symbol: S): boolean;
  isOptional(property: S): boolean;
  typeOf(symbol: S): T;
  /** The name that a string or number literal type stands for. */
  literalOf(type: T): string | undefined;
  isMapped(type: T): boolean;
  /** The literal, pattern or other node that an unnamed object type comes from. */
  originOf(type: T): Node | undefined;
  /** What a module object's properties refer to, by export name. Undefined for any other type. */
  exportsOf(type: T): Map<string, S> | undefined;
  /** The type that each expression's surroundings ask for. */
  contextualTypesAt(nodes: readonly Node[]): (T | undefined)[];
  /** Whether it is `any` or `unknown`. */
  isTop(type: T): boolean;
  isBoolean(type: T): boolean;
  /** Of a type that is no union. "other" may be anything, such as `any` or a conditional type. */
  classOf(type: T): TypeClass;
  /** The value of an enum member, if TypeScript works it out. */
  constantValueOf(member: Node): string | number | undefined;
  /** The source of a destructuring assignment's pattern, which must not stand under a rest element. */
  typeOfPattern(pattern: Node): T | undefined;
  /** What stands inside a type when it is written out, in the order of writing. */
  partsOf(type: T, part: "members" | "typeArguments" | "aliasArguments" | "indexes"): readonly T[];
  parameterTypesOf(signature: G): readonly T[];
  returnTypeOf(signature: G): T;
}

export type Checker = CheckerOver<Type, Sym, Signature>;

export interface FileText {
  /** The file's canonical path. */
  readonly key: string;
  readonly fileName: string;
  readonly text: string;
}

export interface Import {
  readonly specifier: string;
  readonly key: string;
}

export interface TypeProblem {
  readonly code: number;
  readonly start: number;
  readonly text: string;
}

export type ModuleFormat = "esm" | "commonjs" | "script";

export interface Compiler {
  readonly syntax: Syntax;
  /** The first use may have to parse and bind the whole program. */
  readonly checker: Checker;
  readonly settings: Settings;
  /** The compiler's own cache, if it has scanned the files for imports already. */
  readonly specifiers?: SpecifierCache | undefined;
  /** The endings of the files that `tsc` sees through content mappers, and this program does not. */
  readonly mappedExtensions?: readonly string[] | undefined;
  /** Every file of the program but the default libraries. */
  files(): readonly FileText[];
  /** One of them, however its path is spelt. */
  find(fileName: string): FileText | undefined;
  /** May parse the file, or fetch it from another process. */
  sourceFile(fileName: string): SourceFile | undefined;
  keyOf(file: SourceFile): string;
  /** Whether another project or package is answerable for the file. */
  isDependency(file: SourceFile): boolean;
  /** False for a global script, whose top-level names other files can see. */
  isModule(file: SourceFile): boolean;
  /** How the file's output can reach other modules. */
  moduleFormat(file: SourceFile): ModuleFormat;
  /** The files that a file imports, for types or for values. It may list some that it does not. */
  importsOf(key: string): readonly Import[];
  /** What other files can see of a file, as declarations. Undefined if they would not tell it all. */
  declarationsOf(file: SourceFile): string | undefined;
  syntaxErrors(file: SourceFile): readonly TypeProblem[];
  /** TypeScript's own errors in a file, of which none has been dropped. */
  typeErrors(file: SourceFile): readonly TypeProblem[];
  /** Parses a file that is not part of the program. */
  parse(fileName: string, text: string): SourceFile;
}

/** What the compiler options mean for lowering. */
export interface Settings {
  readonly target: "es5" | "es2015" | "es2022";
  readonly useDefineForClassFields: boolean;
  readonly experimentalDecorators: boolean;
  readonly emitsMetadata: boolean;
  readonly bundlesModules: boolean;
  readonly hasInterop: boolean;
  readonly rewritesExtensions: boolean;
  /** `import()` stays as it is in CommonJS. */
  readonly keepsImportCalls: boolean;
  /** An import stays even if its names are only used as types. */
  readonly keepsImports: boolean;
  readonly outDir: string | undefined;
  /** What JSX calls where no pragma says otherwise. Undefined for the automatic runtime. */
  readonly jsxFactory: string | undefined;
  readonly jsxFragmentFactory: string | undefined;
}
