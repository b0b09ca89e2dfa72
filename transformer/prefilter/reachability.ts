/**
 * Follows each tag through the program by names, to learn what must be asked about each file.
 *
 * An exported constant, or a function that is only ever called, is found through imports and scopes,
 * with no checker. A method is found by its name, and the checker confirms each call. Where any of
 * them escapes as a value or a type, the checker is asked about all of each file that can see that.
 */
import { cached } from "../collections.js";
import { isJavaScriptName } from "../compiler/text.js";
import { findAncestor, walk } from "../compiler/tree.js";
import type { Compiler, Node, SourceFile } from "../compiler/types.js";
import { guarded } from "../diagnostics/problems.js";
import type { Signatures } from "../scope/signatures.js";
import type { Variables } from "../scope/variables.js";
import { patternOf } from "../tags/patterns.js";
import type { TagIndex } from "../tags/tag-index.js";
import { COPIER_NAME, declaresCopier } from "./copiers.js";
import { type ExportOf, hasEscape } from "./escapes.js";
import type { FileVisibility } from "./file-visibility.js";
import type { ImportGraph } from "./import-graph.js";
import { Methods } from "./methods.js";
import { linkFile, type Links, type Table } from "./module-links.js";
import { mayMention } from "./name-search.js";
import { type FileSymbols, findTaggedSymbols, type TaggedSymbol } from "./tagged-symbols.js";
import { findTypeDependents, mayCarry, type TypeDependents } from "./type-flow.js";
import type { WalkCache } from "./walk-cache.js";

