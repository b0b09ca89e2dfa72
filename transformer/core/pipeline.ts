/** The one way from a program to its errors and rewrites. Every host goes through it. */
import type { AnalysisCache } from "./analysis/cache.js";
import { type Pass, planFor } from "./analysis/component-passes.js";
import { Analysis } from "./analysis/index.js";
import { applyToDeclarations, type Declarations } from "./declarations/apply.js";
import { infersTypes } from "./declarations/inferred.js";
import { findDeclaredTags } from "./declarations/written.js";
import { guarded, problem, type Problem, type Span } from "./diagnostics/problems.js";
import type { Rewrites } from "./emit/rewrites.js";
import type { LazyImport, Loading } from "./features/imports/sites.js";
import { lower, type Lowered, lowerToThrow } from "./features/lower.js";
import type { Environment } from "./features/lowering.js";
import { type Output, outputIn } from "./features/output.js";
import { fingerprint, needsLowering, type Plan } from "./features/plan.js";
import type { Options } from "./options.js";
import { everyTag } from "./tags/file-tags.js";
import { emittedSpecifier } from "./typescript/settings.js";
import type { Syntax } from "./typescript/syntax.js";
import type { Compiler, ModuleFormat, Settings, SourceFile } from "./typescript/types.js";

/** For a host whose own tool, not tsconfig.json, decides what the output looks like. */
export interface Overrides {
  readonly target?: Settings["target"];
  format?(syntax: Syntax, file: SourceFile): ModuleFormat;
  /** For a host that does not leave the module syntax to TypeScript. */
  exportsObject?(): Output["exportsObject"];
  /** What the host cannot do right in a file, if anything. */
  refusal?(plan: Plan, pipeline: Pipeline): Problem | undefined;
  /** How the host loads a module at once. Undefined if it cannot, and the import stays as it is. */
  loading?(planned: LazyImport, file: SourceFile, format: ModuleFormat): Loading | undefined;
  /** For a host that leaves loading to us: whether side files can go with a file's output. */
  takesSideFiles?(file: SourceFile): boolean;
  /** For a file that stands for a component. */
  pass?(file: SourceFile): Pass | undefined;
}

export class Pipeline {
  readonly analysis: Analysis;

  constructor(
    readonly compiler: Compiler,
    readonly options: Options,
    cache?: AnalysisCache,
    private readonly overrides: Overrides = {},
  ) {
    this.analysis = new Analysis(compiler, cache, false, options.loggers, (file) =>
      this.#output(file),
    );
  }

  plan(file: SourceFile): Plan {
    const pass = this.overrides.pass?.(file);
    const plan = pass ? planFor(pass, this.analysis.plan(file)) : this.analysis.plan(file);
    const imports = plan.sites.imports.filter((planned) => this.#loading(planned, file));
    return { ...plan, sites: { ...plan.sites, imports } };
  }

  lazyImportsOf(sourceName: string): readonly LazyImport[] {
    const key = this.compiler.find(sourceName)?.key;
    const hasTags = key !== undefined && this.analysis.mayConcern(key);
    return hasTags ? this.plan(this.compiler.sourceFile(key)!).sites.imports : [];
  }

  /** The errors of a file. Under `strict`, its warnings are among them. */
  problems(file: SourceFile): readonly Problem[] {
    const errors = guarded(file.fileName, () => this.#errors(file));
    const promoted = this.options.strict ? this.#warnings(file) : [];
    return [...errors, ...promoted.map((warning) => ({ ...warning, isWarning: false }))];
  }

  warnings(file: SourceFile): readonly Problem[] {
    return this.options.strict ? [] : this.#warnings(file);
  }

  /** Differs between two programs exactly if what we make of the same text does. Empty if nothing. */
  fingerprint(key: string): string {
    if (!this.analysis.mayConcern(key)) return "";
    const file = this.compiler.sourceFile(key)!;
    const plan = fingerprint(this.plan(file));
    const promoted = this.options.strict ? this.#warnings(file) : [];
    return plan || promoted.length ? JSON.stringify([this.options, promoted]) + plan : "";
  }

  #warnings(file: SourceFile): readonly Problem[] {
    return this.overrides.pass?.(file) === "imports" ? [] : this.analysis.warnings(file);
  }

  #errors(file: SourceFile): readonly Problem[] {
    const plan = this.plan(file);
    const refusal = this.overrides.refusal?.(plan, this);
    if (refusal) return [refusal];
    if (plan.problems.length || !needsLowering(plan)) return plan.problems;
    const { settings, format } = this.#environment(file);
    if (settings.target === "es5") return [problem(this.firstUse(plan), "oldTarget")];
    if (format === "script" && this.usesRuntime(plan)) {
      return [problem(this.firstUse(plan), "globalScript")];
    }
    return [];
  }

