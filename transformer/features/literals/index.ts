/** Tagged properties, getters and methods of object literals. */
import type ts from "typescript";
import type { Feature } from "../feature.js";
import { findMembers } from "../members/find.js";
import { componentTest } from "../react-compiler.js";
import { lowerLiteralProperty, lowerLiterals } from "./lower.js";

export const literals: Feature<"literalMembers"> = {
  find: {
    literalMembers(context) {
      const isInComponent = componentTest(context);
      return context
        .once(findMembers)
        .filter(({ parent }) => context.syntax.is(parent, "ObjectLiteralExpression"))
        .map((node) => ({ node, inComponent: isInComponent(node) }));
    },
  },
  lowerDeclarations(lowering) {
    for (const { node } of lowering.plan.sites.literalMembers) {
      lowerLiteralProperty(lowering, node as ts.PropertyAssignment);
    }
    lowerLiterals(lowering);
  },
};
