import type { Native, Sync } from "../../../compiler/native/api.js";
import type { SourceFile } from "../../../compiler/types.js";
import type { Problem } from "../../../errors.js";
import type { Pipeline } from "../../../pipeline.js";

/** As tsc gathers them: a phase is asked only if those before it found nothing. */
export function collectDiagnostics(
  { sync }: Native,
  program: Sync.Program,
  pipeline: Pipeline,
  concerned: readonly SourceFile[],
): readonly Sync.Diagnostic[] {
  const { compiler, analysis } = pipeline;
  const { declaration, composite, noEmit, noEmitOnError } = program.getCompilerOptions();
  const isKept = ({ fileName, code, pos }: Sync.Diagnostic): boolean =>
    !fileName ||
    !analysis.catalog.hasTags ||
    !analysis.drops(compiler.sourceFile(fileName)!, code, pos);
  const phases = [
    () => program.getSyntacticDiagnostics(),
    () => [...program.getProgramDiagnostics(), ...program.getGlobalDiagnostics()],
    () => [
      ...program.getSemanticDiagnostics().filter(isKept),
      ...concerned.flatMap((file) =>
        pipeline.problems(file).map((problem) => toDiagnostic(sync, file, problem)),
      ),
    ],
    // Otherwise emitting reports them.
    () =>
      (noEmit || noEmitOnError) && (declaration || composite)
        ? program.getDeclarationDiagnostics()
        : [],
  ];
  let found: readonly Sync.Diagnostic[] = [];
  for (const phase of phases) if (!found.length) found = phase();
  return sync.sortAndDeduplicateDiagnostics([
    ...program.getConfigFileParsingDiagnostics(),
    ...found,
  ]);
}

function toDiagnostic(
  sync: Native["sync"],
  file: SourceFile,
  { start, end, code, text }: Problem,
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
    category: sync.DiagnosticCategory.Error,
    text,
  };
}
