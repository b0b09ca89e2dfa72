import { ACCESSES, isModified, runsLater, walk } from "../../compiler/tree.js";
import type { Review } from "./review.js";

export function checkSkippedAssignments({ syntax, plan, report }: Review): void {
  for (const argument of plan.loggerCalls.flatMap(({ node }) => [...node.arguments])) {
    walk(syntax, argument, (node) => {
      if (runsLater(syntax, node)) return false;
      if (!syntax.is(node, "Identifier", ...ACCESSES) || !isModified(syntax, node)) return true;
      report(node, "skippedAssignment");
      return false;
    });
  }
}