  usesRuntime(plan: Plan): boolean {
    return !plan.problems.length && this.#lower(plan).usesRuntime;
  }

  /** Undefined for a file that is to be left exactly as it is. */
  rewrites(file: SourceFile): Rewrites | undefined {
    const plan = this.plan(file);
    const [first] = this.problems(file);
    if (first && file.statements.length) {
      return lowerToThrow(plan, this.#environment(file), first.text);
    }
    return needsLowering(plan) ? this.#lower(plan).rewrites : undefined;
  }

  /** False if the declarations of a file, with this text if it is known, are sure to need no tag. */
  mayTagDeclarations(sourceName: string, text?: string): boolean {
    const { tagIndex } = this.analysis;
    const key = tagIndex.hasTags ? this.compiler.find(sourceName)?.key : undefined;
    if (key === undefined) return false;
    return tagIndex.files.has(key) || this.analysis.prefilter.mayInferTags(key, text);
  }

  /** Gives an emitted declaration file, and its map, the tags of its source. */
  declarations(sourceName: string, emitted: Declarations): Declarations {
    const { compiler, analysis } = this;
    const { tagIndex } = analysis;
    const file =
      this.mayTagDeclarations(sourceName, emitted.text) && compiler.sourceFile(sourceName);
    if (!file) return emitted;
    const hasTags = everyTag(tagIndex.tagsIn(file)).size > 0;
    if (!hasTags && !infersTypes(compiler.syntax, file)) return emitted;
    const parsed = compiler.parse(emitted.fileName, emitted.text);
    return guarded(sourceName, () => {
      const { tags, inferredTypes } = findDeclaredTags(compiler, tagIndex, file, parsed);
      const merged = [...analysis.mergedIn(file, [...inferredTypes.keys()])];
      const notes = new Map(merged.map(([origin, all]) => [inferredTypes.get(origin)!, all]));
      const isConcerned = hasTags || notes.size > 0 || [...tags.values()].some(Boolean);
      return isConcerned
        ? applyToDeclarations(compiler.syntax, parsed, tags, notes, emitted)
        : emitted;
    });
  }

  #lower(plan: Plan): Lowered {
    return guarded(plan.file.fileName, () => lower(plan, this.#environment(plan.file)));
  }

  #environment(file: SourceFile): Environment {
    const { compiler, options, overrides } = this;
    return {
      syntax: compiler.syntax,
      settings: {
        ...compiler.settings,
        target: overrides.target ?? compiler.settings.target,
        hasInterop: compiler.settings.hasInterop || !!overrides.loading,
      },
      proxySafe: options.proxySafe,
      runtime: options.runtime,
      format: this.#format(file),
      loadingOf: (planned) => this.#loading(planned, file)!,
    };
  }

  #format(file: SourceFile): ModuleFormat {
    return this.overrides.format?.(this.compiler.syntax, file) ?? this.compiler.moduleFormat(file);
  }

  #output(file: SourceFile): Output {
    const output = outputIn(this.#format(file));
    const { exportsObject } = this.overrides;
    return exportsObject ? { ...output, exportsObject: exportsObject() } : output;
  }

  #loading(planned: LazyImport, file: SourceFile): Loading | undefined {
    const format = this.#format(file);
    if (this.overrides.loading) return this.overrides.loading(planned, file, format);
    if (format !== "commonjs" && this.overrides.takesSideFiles?.(file) === false) return undefined;
    return {
      by: format === "commonjs" ? "require" : "side files",
      specifier: emittedSpecifier(this.compiler.settings, planned.specifier),
    };
  }

  /** Where to report what concerns a whole file. */
  firstUse(plan: Plan): Span {
    const [tag] = plan.tags.values();
    const [use] = [
      ...plan.sites.reads,
      ...plan.sites.calls,
      ...plan.sites.loggerCalls,
      ...plan.sites.intrinsics,
    ];
    return tag?.span ?? this.compiler.syntax.spanOf(use?.node ?? plan.file.statements[0]!);
  }
}
