/**
 * Tags are followed by TypeScript's resolution, and the program runs by the host's. Where the host gets to
 * tags that TypeScript does not, as by an alias of its own, the importer would be compiled as if it saw none.
 */
import { isBuiltin } from "node:module";
import { relative } from "node:path";
import { cached } from "../../core/collections.js";
import { problem } from "../../core/diagnostics/problems.js";
import { isInPackage, isJavaScriptName, readSource, slashes } from "../../core/files.js";
import type { Pipeline } from "../../core/pipeline.js";
import { mentionsOf } from "../../core/prefilter/name-search.js";
import { indexNodes } from "../../core/scope/node-index.js";
import { Variables } from "../../core/scope/variables.js";
import { specifiersIn } from "../../core/typescript/specifiers.js";
import { isReference } from "../../core/typescript/tree.js";
import { mayOfferTags, tagsOffered } from "./exported-tags.js";
import { type Session, throwIfAny } from "./session.js";
import { standInFor } from "./virtual-files.js";
import type { Workspace } from "./workspace.js";

export interface HostImport {
  readonly importer: string;
  readonly specifier: string;
}

/** Gives the file that the host takes an import to, if it finds one. It may throw instead. */
export type Resolve<Target = string | undefined> = (one: HostImport) => Target;

const SCRIPT = /\.[cm]?[jt]sx?$/;
const ASSET = /\.(?:[ls]?[ace]ss|svg|png|jpe?g|webp|json|vue|svelte)$|\?/;

const mayNameSource = (specifier: string): boolean =>
  !isBuiltin(specifier) && !ASSET.test(specifier);

export function importsIn(importer: string, code: string): HostImport[] {
  return [...new Set(specifiersIn(code).map(({ text }) => text))]
    .filter(mayNameSource)
    .map((specifier) => ({ importer, specifier }));
}

export class ResolutionCheck {
  readonly #visited = new WeakMap<Pipeline, Set<string>>();

  constructor(private readonly workspace: Workspace) {}

  /** The imports of a source that TypeScript cannot resolve. */
  unresolvedIn(importer: string, session = this.workspace.ownerOf(importer)): HostImport[] {
    const { key } = session.find(importer);
    const { graph } = session.pipeline.analysis;
    const targets = graph.targetsOf(key);
    return graph
      .specifiersOf(key)
      .filter(({ text }) => !targets.has(text) && mayNameSource(text))
      .map(({ text }) => ({ importer, specifier: text }));
  }