const MAY_COPY = /(?<![([])\.\.\.|\bassign\b|\bstructuredClone\b/;
const MAY_LOAD = /\b(?:import|require)\s*(?:\(|\/[/*])|\bglob\b/;

export class Reachability {
  readonly #symbols = new Map<string, FileSymbols>();
  readonly #links = new Map<string, Links>();
  readonly #escapes = new Set<string>();
  readonly #methods: Methods;
  readonly #hasCopiers: boolean;
  readonly #dependents = new Map<string, TypeDependents>();
  #signature: string | undefined;
  readonly #exportOf: ExportOf = (module, name) => this.#links.get(module)?.exports.get(name);

  constructor(
    private readonly compiler: Compiler,
    private readonly tagIndex: TagIndex,
    private readonly graph: ImportGraph,
    signatures: Signatures,
    private readonly walks: WalkCache,
    private readonly variablesOf: (file: SourceFile) => Variables,
  ) {
    for (const key of tagIndex.files) {
      const file = key.endsWith(".json") ? undefined : compiler.sourceFile(key);
      if (!file) continue;
      const symbols = findTaggedSymbols(
        compiler.syntax,
        file,
        tagIndex.tagsIn(file).tags,
        tagIndex.intrinsicsIn(file),
      );
      this.#symbols.set(key, symbols);
      const isGlobal =
        symbols.named.length > 0 &&
        (!compiler.isModule(file) || /\bexport\s+as\s+namespace\b/.test(file.text));
      if (symbols.escapes || isGlobal || tagIndex.merged.has(key)) this.#escapes.add(key);
    }
    this.#methods = new Methods(compiler, graph, walks, signatures, this.#symbols);
    this.#hasCopiers = compiler.files().some(({ fileName }) => declaresCopier(fileName));
    this.#link();
  }

  /** The names of the methods that have tagged parameters. */
  get methods(): readonly string[] {
    return this.#methods.names;
  }

  visibilityOf(key: string): FileVisibility {
    const { text = "" } = this.compiler.find(key) ?? {};
    const { tagIndex } = this;
    const everything =
      this.#seeing("escapes").has(key) || this.#methods.takersAmong([key]).length > 0;
    const methods = this.#methods.mayBeUsedIn(key) ? this.#methods.names : [];
    const isNamed = tagIndex.hasComputedProperties || mayMention(text, tagIndex.propertyNames);
    const properties = everything || (isNamed && this.#seeing("hasProperties").has(key));
    const seesCopiers = this.#hasCopiers && COPIER_NAME.test(text);
    const copies = (seesCopiers || MAY_COPY.test(text)) && this.#seeing("hasFields").has(key);
    const bindings = this.#links.get(key)?.bindings ?? new Map<Node, TaggedSymbol>();
    return {
      everything,
      methods,
      properties,
      copies: (node) => everything || (copies && this.#mayHoldFields(key, node)),
      seesCopiers,
      bindings,
      exportOf: this.#exportOf,
      mayLoseTags: (other) => other === key || this.mayLoseTags(other),
      isEmpty:
        !(properties || copies || methods.length || bindings.size || tagIndex.files.has(key)) &&
        !(tagIndex.sharedNames.size && MAY_LOAD.test(text)),
    };
  }

  #mayHoldFields(key: string, node: Node): boolean {
    const { syntax } = this.compiler;
    const statement = findAncestor(node, ({ parent }) => syntax.is(parent, "SourceFile"))!;
    return mayCarry(syntax, this.#seeing("hasFields").get(key)!, statement);
  }

  /** The names under which a file exports tagged constants, or modules that have some. */
  constantsExportedBy(key: string): string[] {
    const exports = [...(this.#links.get(key)?.exports ?? [])];
    return exports.filter(([, { kind }]) => kind !== "function").map(([name]) => name);
  }

  /** Whether a type that TypeScript infers for an export of the file could hold a tag. */
  mayInferTags(key: string): boolean {
    return this.mayLoseTags(key) || this.#seeing("hasProperties").get(key)?.passesOn === true;
  }

  /** Whether the type of an export could be reduced from a union that had a tagged parameter. */
  mayLoseTags(key: string): boolean {
    return !!(
      this.#seeing("escapes").get(key)?.passesOn || this.#methods.dependents.get(key)?.passesOn
    );
  }

  /** A summary of all the tags. While it stays the same, so does the plan of each unedited file that needed no types. */
  get signature(): string {
    return (this.#signature ??= this.#sign());
  }

  #sign(): string {
    const { syntax } = this.compiler;
    const describe = (tagged: TaggedSymbol): unknown =>
      tagged.kind === "function"
        ? tagged.signatures.map((signature) => patternOf(syntax, this.tagIndex, signature))
        : tagged.kind === "module"
          ? tagged.key
          : this.tagIndex.tagOf(tagged.declaration)!.kind;
    const exported = [...this.#links].flatMap(([key, { exports }]) =>
      [...exports].map(([name, tagged]) => JSON.stringify([key, name, describe(tagged)])),
    );
    const dependents = (["escapes", "hasProperties", "hasFields"] as const).map((what) =>
      [
        ...(what === "escapes" ? this.#dependentsOf([...this.#escapes]) : this.#seeing(what)),
      ].sort(),
    );
    const { propertyNames, sharedNames } = this.tagIndex;
    return JSON.stringify([
      exported.sort(),
      dependents,
      this.#methods.names,
      [...propertyNames],
      sharedNames.size > 0,
      this.tagIndex.hasFunctions,
      [...this.#methods.dependents].sort(),
    ]);
  }

  /** Links each file that has something tagged, and then the importers of each whose exports grew. */
  #link(): void {
    const pending = new Set(
      [...this.#symbols].filter(([, { named }]) => named.length).map(([key]) => key),
    );
    for (const key of pending) {
      pending.delete(key);
      const before = this.#links.get(key)?.exports.size ?? 0;
      const links = guarded(key, () => this.#linkOne(key));
      this.#links.set(key, links);
      if (links.exports.size === before) continue;
      for (const importer of this.graph.importersOf(key)) {
        if (this.#mayTake(importer, key, links.exports)) pending.add(importer);
      }
    }
    for (const [key, links] of this.#links) {
      const file = this.compiler.sourceFile(key)!;
      const escapes = guarded(
        key,
        () => links.escapes || this.#loadsTagged(key, file) || this.#hasEscape(file, links),
      );
      if (escapes) this.#escapes.add(key);
    }
  }

  #hasEscape(file: SourceFile, links: Links): boolean {
    const run = (): boolean =>
      hasEscape(this.compiler.syntax, file, links, this.#exportOf, () => this.variablesOf(file));
    const bound = [...links.bindings].map(([{ pos }, { kind }]) => [pos, kind]);
    // What a module's members are depends on other files.
    const isOwn = bound.every(([, kind]) => kind !== "module");
    return isOwn ? this.walks.of(file, ["escapes", bound], run) : run();
  }

  #linkOne(key: string): Links {
    const { compiler } = this;
    return linkFile(
      compiler.syntax,
      compiler.sourceFile(key)!,
      this.#symbols.get(key)?.named ?? [],
      (specifier) => {
        const targets = new Set(
          compiler
            .importsOf(key)
            .filter((one) => one.specifier === specifier)
            .map((one) => one.key),
        );
        const tagged = [...targets].find((target) => this.#links.get(target)?.exports.size);
        // It names one file for `import` and another for `require`.
        if (tagged && targets.size > 1) this.#escapes.add(key);
        return tagged === undefined ? undefined : [tagged, this.#links.get(tagged)!.exports];
      },
    );
  }

  #mayTake(importer: string, module: string, exports: Table): boolean {
    return (
      this.graph.formsOf(importer, module).some((form) => form !== "named") ||
      mayMention(this.compiler.find(importer)!.text, [...exports.keys(), "default"])
    );
  }

  /** Whether it names a module with tagged exports anywhere but in its own imports and exports. */
  #loadsTagged(key: string, file: SourceFile): boolean {
    const { compiler, graph } = this;
    const { is } = compiler.syntax;
    const tagged = compiler.importsOf(key).filter((one) => this.#links.get(one.key)?.exports.size);
    const isCalled = tagged.some((one) =>
      graph.formsOf(key, one.key).some((form) => form.endsWith("()")),
    );
    if (!isCalled && !(tagged.length && graph.isGlobal(key, true))) return false;
    let found = false;
    walk(compiler.syntax, file, (node) => {
      if (
        is(node.parent, "SourceFile") &&
        is(node, "ImportDeclaration", "ImportEqualsDeclaration", "ExportDeclaration")
      ) {
        return false;
      }
      found ||=
        is(node, "StringLiteral", "NoSubstitutionTemplateLiteral") &&
        tagged.some(({ specifier }) => specifier === node.text);
      return !found;
    });
    // JSDoc may name it too.
    return found || isJavaScriptName(key);
  }

  /** The files that can see a file for which `what` holds. */
  #seeing(what: "escapes" | "hasProperties" | "hasFields"): TypeDependents {
    return cached(this.#dependents, what, () => {
      if (what !== "escapes") {
        const sources = [...this.#symbols]
          .filter(([, symbols]) => symbols[what])
          .map(([key]) => key);
        return this.#dependentsOf(sources);
      }
      const known = this.#dependentsOf([...this.#escapes]);
      // What any other file takes stays in that file.
      const takers = this.#methods.takersAmong(
        [...this.#methods.dependents].flatMap(([key, { passesOn }]) =>
          passesOn && !known.has(key) ? [key] : [],
        ),
      );
      return this.#dependentsOf([...this.#escapes, ...takers]);
    });
  }

  #dependentsOf(sources: readonly string[]): TypeDependents {
    return cached(this.#dependents, sources.join(), () =>
      findTypeDependents(this.compiler, this.graph, this.walks, sources),
    );
  }
}
