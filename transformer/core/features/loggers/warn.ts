/** An assignment in a logger's argument does not run while the level is off. */
import { ACCESSES, isModified, runsLater, walk } from "../../typescript/tree.js";
import type { WarningContext } from "../warning-context.js";

export function checkSkippedAssignments({ syntax, plan, report }: WarningContext): void {
  for (const argument of plan.sites.loggerCalls.flatMap(({ node }) => [...node.arguments])) {
    walk(syntax, argument, (node) => {
      if (runsLater(syntax, node)) return false;
      if (!syntax.is(node, "Identifier", ...ACCESSES) || !isModified(syntax, node)) return true;
      report(node, "skippedAssignment");
      return false;
    });
  }
}
