import type { Native, Sync } from "../../../compiler/native/api.js";
import type { SourceFile } from "../../../compiler/types.js";
import type { Problem } from "../../../errors.js";
import type { Pipeline } from "../../../pipeline.js";
import type { Work } from "./emit.js";

/** The errors that keep tsc from checking types at all. Asking for global ones checks every file. */
export function earlyDiagnostics(
  program: Sync.Program,
  { only }: Work,
): readonly Sync.Diagnostic[] {
  const syntactic = program.getSyntacticDiagnostics();
  if (syntactic.length) return syntactic;
  return [...program.getProgramDiagnostics(), ...(only ? [] : program.getGlobalDiagnostics())];
}

export function checkFiles(
  { sync }: Native,
  program: Sync.Program,
  pipeline: Pipeline,
  { only, concerned }: Work,
): readonly Sync.Diagnostic[] {
  if (only?.length === 0) return [];
  const { compiler, analysis } = pipeline;
  const isKept = ({ fileName, code, pos }: Sync.Diagnostic): boolean =>
    !fileName ||
    !analysis.catalog.hasTags ||
    !analysis.drops(compiler.sourceFile(fileName)!, code, pos);
  const found = [
    ...program.getSemanticDiagnostics(only).filter(isKept),
    ...concerned.flatMap((file) =>
      pipeline.problems(file).map((problem) => toDiagnostic(sync, file, problem)),
    ),
  ];
  // Otherwise emitting reports the errors in declarations.
  const { declaration, composite, noEmit, noEmitOnError } = program.getCompilerOptions();
  const asksFirst = (noEmit || noEmitOnError) && (declaration || composite);
  return asksFirst && !found.length ? program.getDeclarationDiagnostics(only) : found;
}

export function toDiagnostic(
  sync: Native["sync"],
  file: SourceFile,
  { start, end, code, text, isWarning }: Problem,
): Sync.Diagnostic {
  const [startPosition, endPosition] = [
    file.getLineAndCharacterOfPosition(start),
    file.getLineAndCharacterOfPosition(end),
  ];
  const starts = file.getLineStarts();
  const sourceLines = Array.from(
    { length: endPosition.line - startPosition.line + 1 },
    (_, index) => {
      const line = startPosition.line + index;
      return { line, text: file.text.slice(starts[line], starts[line + 1]) };
    },
  );
  const fileName = file.fileName as Sync.RootedFilePath;
  return {
    fileName,
    pos: start,
    end,
    startPosition,
    endPosition,
    sourceLines,
    code,
    category: sync.DiagnosticCategory[isWarning ? "Warning" : "Error"],
    text,
  };
}
