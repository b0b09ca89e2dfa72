/** The analysis of one program: finds tags, resolves reads and calls, checks the rules. Changes nothing. */
import { cached } from "../collections.js";
import { findMerged } from "../declarations/merged.js";
import { ERRORS } from "../diagnostics/messages.js";
import {
  guarded,
  problem,
  type Problem,
  type Span,
  type UserError,
} from "../diagnostics/problems.js";
import type { Context } from "../features/context.js";
import { mayReadEarly } from "../features/deferred/early-reads.js";
import { isFalseError, isKeptAsEarly, mayDrop } from "../features/deferred/false-errors.js";
import { findConstEnumNames } from "../features/imports/const-enums.js";
import { planLoggerCalls } from "../features/loggers/find.js";
import type { Logger } from "../features/loggers/logger.js";
import { findLoggerUse, type LoggerUse } from "../features/loggers/unmatched.js";
import { LoggerVisibility } from "../features/loggers/visibility.js";
import { type Output, outputIn } from "../features/output.js";
import type { Plan } from "../features/plan.js";
import type { WarningContext } from "../features/warning-context.js";
import { isInPackage } from "../files.js";
import { type FileVisibility, SEES_EVERYTHING } from "../prefilter/file-visibility.js";
import { ImportGraph } from "../prefilter/import-graph.js";
import { Reachability } from "../prefilter/reachability.js";
import { indexNodes, type NodeIndex } from "../scope/node-index.js";
import { createSignatures, type Signatures } from "../scope/signatures.js";
import { Variables } from "../scope/variables.js";
import type { Merged } from "../tags/merged-notes.js";
import { buildTagIndex, type TagIndex } from "../tags/tag-index.js";
import { checkerOnDemand } from "../typescript/on-demand.js";
import type { Compiler, Node, SourceFile, TypeProblem } from "../typescript/types.js";
import { type AnalysisCache, createAnalysisCache } from "./cache.js";
import { EarlyCalls } from "./early-calls.js";
import { checkMappedImports, importsMapped } from "./mapped-imports.js";
import { emptyPlan, planFile } from "./planner.js";
import { PublicExports } from "./public-exports.js";
import { findWarnings } from "./warnings.js";

export class Analysis {
  readonly tagIndex: TagIndex;
  readonly graph: ImportGraph;
  /** The keys of the files that the checker has been asked about. */
  readonly typed = new Set<string>();
  readonly #signatures: Signatures;
  readonly #plans = new Map<SourceFile, Plan>();
  readonly #warnings = new Map<SourceFile, readonly Problem[]>();
  readonly #outputs = new Map<SourceFile, Output>();
  readonly #visibilities = new Map<string, FileVisibility>();
  readonly #loggers: LoggerVisibility;
  /** The warnings that look at the program as a whole. */
  readonly #programChecks: readonly ((context: WarningContext) => void)[];
  #prefilter: Reachability | undefined;
  #constEnums: Set<string> | undefined;

