/** The warnings of one file: code that compiles, and is probably wrong. */
import type { Problem } from "../diagnostics/problems.js";
import { FEATURES } from "../features/index.js";
import type { WarningContext } from "../features/warning-context.js";
import { checkAugmentations, checkContextualTypes, checkSentences } from "./ineffective-tags.js";
import { withoutSuppressed } from "./suppression-comments.js";

const FOR_ANY_FILE = [checkSentences, checkAugmentations];
const FOR_RUNNING_CODE = [
  checkContextualTypes,
  ...FEATURES.flatMap(({ warnings = [] }) => warnings),
];

/** `reported` is the list that the context's `report` adds to. */
export function findWarnings(
  context: WarningContext,
  reported: readonly Problem[],
  programChecks: readonly ((context: WarningContext) => void)[],
): Problem[] {
  for (const check of FOR_ANY_FILE) check(context);
  if (!context.file.isDeclarationFile) {
    for (const check of [...FOR_RUNNING_CODE, ...programChecks]) check(context);
  }
  return withoutSuppressed(context, reported).sort((a, b) => a.start - b.start);
}
