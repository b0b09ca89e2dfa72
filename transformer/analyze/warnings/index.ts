/** The warnings of one file: code that compiles, and is probably wrong. */
import type { Problem } from "../../errors.js";
import { checkChangingVariables, checkFirstValues } from "./changing-variables.js";
import { checkDroppedErrors } from "./dropped-errors.js";
import { checkAugmentations, checkContextualTypes, checkSentences } from "./idle-tags.js";
import { checkImplicitReads } from "./implicit-reads.js";
import { checkLeftoverThunks } from "./leftover-thunks.js";
import { checkCopyingCalls } from "./lossy-copies.js";
import { checkNarrowedReads } from "./narrowed-reads.js";
import type { Review } from "./review.js";
import { checkSkippedAssignments } from "./skipped-assignments.js";
import { withoutSilenced } from "./silencers.js";

const FOR_ANY_FILE = [checkSentences, checkAugmentations];
const FOR_RUNNING_CODE = [
  checkDroppedErrors,
  checkNarrowedReads,
  checkChangingVariables,
  checkFirstValues,
  checkContextualTypes,
  checkLeftoverThunks,
  checkCopyingCalls,
  checkImplicitReads,
  checkSkippedAssignments,
];

/** `reported` is the list that the review's `report` adds to. */
export function findWarnings(review: Review, reported: readonly Problem[]): Problem[] {
  for (const check of FOR_ANY_FILE) check(review);
  if (!review.file.isDeclarationFile) for (const check of FOR_RUNNING_CODE) check(review);
  return withoutSilenced(review, [
    ...review.catalog.tagsIn(review.file).warnings,
    ...reported,
  ]).sort((a, b) => a.start - b.start);
}
