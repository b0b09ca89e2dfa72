/** "Used before it is declared or assigned" is dropped in a deferred argument, which may yet run at once. */
import type ts from "typescript";
import {
  contains,
  enclosingFunction,
  FUNCTIONS,
  isCallee,
  isReference,
  rootDeclaration,
} from "../../compiler/tree.js";
import { deferredAround, fateOf, withinDeferred } from "./fates.js";
import type { Review } from "./review.js";

export function checkDroppedErrors(review: Review): void {
  const { syntax, survey, plan, report } = review;
  if (!plan.calls.length) return;
  const suspects = withinDeferred(review, survey.identifiers).filter(
    (name) =>
      mayBeEarly(review, name) &&
      deferredAround(review, name).every((expression) => fateOf(review, expression).runsNow),
  );
  if (!suspects.length) return;
  const byStart = new Map(suspects.map((name) => [syntax.spanOf(name).start, name]));
  for (const { code, start, text } of review.droppedErrors()) {
    const name = byStart.get(start);
    // One warning for a name, though TypeScript may have two errors for it.
    if (name && byStart.delete(start)) report(name, "droppedError", String(code), text);
  }
}

/** A test by syntax alone, which spares most files the type check. */
function mayBeEarly(review: Review, name: ts.Identifier): boolean {
  const { syntax, variables, catalog, checker } = review;
  const { is } = syntax;
  if (is(name.parent, "PropertyAccessExpression") && name.parent.name === name) {
    const member = enclosingFunction(syntax, name);
    if (!is(member, "PropertyDeclaration", "ClassStaticBlockDeclaration")) return false;
    // A tagged field can be read at any time, but a tagged parameter property cannot.
    const tagged = catalog.find(checker.symbolsAt([name])[0]);
    return !tagged || is(tagged.declaration, "Parameter");
  }
  const declaration = isReference(syntax, name) ? variables.declarationOf(name) : undefined;
  if (!declaration || catalog.tagOf(declaration)) return false;
  const root = rootDeclaration(syntax, declaration);
  if (!is(root, "VariableDeclaration", "ClassDeclaration", "EnumDeclaration")) return false;
  const mayBeUnset =
    is(root, "VariableDeclaration") &&
    (!root.initializer || syntax.declarationKeyword(root.parent) === "var");
  const [user, home] = [name, root].map((node) => enclosingFunction(syntax, node));
  // From inside another function, TypeScript reports only a variable that nothing ever assigns.
  if (user !== home && is(user, ...FUNCTIONS) && !isCallee(syntax, user)) return false;
  return mayBeUnset || root.pos > name.pos || contains(root, name);
}
