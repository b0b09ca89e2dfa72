/** "Used before it is declared or assigned" is dropped in a deferred argument, which may yet run at once. */
import type ts from "typescript";
import {
  contains,
  enclosingFunction,
  FUNCTIONS,
  isCallee,
  isReference,
  rootDeclaration,
} from "../../typescript/tree.js";
import type { WarningContext } from "../warning-context.js";
import { deferredAround, timingOf, withinDeferred } from "./escape-analysis.js";

export function checkDroppedErrors(context: WarningContext): void {
  const { syntax, nodeIndex, plan, report } = context;
  if (!plan.sites.calls.length) return;
  const suspects = withinDeferred(context, nodeIndex.identifiers).filter(
    (name) =>
      mayBeEarly(context, name) &&
      deferredAround(context, name).every((expression) => timingOf(context, expression).runsNow),
  );
  if (!suspects.length) return;
  const byStart = new Map(suspects.map((name) => [syntax.spanOf(name).start, name]));
  for (const { code, start, text } of context.droppedErrors()) {
    const name = byStart.get(start);
    // One warning for a name, though TypeScript may have two errors for it.
    if (name && byStart.delete(start)) report(name, "droppedError", String(code), text);
  }
}

/** A test by syntax alone, which spares most files the type check. */
function mayBeEarly(context: WarningContext, name: ts.Identifier): boolean {
  const { syntax, variables, tagIndex, checker } = context;
  const { is } = syntax;
  if (is(name.parent, "PropertyAccessExpression") && name.parent.name === name) {
    const member = enclosingFunction(syntax, name);
    if (!is(member, "PropertyDeclaration", "ClassStaticBlockDeclaration")) return false;
    // A tagged field can be read at any time, but a tagged parameter property cannot.
    const tagged = tagIndex.find(checker.symbolsAt([name])[0]);
    return !tagged || is(tagged.declaration, "Parameter");
  }
  const declaration = isReference(syntax, name) ? variables.declarationOf(name) : undefined;
  if (!declaration || tagIndex.tagOf(declaration)) return false;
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
