import type { Syntax } from "../compiler/syntax.js";
import type { Checker, Node, Settings, SourceFile } from "../compiler/types.js";
import type { ErrorName, Span } from "../errors.js";
import type { SeenLogger } from "./names/loggers.js";
import type { Sight } from "./names/sight.js";
import type { Catalog } from "./tags/catalog.js";
import type { Signatures } from "./uses/signatures.js";
import type { Variables } from "./uses/variables.js";
import type { Survey } from "./uses/survey.js";
import type { Tag } from "./tags/file-tags.js";

/** What each rule of the analysis works with. */
export interface Context {
  readonly syntax: Syntax;
  /** The first question may have to build the whole program, so ask none that names can answer. */
  readonly checker: Checker;
  readonly settings: Settings;
  readonly catalog: Catalog;
  readonly signatures: Signatures;
  readonly file: SourceFile;
  readonly isModule: boolean;
  readonly tags: ReadonlyMap<Node, Tag>;
  readonly sight: Sight;
  readonly loggers: readonly SeenLogger[];
  /** The names that a const enum of the program may go by. */
  readonly constEnums: ReadonlySet<string>;
  /** The specifiers in the file that name a file of the program. */
  readonly resolved: ReadonlySet<string>;
  readonly survey: Survey;
  readonly variables: Variables;
  /** Whether another project or package is answerable for the file that holds a node. */
  isForeign(node: Node): boolean;
  report(where: Node | Span, name: ErrorName, ...details: string[]): void;
}
