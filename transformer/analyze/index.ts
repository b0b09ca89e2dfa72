/** The analysis of one program: finds tags, resolves reads and calls, checks the rules. Changes nothing. */
import { cached } from "../collections.js";
import { isInPackage } from "../compiler/text.js";
import type { Compiler, Node, SourceFile } from "../compiler/types.js";
import { ERRORS, guarded, type Problem, problem, type Span, type UserError } from "../errors.js";
import { checkerOnDemand } from "../compiler/on-demand.js";
import type { Context } from "./context.js";
import { findMerged } from "./declarations/merged.js";
import { ImportGraph } from "./graph/imports.js";
import type { Logger } from "../loggers/rows.js";
import { findLoggerUse, type LoggerUse } from "./idle-loggers.js";
import { findConstEnumNames } from "./names/const-enums.js";
import { LoggerSight } from "./names/loggers.js";
import { Reach } from "./names/reach.js";
import { type Sight, TOTAL_SIGHT } from "./names/sight.js";
import { emptyPlan, type Plan } from "./plan.js";
import { planFile } from "./planner.js";
import { isFalseError, mayDrop } from "./rules/false-errors.js";
import {
  buildCatalog,
  type Catalog,
  type CatalogCache,
  createCatalogCache,
} from "./tags/catalog.js";
import type { Merged } from "./tags/merged.js";
import { planLoggerCalls } from "./uses/logger-calls.js";
import { createSignatures, type Signatures } from "./uses/signatures.js";
import { type Survey, surveyFile } from "./uses/survey.js";
import { Variables } from "./uses/variables.js";
import { findWarnings } from "./warnings/index.js";
import type { Review } from "./warnings/review.js";

export class Analysis {
  readonly catalog: Catalog;
  readonly graph: ImportGraph;
  /** The keys of the files that the checker has been asked about. */
  readonly typed = new Set<string>();
  readonly #signatures: Signatures;
  readonly #plans = new Map<SourceFile, Plan>();
  readonly #warnings = new Map<SourceFile, readonly Problem[]>();
  readonly #sights = new Map<string, Sight>();
  readonly #loggers: LoggerSight;
  #reach: Reach | undefined;
  #constEnums: Set<string> | undefined;

  /** `asksEverything` is for the tests, whose oracle it is. */
  constructor(
    readonly compiler: Compiler,
    private readonly cache: CatalogCache = createCatalogCache(),
    private readonly asksEverything = false,
    loggers: readonly Logger[] = [],
  ) {
    this.catalog = buildCatalog(compiler, cache);
    this.graph = new ImportGraph(compiler, compiler.specifiers ?? cache.specifiers);
    this.#loggers = new LoggerSight(compiler, this.graph, loggers);
    this.#signatures = createSignatures(compiler, this.catalog);
  }

  /** False if the file's plan is sure to be empty. A program without tags pays for one text search. */
  mayConcern(key: string): boolean {
    return (
      (this.catalog.files.size > 0 && !this.#sightOf(key).isEmpty) ||
      this.#loggers.seenBy(key).length > 0
    );
  }

  get hasLoggers(): boolean {
    return this.#loggers.loggers.length > 0;
  }

  /** Whether no file at all can concern us. */
  get isIdle(): boolean {
    return !this.catalog.files.size && !this.hasLoggers;
  }

  get reach(): Reach {
    return (this.#reach ??= new Reach(
      this.compiler,
      this.catalog,
      this.graph,
      this.#signatures,
      this.cache.walks,
      (file) => this.#variablesOf(file),
    ));
  }

  #sightOf(key: string): Sight {
    return this.asksEverything
      ? TOTAL_SIGHT
      : cached(this.#sights, key, () => this.reach.sightOf(key));
  }

  #surveyOf(file: SourceFile): Survey {
    return cached(this.cache.surveys, file, () => surveyFile(this.compiler.syntax, file));
  }

  #variablesOf(file: SourceFile): Variables {
    return cached(
      this.cache.variables,
      file,
      () => new Variables(this.compiler.syntax, this.#surveyOf(file)),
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
    // Some take time by the square of the depth.
    if (this.plan(file).problems.some(({ code }) => code === ERRORS.tooDeep.code)) return [];
    return cached(this.#warnings, file, () => {
      const found: Problem[] = [];
      return orCrash(
        file,
        () => findWarnings(this.#review(file, found), found),
        (problems) => problems.map((crash) => ({ ...crash, isWarning: true })),
      );
    });
  }

  /** Whether an error of TypeScript's own, at that offset, is false because of a tag. */
  drops(file: SourceFile, code: number, start: number): boolean {
    if (!mayDrop(code) || !this.catalog.hasTags) return false;
    return guarded(file.fileName, () =>
      isFalseError(this.#context(file, []), this.plan(file), code, start),
    );
  }

  /** The tags that are lost in the inferred types of these declarations of a file. */
  mergedIn(file: SourceFile, declarations: readonly Node[]): Map<Node, Merged[]> {
    const { catalog, reach, compiler } = this;
    const mayLose = catalog.hasParameters && reach.mayLoseTags(compiler.keyOf(file));
    return mayLose && declarations.length
      ? findMerged(this.#context(file, []), declarations, reach.methods)
      : new Map();
  }

  /** What each row of `loggers` does for the program as a whole. */
  loggerUse(): LoggerUse[] {
    const { compiler } = this;
    return findLoggerUse(compiler, this.#loggers.loggers, (row, enough) => {
      const sight = new LoggerSight(compiler, this.graph, [row]);
      let count = 0;
      for (const { key, fileName } of compiler.files()) {
        const loggers = count >= enough || isInPackage(fileName) ? [] : sight.seenBy(key);
        if (!loggers.length) continue;
        const file = compiler.sourceFile(key)!;
        const context = Object.assign(this.#context(file, []), { loggers });
        count += planLoggerCalls(context, new Map(), this.plan(file).calls).length;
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
      (this.catalog.files.has(compiler.keyOf(file)) && !compiler.isDependency(file))
    );
  }

  #analyze(file: SourceFile): Plan {
    if (!this.#isAnalyzed(file)) return emptyPlan(file);
    const { tags, problems } = this.catalog.tagsIn(file);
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
    const survey = (): Survey => this.#surveyOf(file);
    const variables = (): Variables => this.#variablesOf(file);
    return {
      syntax,
      checker: checkerOnDemand(() => (this.typed.add(key), compiler.checker)),
      sight: this.#sightOf(key),
      loggers: this.#loggers.seenBy(key),
      get constEnums() {
        return constEnums();
      },
      get resolved() {
        return new Set(compiler.importsOf(key).map(({ specifier }) => specifier));
      },
      settings,
      catalog: this.catalog,
      signatures: this.#signatures,
      file,
      isModule: compiler.isModule(file),
      tags: this.catalog.tagsIn(file).tags,
      get survey() {
        return survey();
      },
      get variables() {
        return variables();
      },
      isForeign: (node) => compiler.isDependency(node.getSourceFile()),
      report(where: Node | Span, name, ...details) {
        problems.push(problem("kind" in where ? syntax.spanOf(where) : where, name, ...details));
      },
    };
  }

  #review(file: SourceFile, warnings: Problem[]): Review {
    return Object.assign(this.#context(file, warnings), {
      plan: this.plan(file),
      reviewOf: (other: SourceFile) => this.#review(other, []),
      droppedErrors: () =>
        this.compiler.typeErrors(file).filter(({ code, start }) => this.drops(file, code, start)),
    });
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
