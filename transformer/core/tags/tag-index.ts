/**
 * Every tag of a program, and the names under which tagged symbols can be reached. The analysis asks
 * the checker only about names that are in here, and asks nothing if the index is empty.
 */
import { cached } from "../collections.js";
import { guarded } from "../diagnostics/problems.js";
import { isDeclarationName } from "../files.js";
import type { Syntax } from "../typescript/syntax.js";
import {
  boundNames,
  hasModifier,
  isAmbient,
  isParameterProperty,
  nameNodeOf,
  rootDeclaration,
  staticName,
  walk,
} from "../typescript/tree.js";
import type { Compiler, FileText, Node, SourceFile, Sym } from "../typescript/types.js";
import { type FileTags, findTags, type Tag } from "./file-tags.js";
import { candidatePattern } from "./mentions.js";
import { MERGED_MARK } from "./merged-notes.js";
import { LAZY_FUNCTIONS } from "./targets.js";

/** In the runtime's declarations, on the functions that are replaced at compile time. */
const INTRINSIC_MARK = "@lazyvalIntrinsic";

export interface Tagged {
  /** For a name in a pattern, its binding element. */
  readonly declaration: Node;
  readonly tag: Tag;
}

export interface TagIndex {
  /** Keys of the files that mention a tag or declare an intrinsic. */
  readonly files: ReadonlySet<string>;
  /** Those of them that are declarations with a note on a reduced union. */
  readonly merged: ReadonlySet<string>;
  /** Those with a tag that is misplaced or misspelt, or that may draw a warning by itself. */
  readonly filesInDoubt: readonly SourceFile[];
  readonly hasTags: boolean;
  readonly hasParameters: boolean;
  readonly hasConstructors: boolean;
  readonly hasIntrinsics: boolean;
  /** Tagged constants that other files, or other blocks of a namespace, may see. */
  readonly sharedNames: ReadonlySet<string>;
  /** The same, and whatever names they may be exported under. */
  readonly exportNames: ReadonlySet<string>;
  /** Tagged fields, getters and properties. A name that is computed at run time is `COMPUTED`. */
  readonly propertyNames: ReadonlySet<string>;
  readonly byNameProperties: ReadonlySet<string>;
  readonly hasComputedProperties: boolean;
  tagsIn(file: SourceFile): FileTags;
  /** The runtime's functions that are replaced at compile time, if this is the file that declares them. */
  intrinsicsIn(file: SourceFile): Node[];
  tagOf(declaration: Node): Tag | undefined;
  readonly hasFunctions: boolean;
  /** The tag of a function, a method or an import. */
  ownTagOf(declaration: Node): Tag | undefined;
  /** The same as `find`, for a lazy function or method. */
  findFunction(symbol: Sym | undefined): Tagged | undefined;
  /** The tagged declaration of a symbol, if it has one. */
  find(symbol: Sym | undefined): Tagged | undefined;
}

export const COMPUTED = "[computed]";

/** What need not be found again in a file that has not changed. */
export interface TagCache {
  readonly tags: WeakMap<SourceFile, FileTags>;
  readonly scans: Map<string, Scan>;
}

interface Scan {
  readonly text: string;
  readonly mentionsTag: boolean;
  readonly hasIntrinsics: boolean;
  readonly hasMerged: boolean;
  exportLists?: string[];
}

