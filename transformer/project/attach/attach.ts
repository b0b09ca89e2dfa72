/**
 * Makes a TypeScript 5 or 6 program report our errors and emit lowered code. Its methods are wrapped
 * in place: a source transformer alone cannot add or drop errors in every mode of `tsc`.
 */
import type ts from "typescript";
import { type AnalysisCache, createAnalysisCache } from "../../core/analysis/cache.js";
import type { Declarations } from "../../core/declarations/apply.js";
import { guarded } from "../../core/diagnostics/problems.js";
import { applyToAst } from "../../core/emit/ast.js";
import type { Options } from "../../core/options.js";
import { type Overrides, Pipeline } from "../../core/pipeline.js";
import { ts5Compiler } from "../../core/typescript/ts5/compiler.js";
import type { TypeScript } from "../../core/typescript/ts5/internals.js";
import { Notes } from "../reports/build-notes.js";
import { recordCompiled } from "../reports/compile-log.js";
import { withDeclarationTags } from "./declarations.js";
import { type ShowWarnings, wrapDiagnostics } from "./diagnostics.js";
import { EmitLog } from "./emitted.js";
import { SideFileWriter } from "./side-files.js";
import { type SignDeclarations, upstreamSigner } from "./upstream.js";
import { Versions } from "./versions.js";

/** On the program itself, because another program transformer can make ts-patch call us twice. */
const PIPELINE: unique symbol = Symbol.for("lazyval.pipeline");

type Attached = ts.Program & { [PIPELINE]?: () => Pipeline };

/** What a host keeps from one program to the next. */
export class HostState {
  readonly tagIndex: AnalysisCache = createAnalysisCache();
  readonly versions = new Versions();
  readonly emits = new EmitLog();
  readonly notes = new Notes();
  readonly sideFiles: SideFileWriter;

  /** `isCommand` says that all output goes to disk. */
  constructor(
    readonly name: string,
    isCommand = false,
  ) {
    this.sideFiles = new SideFileWriter(isCommand);
  }
}

/** Returns a way to the program's pipeline, which is made when it is first needed. */
export function attach(
  ts: TypeScript,
  program: Attached,
  host: ts.CompilerHost | undefined,
  options: Options,
  state: HostState,
  show?: ShowWarnings,
  overrides?: Overrides,
): () => Pipeline {
  if (program[PIPELINE]) return program[PIPELINE];
  const check = program.getSemanticDiagnostics;
  let made: Pipeline | undefined;
  const pipeline = (): Pipeline =>
    (made ??= new Pipeline(ts5Compiler(ts, program, check), options, state.tagIndex, {
      takesSideFiles: state.sideFiles.allows(program.getCompilerOptions()),
      ...overrides,
    }));
  program[PIPELINE] = pipeline;

  const unreported = wrapDiagnostics(ts, program, pipeline, show, (file) => {
    // An editor shows no notes, and gives no way to print.
    if (show) state.notes.addFile(pipeline(), file);
  });
  let sign: SignDeclarations | undefined;
  const tag = (sourceName: string, emitted: Declarations): Declarations => {
    const tagged = pipeline().declarations(sourceName, emitted);
    if (!program.getCompilerOptions().composite || !program.getProjectReferences()?.length) {
      return tagged;
    }
    return { ...tagged, text: (sign ??= upstreamSigner(pipeline()))(sourceName, tagged.text) };
  };
  const { emit } = program;
  program.emit = (target, writeFile, cancellation, onlyDeclarations, transformers, ...rest) => {
    const late: ts.Diagnostic[] = [];
    const lower: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
      const rewrites = pipeline().rewrites(file);
      state.emits.note(pipeline(), file);
      recordCompiled(state.name, file.fileName, !!rewrites);
      late.push(...unreported(file));
      return rewrites
        ? guarded(file.fileName, () => applyToAst(ts, context, file, rewrites))
        : file;
    };
    const write = state.sideFiles.wrap(
      writeFile ?? (host ?? ts.createCompilerHost(program.getCompilerOptions())).writeFile,
      program.getCompilerOptions(),
      pipeline,
    );
    // First of all transformers, because rewrites name the nodes of the original tree.
    const all = { ...transformers, before: [lower, ...(transformers?.before ?? [])] };
    state.emits.depth++;
    state.sideFiles.emitsToDisk = !writeFile;
    try {
      const result = withDeclarationTags(tag, write, (wrapped) =>
        emit(target, wrapped, cancellation, onlyDeclarations, all, ...rest),
      );
      const { configFilePath } = program.getCompilerOptions();
      if (!onlyDeclarations) state.notes.add(configFilePath, pipeline());
      return late.length ? { ...result, diagnostics: [...result.diagnostics, ...late] } : result;
    } finally {
      state.emits.depth--;
      state.sideFiles.emitsToDisk = undefined;
    }
  };
  state.versions.stamp(program, pipeline);
  return pipeline;
}
