/**
 * Follows each tag through the program by names, to learn what must be asked about each file.
 *
 * An exported constant, or a function that is only ever called, is found through imports and scopes,
 * with no checker. A method is found by its name, and the checker confirms each call. Where any of
 * them escapes as a value or a type, the checker is asked about all of each file that can see that.
 */
import { cached } from "../../collections.js";
import { isJavaScriptName } from "../../compiler/text.js";
import { findAncestor, walk } from "../../compiler/tree.js";
import type { Compiler, Node, SourceFile } from "../../compiler/types.js";
import { guarded } from "../../errors.js";
import type { ImportGraph } from "../graph/imports.js";
import { patternOf } from "../patterns.js";
import type { Catalog } from "../tags/catalog.js";
import { isFree } from "../uses/free-functions.js";
import type { Signatures } from "../uses/signatures.js";
import type { Variables } from "../uses/variables.js";
import { COPIER_NAME, declaresCopier } from "./copiers.js";
import { type ExportOf, hasEscape } from "./escapes.js";
import { linkFile, type Links, type Table } from "./links.js";
import { mayMention } from "./mentions.js";
import { Methods } from "./methods.js";
import type { Sight } from "./sight.js";
import { findThings, type Thing, type Things } from "./things.js";
import { findSeers, type Seers } from "./type-flow.js";
import type { Walks } from "./walks.js";

const MAY_COPY = /(?<![([])\.\.\.|\bassign\b|\bstructuredClone\b/;
export const MAY_LOAD = /\b(?:import|require)\s*(?:\(|\/[/*])|\bglob\b/;

export class Reach {
  readonly #things = new Map<string, Things>();
  readonly #links = new Map<string, Links>();
  readonly #escapes = new Set<string>();
  readonly #methods: Methods;
  readonly #hasCopiers: boolean;
  readonly #seers = new Map<string, Seers>();
  #signature: string | undefined;
  readonly #exportOf: ExportOf = (module, name) => this.#links.get(module)?.exports.get(name);

  constructor(
    private readonly compiler: Compiler,
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    signatures: Signatures,
    private readonly walks: Walks,
    private readonly variablesOf: (file: SourceFile) => Variables,
  ) {
    for (const key of catalog.files) {
      const file = key.endsWith(".json") ? undefined : compiler.sourceFile(key);
      if (!file) continue;
      const things = findThings(
        compiler.syntax,
        file,
        catalog.tagsIn(file).tags,
        catalog.intrinsicsIn(file),
      );
      this.#things.set(key, things);
      const isGlobal =
        things.named.length > 0 &&
        (!compiler.isModule(file) || /\bexport\s+as\s+namespace\b/.test(file.text));
      if (things.escapes || isGlobal || catalog.merged.has(key)) this.#escapes.add(key);
    }
    this.#methods = new Methods(compiler, graph, walks, signatures, this.#things);
    this.#hasCopiers = compiler.files().some(({ fileName }) => declaresCopier(fileName));
    this.#link();
  }

  /** The names of the methods that have tagged parameters. */
  get methods(): readonly string[] {
    return this.#methods.names;
  }

  sightOf(key: string): Sight {
    const { text = "" } = this.compiler.find(key) ?? {};
    const { catalog } = this;
    const everything = this.#seeing("escapes").has(key);
    const methods = this.#methods.mayBeUsedIn(key) ? this.#methods.names : [];
    const isNamed = catalog.hasComputedProperties || mayMention(text, catalog.propertyNames);
    const properties = everything || (isNamed && this.#seeing("hasProperties").has(key));
    const seesCopiers = this.#hasCopiers && COPIER_NAME.test(text);
    const copies = (seesCopiers || MAY_COPY.test(text)) && this.#seeing("hasFields").has(key);
    const bindings = this.#links.get(key)?.bindings ?? new Map<Node, Thing>();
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
        !(properties || copies || methods.length || bindings.size || catalog.files.has(key)) &&
        !(catalog.sharedNames.size && MAY_LOAD.test(text)),
    };
  }

  /** Such an instance can get into a statement only by a name that carries its type. */
  #mayHoldFields(key: string, node: Node): boolean {
    const { syntax } = this.compiler;
    const { names } = this.#seeing("hasFields").get(key)!;
    const statement = findAncestor(node, ({ parent }) => syntax.is(parent, "SourceFile"))!;
    return !names || mayMention(syntax.textOf(statement), names);
  }

  /** The names under which a file exports tagged constants, or modules that have some. */
  constantsExportedBy(key: string): string[] {
    const exports = [...(this.#links.get(key)?.exports ?? [])];
    return exports.filter(([, { kind }]) => kind !== "function").map(([name]) => name);
  }

  /** Whether a file that imports this one could get at anything tagged. */
  passesOn(key: string): boolean {
    return !!this.#links.get(key)?.exports.size || this.mayInferTags(key);
  }

  /** Whether a type that TypeScript infers for an export of the file could hold a tag. */
  mayInferTags(key: string): boolean {
    return this.mayLoseTags(key) || this.#seeing("hasProperties").get(key)?.passesOn === true;
  }

  /** Whether the type of an export could be reduced from a union that had a tagged parameter. */
  mayLoseTags(key: string): boolean {
    return !!(this.#seeing("escapes").get(key)?.passesOn || this.#methods.seers.get(key)?.passesOn);
  }

  /** While this stays the same, so does the plan of each unedited file that needed no types. */
  get signature(): string {
    return (this.#signature ??= this.#sign());
  }

  #sign(): string {
    const { syntax } = this.compiler;
    const describe = (thing: Thing): unknown =>
      thing.kind === "function"
        ? thing.signatures.map((signature) => [
            patternOf(syntax, this.catalog, signature),
            isFree(syntax, signature),
          ])
        : thing.kind === "module"
          ? thing.key
          : this.catalog.tagOf(thing.declaration)!.kind;
    const exported = [...this.#links].flatMap(([key, { exports }]) =>
      [...exports].map(([name, thing]) => JSON.stringify([key, name, describe(thing)])),
    );
    const seers = (["escapes", "hasProperties", "hasFields"] as const).map((what) =>
      [...(what === "escapes" ? this.#seersOf([...this.#escapes]) : this.#seeing(what))].sort(),
    );
    const { propertyNames, sharedNames } = this.catalog;
    return JSON.stringify([
      exported.sort(),
      seers,
      this.#methods.names,
      [...propertyNames],
      sharedNames.size > 0,
      this.catalog.hasFunctions,
      [...this.#methods.seers].sort(),
    ]);
  }

  /** Links each file that has something tagged, and then the importers of each whose exports grew. */
  #link(): void {
    const pending = new Set(
      [...this.#things].filter(([, { named }]) => named.length).map(([key]) => key),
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
      this.#things.get(key)?.named ?? [],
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

  /** The files that can see a file with that sort of thing. */
  #seeing(what: "escapes" | "hasProperties" | "hasFields"): Seers {
    return cached(this.#seers, what, () => {
      if (what !== "escapes") {
        const sources = [...this.#things].filter(([, things]) => things[what]).map(([key]) => key);
        return this.#seersOf(sources);
      }
      const known = this.#seersOf([...this.#escapes]);
      const takers = [...this.#methods.seers.keys()].filter(
        (key) => !known.has(key) && this.#methods.areTakenIn(key),
      );
      return this.#seersOf([...this.#escapes, ...takers]);
    });
  }

  #seersOf(sources: readonly string[]): Seers {
    return cached(this.#seers, sources.join(), () =>
      findSeers(this.compiler, this.graph, this.walks, sources),
    );
  }
}
