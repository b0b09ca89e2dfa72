import type ts from "typescript";
import {
  hasModifier,
  isDecorated,
  isParameterProperty,
  isStatic,
  staticName,
  thisContainer,
  walk,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";

/** The ordinary fields from the first whose initializer can see the instance. */
function fieldsThatMayRead(
  { syntax, tags }: Context,
  node: ts.ConstructorDeclaration,
): ts.PropertyDeclaration[] {
  const { is } = syntax;
  const isTagged = (parameter: Node): boolean =>
    tags.has(parameter) && isParameterProperty(syntax, parameter);
  if (!node.parameters.some(isTagged)) return [];
  const fields = node.parent.members.filter(
    (member): member is ts.PropertyDeclaration =>
      is(member, "PropertyDeclaration") &&
      !!member.initializer &&
      !isStatic(syntax, member) &&
      !tags.has(member),
  );
  const first = fields.findIndex((field) => {
    let seesInstance = false;
    walk(syntax, field.initializer!, (part) => {
      seesInstance ||=
        is(part, "ThisKeyword", "SuperKeyword") && thisContainer(syntax, part) === field;
    });
    return seesInstance && !is(field.initializer, "ArrowFunction");
  });
  return first < 0 ? [] : fields.slice(first);
}

const hasNativeFields = ({ settings }: Context): boolean =>
  settings.target === "es2022" && settings.useDefineForClassFields;

/** Native fields are initialized before any parameter property is set, tagged or not. */
export function isSeenEarly(context: Context, node: ts.ConstructorDeclaration): boolean {
  return hasNativeFields(context) && fieldsThatMayRead(context, node).length > 0;
}

/**
 * Unless fields are native, TypeScript assigns parameter properties before field initializers run.
 * Ours are stored by the constructor's body, so initializers that could see them move there too.
 */
export function findLateFields(
  context: Context,
  node: ts.ConstructorDeclaration,
): ts.PropertyDeclaration[] {
  const { syntax, settings, report } = context;
  const late = hasNativeFields(context) ? [] : fieldsThatMayRead(context, node);
  for (const field of late) {
    const movable =
      staticName(syntax, field.name) !== undefined &&
      (settings.experimentalDecorators || !isDecorated(syntax, field)) &&
      !hasModifier(syntax, field, "AccessorKeyword");
    if (movable) continue;
    const what =
      "A computed, decorated or 'accessor' field that may read a tagged parameter property";
    report(
      field.name,
      "unsupported",
      what,
      "Declare it above the fields that use 'this', or assign it in the constructor",
    );
  }
  return late;
}