  /** `asksEverything` turns the prefilter off, so that tests can compare the plans with and without it. */
  constructor(
    readonly compiler: Compiler,
    private readonly cache: AnalysisCache = createAnalysisCache(),
    private readonly asksEverything = false,
    loggers: readonly Logger[] = [],
    private readonly outputOf = (file: SourceFile): Output => outputIn(compiler.moduleFormat(file)),
  ) {
    this.tagIndex = buildTagIndex(compiler, cache);
    this.graph = new ImportGraph(compiler, compiler.specifiers ?? cache.specifiers);
    this.#loggers = new LoggerVisibility(compiler, this.graph, loggers);
    this.#signatures = createSignatures(compiler, this.tagIndex);
    const earlyCalls = new EarlyCalls(compiler);
    const publicExports = new PublicExports(compiler, (key) => this.prefilter.exportsOf(key));
    this.#programChecks = [
      (context) => earlyCalls.check(context),
      (context) => publicExports.check(context),
      (context) => checkMappedImports(compiler, context),
    ];
  }

  /** False if the file's plan is sure to be empty. A program without tags pays for one text search. */
  mayConcern(key: string): boolean {
    return (
      (this.tagIndex.files.size > 0 && !this.#visibilityOf(key).isEmpty) ||
      this.#loggers.seenBy(key).length > 0 ||
      importsMapped(this.compiler, this.tagIndex, key) ||
      this.#importsGetters(key)
    );
  }

  /** Node runs them for an ES module, whichever names that takes. */
  #importsGetters(key: string): boolean {
    const { compiler, tagIndex } = this;
    const outputAt = (one: string): Output => this.#outputOf(compiler.sourceFile(one)!);
    const hasGetters = ({ key: one }: { readonly key: string }): boolean =>
      this.prefilter.constantsExportedBy(one).length > 0 &&
      outputAt(one).exportsObject === "exports";
    return (
      tagIndex.sharedNames.size > 0 &&
      compiler.importsOf(key).some(hasGetters) &&
      outputAt(key).format === "esm"
    );
  }

  #outputOf(file: SourceFile): Output {
    return cached(this.#outputs, file, () => this.outputOf(file));
  }

  /** The names of the rows of `loggers` that are in force. */
  get loggerRows(): string[] {
    return this.#loggers.inForce.map(({ name }) => name);
  }

  get hasLoggers(): boolean {
    return this.#loggers.loggers.length > 0;
  }

  /** Whether no file at all can concern us. */
  get isIdle(): boolean {
    return !this.tagIndex.files.size && !this.hasLoggers;
  }

  get prefilter(): Reachability {
    return (this.#prefilter ??= new Reachability(
      this.compiler,
      this.tagIndex,
      this.graph,
      this.cache.walks,
      (file) => this.#variablesOf(file),
    ));
  }

  #visibilityOf(key: string): FileVisibility {
    return this.asksEverything
      ? SEES_EVERYTHING
      : cached(this.#visibilities, key, () => this.prefilter.visibilityOf(key));
  }

  #nodeIndexOf(file: SourceFile): NodeIndex {
    return cached(this.cache.nodeIndexes, file, () => indexNodes(this.compiler.syntax, file));
  }

  #variablesOf(file: SourceFile): Variables {
    return cached(
      this.cache.variables,
      file,
      () => new Variables(this.compiler.syntax, this.#nodeIndexOf(file)),
    );
  }

  plan(file: SourceFile): Plan {
    return cached(this.#plans, file, () =>
      orCrash(
        file,
        () => this.#analyze(file),
        (problems) => ({ ...emptyPlan(file), problems }),
      ),
    );
  }

  /** A crash in a warning is only a warning, since the plan is sound without it. */
  warnings(file: SourceFile): readonly Problem[] {
    if (!this.#isAnalyzed(file)) return [];
    // Some warnings take quadratic time in the depth of nesting.
    if (this.plan(file).problems.some(({ code }) => code === ERRORS.tooDeep.code)) return [];
    return cached(this.#warnings, file, () => {
      const found: Problem[] = [];
      return orCrash(
        file,
        () => findWarnings(this.#warningContext(file, found), found, this.#programChecks),
        (problems) => problems.map((crash) => ({ ...crash, isWarning: true })),
      );
    });
  }

  /** Whether an error of TypeScript's own, at that offset, is false because of a tag. */
  drops(file: SourceFile, code: number, start: number): boolean {
    if (!mayDrop(code) || !this.tagIndex.hasTags) return false;
    return guarded(file.fileName, () => isFalseError(this.#warningContext(file, []), code, start));
  }

  /** TypeScript's own errors on tagged values that are read too early, for a host that checks no types. */
  earlyReads(file: SourceFile): TypeProblem[] {
    if (!this.tagIndex.tagsIn(file).tags.size) return [];
    const context = this.#warningContext(file, []);
    return guarded(file.fileName, () =>
      (mayReadEarly(context) ? this.compiler.typeErrors(file) : []).filter(({ code, start }) =>
        isKeptAsEarly(context, code, start),
      ),
    );
  }

  /** The tags that are lost in the inferred types of these declarations of a file. */
  mergedIn(file: SourceFile, declarations: readonly Node[]): Map<Node, Merged[]> {
    const { tagIndex, prefilter, compiler } = this;
    const mayLose = tagIndex.hasParameters && prefilter.mayLoseTags(compiler.keyOf(file));
    return mayLose && declarations.length
      ? findMerged(this.#context(file, []), declarations)
      : new Map();
  }

  /** What each row of `loggers` does for the program as a whole. */
  loggerUse(): LoggerUse[] {
    const { compiler } = this;
    return findLoggerUse(compiler, this.#loggers.loggers, (row, enough) => {
      const visibility = new LoggerVisibility(compiler, this.graph, [row]);
      let count = 0;
      for (const { key, fileName } of compiler.files()) {
        const loggers = count >= enough || isInPackage(fileName) ? [] : visibility.seenBy(key);
        if (!loggers.length) continue;
        const file = compiler.sourceFile(key)!;
        const context = Object.assign(this.#context(file, []), { loggers });
        count += planLoggerCalls(context).length;
      }
      return count;
    });
  }

  #isAnalyzed(file: SourceFile): boolean {
    const { compiler } = this;
    if (!this.mayConcern(compiler.keyOf(file)) || file.fileName.endsWith(".json")) return false;
    // Other libraries write `@lazy` in their docs.
    return (
      !file.isDeclarationFile ||
      (this.tagIndex.files.has(compiler.keyOf(file)) && !compiler.isDependency(file))
    );
  }

  #analyze(file: SourceFile): Plan {
    if (!this.#isAnalyzed(file)) return emptyPlan(file);
    const { tags, problems } = this.tagIndex.tagsIn(file);
    if (file.isDeclarationFile) return { ...emptyPlan(file), tags, problems };
    const found = [...problems];
    const plan = planFile(this.#context(file, found));
    return { ...plan, problems: found.sort((a, b) => a.start - b.start) };
  }

  #context(file: SourceFile, problems: Problem[]): Context {
    const { compiler } = this;
    const { syntax, settings } = compiler;
    const key = compiler.keyOf(file);
    const constEnums = (): Set<string> => (this.#constEnums ??= findConstEnumNames(compiler));
    const nodeIndex = (): NodeIndex => this.#nodeIndexOf(file);
    const variables = (): Variables => this.#variablesOf(file);
    const results = new Map<unknown, unknown>();
    const outputOf = (one: SourceFile): Output => this.#outputOf(one);
    const importsGetters = (): boolean => this.#importsGetters(key);
    const context: Context = {
      syntax,
      checker: checkerOnDemand(() => (this.typed.add(key), compiler.checker)),
      visibility: this.#visibilityOf(key),
      loggers: this.#loggers.seenBy(key),
      get constEnums() {
        return constEnums();
      },
      get resolved() {
        return new Set(compiler.importsOf(key).map(({ specifier }) => specifier));
      },
      settings,
      tagIndex: this.tagIndex,
      signatures: this.#signatures,
      file,
      isModule: compiler.isModule(file),
      get output() {
        return outputOf(file);
      },
      get importsGetters() {
        return importsGetters();
      },
      outputOf,
      tags: this.tagIndex.tagsIn(file).tags,
      get nodeIndex() {
        return nodeIndex();
      },
      get variables() {
        return variables();
      },
      once: <Result>(step: (context: Context) => Result) =>
        cached(results, step, () => step(context)) as Result,
      isForeign: (node) => compiler.isDependency(node.getSourceFile()),
      report(where: Node | Span, name, ...details) {
        problems.push(problem("kind" in where ? syntax.spanOf(where) : where, name, ...details));
      },
    };
    return context;
  }

  #warningContext(file: SourceFile, warnings: Problem[]): WarningContext {
    const context = Object.assign(this.#context(file, warnings), {
      contextOf: (other: SourceFile) => this.#warningContext(other, []),
      droppedErrors: () =>
        this.compiler.typeErrors(file).filter(({ code, start }) => this.drops(file, code, start)),
    });
    // Most that look into another file need no plan of it.
    const plan = { get: (): Plan => this.plan(file) };
    return Object.defineProperty(context, "plan", plan) as typeof context & { plan: Plan };
  }
}

/** Turns a crash into an error of the file, so that a watcher or an editor outlives it. */
function orCrash<Result>(
  file: SourceFile,
  step: () => Result,
  recover: (problems: Problem[]) => Result,
): Result {
  try {
    return guarded(file.fileName, step);
  } catch (error) {
    return recover([{ ...(error as UserError).reason, start: 0, end: 0, isWarning: false }]);
  }
}
