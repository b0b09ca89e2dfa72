/**
 * Follows each tag through the program by names, to learn what must be asked about each file.
 *
 * An exported constant, or a function that is only ever called, is found through imports and scopes,
 * with no checker. Any other tag, such as a method's, travels in types, which names cannot follow. Then
 * the checker is asked about all of each file that imports it, however indirectly.
 */
import { cached } from "../collections.js";
import { guarded } from "../diagnostics/problems.js";
import { isJavaScriptName } from "../files.js";
import type { Variables } from "../scope/variables.js";
import { patternOf } from "../tags/patterns.js";
import type { TagIndex } from "../tags/tag-index.js";
import { walk } from "../typescript/tree.js";
import type { Compiler, Node, SourceFile } from "../typescript/types.js";
import { COPIER_NAME, declaresCopier } from "./copiers.js";
import { type ExportOf, hasEscape } from "./escapes.js";
import type { FileVisibility } from "./file-visibility.js";
import type { ImportGraph } from "./import-graph.js";
import { linkFile, type Links, type Table } from "./module-links.js";
import { searchFor } from "./name-search.js";
import { type FileSymbols, findTaggedSymbols, type TaggedSymbol } from "./tagged-symbols.js";
import type { WalkCache } from "./walk-cache.js";

const MAY_COPY =
  /(?<![([])\.\.\.|\b(?:assign|structuredClone|stringify|keys|values|entries)\b|\bfor\s*[(/][^;]*?\bin\b/;
const MAY_LOAD = /\b(?:import|require)\s*(?:\(|\/[/*])|\bglob\b/;

/** What a file may have, and so pass on to all that import it. */
type Trait = "escapes" | "hasProperties" | "hasFields";

export class Reachability {
  readonly #symbols = new Map<string, FileSymbols>();
  readonly #links = new Map<string, Links>();
  readonly #escapes = new Set<string>();
  readonly #hasCopiers: boolean;
  readonly #dependents = new Map<Trait, ReadonlySet<string>>();
  readonly #mayNameProperty: (text: string) => boolean;
  #signature: string | undefined;
  readonly #exportOf: ExportOf = (module, name) => this.#links.get(module)?.exports.get(name);

  constructor(
    private readonly compiler: Compiler,
    private readonly tagIndex: TagIndex,
    private readonly graph: ImportGraph,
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
    this.#mayNameProperty = tagIndex.hasComputedProperties
      ? () => true
      : searchFor([...tagIndex.propertyNames]);
    this.#hasCopiers = compiler.files().some(({ fileName }) => declaresCopier(fileName));
    this.#link();
  }

  visibilityOf(key: string): FileVisibility {
    const { text = "" } = this.compiler.find(key) ?? {};
    const { tagIndex } = this;
    const everything = this.#seeing("escapes").has(key);
    const properties =
      everything || (this.#seeing("hasProperties").has(key) && this.#mayNameProperty(text));
    const seesCopiers = this.#hasCopiers && COPIER_NAME.test(text);
    const copies = this.#seeing("hasFields").has(key) && (seesCopiers || MAY_COPY.test(text));
    const bindings = this.#links.get(key)?.bindings ?? new Map<Node, TaggedSymbol>();
    return {
      everything,
      properties,
      copies,
      seesCopiers,
      bindings,
      exportOf: this.#exportOf,
      mayLoseTags: (other) => this.mayLoseTags(other),
      isEmpty:
        !(properties || copies || bindings.size || tagIndex.files.has(key)) &&
        !(tagIndex.sharedNames.size && MAY_LOAD.test(text)),
    };
  }

  /** The tagged constants and functions that a file exports, and the modules that have some. */
  exportsOf(key: string): Table {
    return this.#links.get(key)?.exports ?? new Map();
  }

  /** The names under which a file exports tagged constants, or modules that have some. */
  constantsExportedBy(key: string): string[] {
    const exports = [...this.exportsOf(key)];
    return exports.filter(([, { kind }]) => kind !== "function").map(([name]) => name);
  }

  /** Whether a type that TypeScript infers for an export of the file, if written as `text`, could hold a tag. */
  mayInferTags(key: string, text?: string): boolean {
    return (
      this.mayLoseTags(key) ||
      (this.#seeing("hasProperties").has(key) &&
        (text === undefined || this.#mayNameProperty(text)))
    );
  }

  /** Whether the type of an export could be reduced from a union that had a tagged parameter. */
  mayLoseTags(key: string): boolean {
    return this.#seeing("escapes").has(key);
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
    const dependents = (["escapes", "hasProperties", "hasFields"] as const).map((trait) =>
      [...this.#seeing(trait)].sort(),
    );
    const { propertyNames, sharedNames } = this.tagIndex;
    return JSON.stringify([
      exported.sort(),
      dependents,
      [...propertyNames],
      sharedNames.size > 0,
      this.tagIndex.hasFunctions,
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
      const mayName = searchFor([...links.exports.keys(), "default"]);
      for (const importer of this.graph.importersOf(key)) {
        const mayTake =
          pending.has(importer) ||
          this.graph.formsOf(importer, key).some((form) => form !== "named") ||
          mayName(this.compiler.find(importer)!.text);
        if (mayTake) pending.add(importer);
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
    const imports = this.graph.targetsOf(key);
    return linkFile(
      compiler.syntax,
      compiler.sourceFile(key)!,
      this.#symbols.get(key)?.named ?? [],
      (specifier) => {
        const targets = [...(imports.get(specifier) ?? [])];
        const tagged = targets.find((target) => this.#links.get(target)?.exports.size);
        // It names one file for `import` and another for `require`.
        if (tagged && targets.length > 1) this.#escapes.add(key);
        return tagged === undefined ? undefined : [tagged, this.#links.get(tagged)!.exports];
      },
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
    const specifiers = new Set(tagged.map(({ specifier }) => specifier));
    let found = false;
    walk(compiler.syntax, file, (node) => {
      if (
        is(node.parent, "SourceFile") &&
        is(node, "ImportDeclaration", "ImportEqualsDeclaration", "ExportDeclaration")
      ) {
        return false;
      }
      found ||=
        is(node, "StringLiteral", "NoSubstitutionTemplateLiteral") && specifiers.has(node.text);
      return !found;
    });
    // JSDoc may name it too.
    return found || isJavaScriptName(key);
  }

  /** The files that can see one that has the trait. */
  #seeing(trait: Trait): ReadonlySet<string> {
    return cached(this.#dependents, trait, () =>
      this.graph.dependentsOf(
        trait === "escapes"
          ? this.#escapes
          : [...this.#symbols].flatMap(([key, symbols]) => (symbols[trait] ? [key] : [])),
      ),
    );
  }
}
