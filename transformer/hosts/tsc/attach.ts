/**
 * Makes a TypeScript 5 or 6 program report our errors and emit lowered code. Its methods are wrapped
 * in place: a source transformer alone cannot add or drop errors in every mode of `tsc`.
 */
import type ts from "typescript";
import { type CatalogCache, createCatalogCache } from "../../analyze/tags/catalog.js";
import { applyToAst } from "../../apply/ast.js";
import type { Declarations } from "../../apply/declarations.js";
import { classicCompiler } from "../../compiler/classic/compiler.js";
import type { TypeScript } from "../../compiler/classic/internals.js";
import { guarded } from "../../errors.js";
import type { Options } from "../../options.js";
import { Pipeline } from "../../pipeline.js";
import { LoggerNotes } from "../../service/logger-notes.js";
import { withDeclarationTags } from "./declarations.js";
import { type ShowWarnings, wrapDiagnostics } from "./diagnostics.js";
import { EmitLog } from "./emitted.js";
import { type SignDeclarations, upstreamSigner } from "./upstream.js";
import { Versions } from "./versions.js";

/** On the program itself, because another program transformer can make ts-patch call us twice. */
const PIPELINE: unique symbol = Symbol.for("lazyval.pipeline");

type Attached = ts.Program & { [PIPELINE]?: () => Pipeline };

/** What a host keeps from one program to the next. */
export class Memory {
  readonly catalog: CatalogCache = createCatalogCache();
  readonly versions = new Versions();
  readonly emits = new EmitLog();
  readonly loggerNotes = new LoggerNotes();
}

/** Returns a way to the program's pipeline, which is made when it is first needed. */
export function attach(
  ts: TypeScript,
  program: Attached,
  host: ts.CompilerHost | undefined,
  options: Options,
  memory: Memory,
  show?: ShowWarnings,
): () => Pipeline {
  if (program[PIPELINE]) return program[PIPELINE];
  const check = program.getSemanticDiagnostics;
  let made: Pipeline | undefined;
  const pipeline = (): Pipeline =>
    (made ??= new Pipeline(classicCompiler(ts, program, check), options, memory.catalog));
  program[PIPELINE] = pipeline;

  const unreported = wrapDiagnostics(ts, program, pipeline, show);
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
      memory.emits.note(pipeline(), file);
      late.push(...unreported(file));
      return rewrites
        ? guarded(file.fileName, () => applyToAst(ts, context, file, rewrites))
        : file;
    };
    const write =
      writeFile ?? (host ?? ts.createCompilerHost(program.getCompilerOptions())).writeFile;
    // First of all transformers, because rewrites name the nodes of the original tree.
    const all = { ...transformers, before: [lower, ...(transformers?.before ?? [])] };
    memory.emits.depth++;
    try {
      const result = withDeclarationTags(tag, write, (wrapped) =>
        emit(target, wrapped, cancellation, onlyDeclarations, all, ...rest),
      );
      const { configFilePath } = program.getCompilerOptions();
      if (!onlyDeclarations) memory.loggerNotes.add(configFilePath, pipeline());
      return late.length ? { ...result, diagnostics: [...result.diagnostics, ...late] } : result;
    } finally {
      memory.emits.depth--;
    }
  };
  memory.versions.stamp(program, pipeline);
  return pipeline;
}