export function buildTagIndex(compiler: Compiler, cache: TagCache): TagIndex {
  const { syntax } = compiler;
  const scans = new Map(compiler.files().map((file) => [file.key, scan(file, cache)]));
  const merged = new Set([...scans].flatMap(([key, found]) => (found.hasMerged ? [key] : [])));
  const files = new Set(merged);
  const all = new Map<Node, Tag>();
  const own = new Map<Node, Tag>();
  const filesInDoubt: SourceFile[] = [];
  let hasIntrinsics = false;

  function tagsIn(file: SourceFile): FileTags {
    if (!files.has(compiler.keyOf(file))) {
      return { tags: new Map(), selfContained: new Map(), problems: [] };
    }
    let found = cache.tags.get(file);
    if (!found) {
      cache.tags.set(file, (found = guarded(file.fileName, () => findTags(syntax, file))));
    }
    return found;
  }

  for (const [key, found] of scans) {
    hasIntrinsics ||= found.hasIntrinsics;
    if (found.mentionsTag || found.hasIntrinsics) files.add(key);
    if (!found.mentionsTag || key.endsWith(".json")) continue;
    const file = compiler.sourceFile(key)!;
    const { tags, selfContained, problems } = tagsIn(file);
    for (const [declaration, tag] of selfContained) own.set(declaration, tag);
    for (const [declaration, tag] of tags) all.set(declaration, tag);
    const isInDoubt = [...tags].some(
      ([{ parent }, { inSentence }]) => inSentence || isAmbient(syntax, parent),
    );
    if (problems.length || isInDoubt) filesInDoubt.push(file);
  }

  const exported = new Map<Node, Set<string>>();
  const sharedNames = new Set<string>();
  const propertyNames = new Set<string>();
  const byNameProperties = new Set<string>();
  for (const declaration of all.keys()) {
    if (syntax.is(declaration, "VariableDeclaration")) {
      for (const { text } of boundNames(syntax, declaration.name)) {
        if (isShared(compiler, declaration.parent.parent, text, exported)) sharedNames.add(text);
      }
      continue;
    }
    const isParameter = syntax.is(declaration, "Parameter");
    if (!isParameter || isParameterProperty(syntax, declaration)) {
      const name = staticName(syntax, nameNodeOf(declaration)) ?? COMPUTED;
      propertyNames.add(name);
      if (all.get(declaration)!.kind === "byName") byNameProperties.add(name);
    }
  }

  let exportNames: Set<string> | undefined;
  const listedNames = (): string[] =>
    [...scans.values()].flatMap((found) => (found.exportLists ??= namesInExportLists(found.text)));

  const tagOf = (declaration: Node): Tag | undefined =>
    all.get(rootDeclaration(syntax, declaration));
  return {
    files,
    merged,
    filesInDoubt,
    hasTags: all.size > 0 || own.size > 0 || merged.size > 0,
    hasFunctions: [...own.keys()].some((node) => syntax.is(node, ...LAZY_FUNCTIONS)),
    hasParameters: [...all.keys()].some((node) => syntax.is(node, "Parameter")) || merged.size > 0,
    hasConstructors: [...all.keys()].some(({ parent }) =>
      syntax.is(parent, "Constructor", "ConstructSignature", "ConstructorType"),
    ),
    hasIntrinsics,
    sharedNames,
    get exportNames() {
      return (exportNames ??= new Set(
        sharedNames.size ? [...sharedNames, "default", ...listedNames()] : [],
      ));
    },
    byNameProperties,
    hasComputedProperties: propertyNames.has(COMPUTED),
    propertyNames,
    tagsIn,
    intrinsicsIn: (file) =>
      scans.get(compiler.keyOf(file))?.hasIntrinsics
        ? file.statements.filter((node) => isIntrinsic(syntax, node))
        : [],
    tagOf,
    ownTagOf: (declaration) => own.get(declaration),
    findFunction(symbol) {
      const declaration =
        symbol && compiler.checker.declarationsOf(symbol, files).find((node) => own.has(node));
      return declaration && { declaration, tag: own.get(declaration)! };
    },
    find(symbol) {
      const declaration = symbol && compiler.checker.declarationsOf(symbol, files).find(tagOf);
      return declaration && { declaration, tag: tagOf(declaration)! };
    },
  };
}

export function isIntrinsic(syntax: Syntax, node: Node | undefined): node is Node {
  if (!syntax.is(node, "FunctionDeclaration")) return false;
  return node
    .getSourceFile()
    .text.slice(node.pos, syntax.spanOf(node).start)
    .includes(INTRINSIC_MARK);
}

/** Whether code outside a constant's own block can name it. `exported` keeps the names in each file's export lists. */
function isShared(
  compiler: Compiler,
  statement: Node,
  name: string,
  exported: Map<Node, Set<string>>,
): boolean {
  const { syntax } = compiler;
  const { parent } = statement;
  if (!syntax.is(parent, "SourceFile")) return syntax.is(parent, "ModuleBlock");
  return (
    hasModifier(syntax, statement, "ExportKeyword") ||
    isAmbient(syntax, statement) ||
    !compiler.isModule(parent) ||
    cached(exported, parent, () => namesInExports(syntax, parent)).has(name)
  );
}

function namesInExports(syntax: Syntax, file: SourceFile): Set<string> {
  const names = new Set<string>();
  for (const statement of file.statements) {
    if (!syntax.is(statement, "ExportAssignment", "ExportDeclaration")) continue;
    walk(syntax, statement, (node) => void (syntax.is(node, "Identifier") && names.add(node.text)));
  }
  return names;
}

/** Our own output keeps the user's comments, tags and all. It must not be lowered a second time. */
const COMPILED = /^(?:import \* as|const) \$lazyval\d* (?:from |= require\()"[^"\n]*\/v\d+"/m;

function scan({ key, text }: FileText, cache: TagCache): Scan {
  let found = cache.scans.get(key);
  if (found?.text !== text) {
    const mentionsTag = candidatePattern().test(text) && !COMPILED.test(text);
    const hasMerged = isDeclarationName(key) && text.includes(MERGED_MARK);
    found = { text, mentionsTag, hasMerged, hasIntrinsics: text.includes(INTRINSIC_MARK) };
    cache.scans.set(key, found);
  }
  return found;
}

/** It errs towards too many: a spare name costs a query, and a missing one would miss a read. */
function namesInExportLists(text: string): string[] {
  const gap = String.raw`(?:\s|/\*(?:[^*]|\*(?!/))*\*/|//.*[\r\n])`;
  const list = new RegExp(
    String.raw`\bexport${gap}*(?:\{(?:${gap}|[^\s}/]|/(?![/*]))*|import${gap}+[^\s=]+)`,
    "g",
  );
  return (text.match(list) ?? []).flatMap((found) => [
    ...(found.match(/[\p{ID_Continue}$]+/gu) ?? []),
    ...[...found.matchAll(/\bas\s*(["'])(.*?)\1/g)].map((quoted) => quoted[2]!),
  ]);
}