  /**
   * The same for a file and for those that it can see, which are given once for a program. A host never
   * meets an import that is only for types, so it has to be asked about these.
   */
  unresolvedAround(fileName: string): HostImport[] {
    const session = this.workspace.sessionFor(fileName);
    if (!session) return [];
    const reached = new Set([session.find(fileName).key]);
    const { compiler } = session.pipeline;
    const visited = cached(this.#visited, session.pipeline, () => new Set<string>());
    for (const next of reached) {
      visited.add(next);
      for (const { key } of compiler.importsOf(next)) {
        if (!isInPackage(key) && !visited.has(key)) reached.add(key);
      }
    }
    return [...reached].flatMap((key) => this.unresolvedIn(compiler.find(key)!.fileName, session));
  }

  /** False if `check` is sure to pass for any import of this file that the host takes to `target`. */
  mayBeUnseen(importer: string, target: string): boolean {
    const isOurs = SCRIPT.test(target) && !(isInPackage(target) && isJavaScriptName(target));
    if (!isOurs || target === importer || isInPackage(importer)) return false;
    const compiler = this.workspace.sessionFor(importer)?.pipeline.compiler;
    const [from, to] = [compiler?.find(importer), compiler?.find(target)];
    return !(
      from &&
      to &&
      this.workspace.ownerOf(importer).pipeline.analysis.graph.formsOf(from.key, to.key).length
    );
  }

  async checkAll(
    imports: readonly HostImport[],
    resolve: Resolve<Promise<string | undefined>>,
  ): Promise<void> {
    // An import that the host cannot resolve either is for the host to report.
    const targets = await Promise.all(imports.map((one) => resolve(one).catch(() => undefined)));
    imports.forEach((one, index) => this.check(one, targets[index]));
  }

  checkAllNow(imports: readonly HostImport[], resolve: Resolve): void {
    for (const one of imports) {
      let target: string | undefined;
      try {
        target = resolve(one);
      } catch {
        continue;
      }
      this.check(one, target);
    }
  }

  /** Throws if `target` has tags that the importer has not been compiled for. */
  check({ importer, specifier }: HostImport, target: string | undefined): void {
    if (!target || !this.mayBeUnseen(slashes(importer), slashes(target))) return;
    const sources = this.#sourcesBehind(slashes(target)).filter(([session, key]) =>
      mayOfferTags(session.pipeline, key),
    );
    if (!sources.length) return;
    const session = this.workspace.ownerOf(slashes(importer));
    const text = readSource(importer) ?? "";
    const start = new RegExp(`(?<=["'\`])${specifier.replace(/\W/g, "\\$&")}(?=["'\`])`).exec(
      text,
    )?.index;
    const missed =
      start === undefined
        ? this.#readsUndeclared(session, slashes(importer), sources)
        : !this.#sees(session, { importer: slashes(importer), specifier }, sources);
    if (!missed) return;
    const span = { start: start ?? 0, end: start === undefined ? 0 : start + specifier.length };
    const shown = slashes(relative(".", target));
    // Parsed only for its lines.
    throwIfAny(session.pipeline.compiler.parse(standInFor(slashes(importer), "calls"), text), [
      start === undefined
        ? problem(
            span,
            "foreignSource",
            `A plugin imports a tagged constant of ${shown} into this file`,
            "Write that import out",
          )
        : problem(span, "unseenImport", specifier, shown),
    ]);
  }

  /** The file itself, or for JavaScript that lazyval does not compile, the sources that it re-exports. */
  #sourcesBehind(target: string): [Session, string][] {
    const session = this.workspace.sessionFor(target);
    const text = readSource(target);
    if (text === undefined) return [];
    if (session) return [[session, session.find(target).key]];
    const owner = this.workspace.ownerOf(target);
    return [...text.matchAll(/\bexport\s*(?:\*[^;"']*|\{[^}]*\}\s*)from\s*["']([^"']+)/g)].flatMap(
      ([, specifier]) => {
        const found = owner.project.resolve(specifier!, target);
        return found && this.workspace.sessionFor(found) ? this.#sourcesBehind(found) : [];
      },
    );
  }

  /** Whether TypeScript takes the import to a file that has the same tags, such as the declarations of a build. */
  #sees(
    session: Session,
    { importer, specifier }: HostImport,
    sources: readonly [Session, string][],
  ): boolean {
    const own = session.pipeline.compiler.find(importer);
    const [resolved] = own
      ? (session.pipeline.analysis.graph.targetsOf(own.key).get(specifier) ?? [])
      : [session.project.resolve(specifier, importer)];
    if (!resolved || (isJavaScriptName(resolved) && !session.project.allowsJs)) return false;
    const { key } = session.find(resolved);
    if (sources.every(([, source]) => source === key)) return true;
    const seen = tagsOffered(session.pipeline, key);
    return sources.every(([{ pipeline }, source]) =>
      [...tagsOffered(pipeline, source)].every((tag) => seen.has(tag)),
    );
  }

  /** For an import that a plugin has added: whether the file uses one of its tagged constants as a global. */
  #readsUndeclared(
    session: Session,
    importer: string,
    sources: readonly [Session, string][],
  ): boolean {
    if (!this.workspace.sessionFor(importer)) return false;
    const names = sources.flatMap(([{ pipeline }, key]) =>
      pipeline.analysis.prefilter.constantsExportedBy(key),
    );
    const file = session.parse(importer);
    const { syntax } = session.pipeline.compiler;
    const mentions = new Set(mentionsOf(syntax, file, names));
    if (!mentions.size) return false;
    const nodeIndex = indexNodes(syntax, file);
    const variables = new Variables(syntax, nodeIndex);
    return nodeIndex.identifiers.some(
      (name) => mentions.has(name) && isReference(syntax, name) && !variables.declarationOf(name),
    );
  }
}
