/**
 * Makes a TypeScript 5 or 6 program report our errors and emit lowered code. Its methods are wrapped
 * in place: a source transformer alone cannot add or drop errors in every mode of `tsc`.
 */
import type ts from "typescript";
import { type CatalogCache, createCatalogCache } from "../../analyze/tags/catalog.js";
import { applyToAst } from "../../apply/ast.js";
import type { Declarations } from "../../apply/declarations.js";
import { classicCompiler } from "../../compiler/classic/compiler.js";
import { builderView, type TypeScript } from "../../compiler/classic/internals.js";
import type { Options } from "../../options.js";
import { Pipeline } from "../../pipeline.js";
import { withDeclarationTags } from "./declarations.js";
import { toDiagnostic } from "./diagnostics.js";
import { type SignDeclarations, upstreamSigner } from "./upstream.js";
import { Versions } from "./versions.js";

/** On the program itself, because another program transformer can make ts-patch call us twice. */
const PIPELINE: unique symbol = Symbol.for("lazyval.pipeline");

type Attached = ts.Program & { [PIPELINE]?: () => Pipeline };

/** What a host keeps from one program to the next. */
export class Memory {
  readonly catalog: CatalogCache = createCatalogCache();
  readonly versions = new Versions();
}

/** Returns a way to the program's pipeline, which is made when it is first needed. */
export function attach(
  ts: TypeScript,
  program: Attached,
  host: ts.CompilerHost | undefined,
  options: Options,
  memory: Memory,
): () => Pipeline {
  if (program[PIPELINE]) return program[PIPELINE];
  let made: Pipeline | undefined;
  const pipeline = (): Pipeline =>
    (made ??= new Pipeline(classicCompiler(ts, program), options, memory.catalog));
  program[PIPELINE] = pipeline;

  const unreported = wrapDiagnostics(ts, program, pipeline);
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
      late.push(...unreported(file));
      return rewrites ? applyToAst(ts, context, file, rewrites) : file;
    };
    const write =
      writeFile ?? (host ?? ts.createCompilerHost(program.getCompilerOptions())).writeFile;
    // First of all transformers, because rewrites name the nodes of the original tree.
    const all = { ...transformers, before: [lower, ...(transformers?.before ?? [])] };
    const result = withDeclarationTags(tag, write, (wrapped) =>
      emit(target, wrapped, cancellation, onlyDeclarations, all, ...rest),
    );
    return late.length ? { ...result, diagnostics: [...result.diagnostics, ...late] } : result;
  };
  memory.versions.stamp(program, pipeline);
  return pipeline;
}

/** Returns the errors of a file that nobody has asked for yet, which emitting it must then report. */
function wrapDiagnostics(
  ts: TypeScript,
  program: ts.Program,
  pipeline: () => Pipeline,
): (file: ts.SourceFile) => ts.Diagnostic[] {
  const reported = new Set<ts.SourceFile>();
  const ours = (file: ts.SourceFile): ts.Diagnostic[] => {
    reported.add(file);
    const { compiler, analysis } = pipeline();
    if (!analysis.mayConcern(compiler.keyOf(file)) || compiler.isDependency(file)) return [];
    return pipeline()
      .problems(compiler.sourceFile(file.fileName) ?? file)
      .map((problem) => toDiagnostic(ts, problem, file));
  };
  const isKept = ({ file, code, start }: ts.Diagnostic): boolean =>
    !file || start === undefined || !pipeline().analysis.drops(file, code, start);

  const view = builderView(program);
  const corrected =
    (original: typeof view.getBindAndCheckDiagnostics): typeof original =>
    (file, ...rest) => {
      const kept = original(file, ...rest).filter(isKept);
      return [...kept, ...(file ? [file] : program.getSourceFiles()).flatMap(ours)];
    };
  view.getBindAndCheckDiagnostics = corrected(view.getBindAndCheckDiagnostics);
  program.getSemanticDiagnostics = corrected(
    program.getSemanticDiagnostics as typeof view.getBindAndCheckDiagnostics,
  );

  // Under `noCheck`, an incremental build asks for no semantic errors at all.
  const { getGlobalDiagnostics } = program;
  if (program.getCompilerOptions().noCheck) {
    program.getGlobalDiagnostics = (...args) => [
      ...getGlobalDiagnostics(...args),
      ...program.getSourceFiles().flatMap(ours),
    ];
  }
  return (file) => (reported.has(file) ? [] : ours(file));
}
