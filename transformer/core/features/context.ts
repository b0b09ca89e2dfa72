import type { ErrorName } from "../diagnostics/messages.js";
import type { Span } from "../diagnostics/problems.js";
import type { FileVisibility } from "../prefilter/file-visibility.js";
import type { NodeIndex } from "../scope/node-index.js";
import type { Signatures } from "../scope/signatures.js";
import type { Variables } from "../scope/variables.js";
import type { Tag } from "../tags/file-tags.js";
import type { TagIndex } from "../tags/tag-index.js";
import type { Syntax } from "../typescript/syntax.js";
import type { Checker, Node, Settings, SourceFile } from "../typescript/types.js";
import type { VisibleLogger } from "./loggers/visibility.js";
import type { Output } from "./output.js";

/** What a feature works with while it analyzes one file. */
export interface Context {
  readonly syntax: Syntax;
  /** The first query may have to bind the whole program, so ask nothing that `visibility` can answer. */
  readonly checker: Checker;
  readonly settings: Settings;
  readonly tagIndex: TagIndex;
  readonly signatures: Signatures;
  readonly file: SourceFile;
  readonly isModule: boolean;
  readonly output: Output;
  readonly tags: ReadonlyMap<Node, Tag>;
  readonly visibility: FileVisibility;
  readonly loggers: readonly VisibleLogger[];
  /** The names that a const enum of the program may go by. */
  readonly constEnums: ReadonlySet<string>;
  /** The module specifiers of the file that resolve to a file of the program. */
  readonly resolved: ReadonlySet<string>;
  readonly nodeIndex: NodeIndex;
  readonly variables: Variables;
  /** The result of a step for this file, which is run at most once. Features share what they find this way. */
  once<Result>(step: (context: Context) => Result): Result;
  /** Whether it is an ES module that may import CommonJS with a tagged constant. */
  readonly importsGetters: boolean;
  outputOf(file: SourceFile): Output;
  /** Whether another project or package is answerable for the file that holds a node. */
  isForeign(node: Node): boolean;
  report(where: Node | Span, name: ErrorName, ...details: string[]): void;
}
