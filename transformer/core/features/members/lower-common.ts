/** What class members and literal members have in common. */
import { quote } from "../../emit/code.js";
import {
  CLASSES,
  labelOf,
  nameNodeOf,
  outermost,
  thisContainer,
  walk,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Lowering } from "../lowering.js";

/** The name of a class or literal, or of the variable that holds it. Empty if there is none. */
export function ownerName({ syntax }: Lowering, owner: Node): string {
  const holder =
    syntax.is(owner, ...CLASSES) && owner.name ? owner : outermost(syntax, owner).parent;
  const isNamed = holder === owner || syntax.is(holder, "VariableDeclaration");
  return isNamed && syntax.is(nameNodeOf(holder), "Identifier") ? labelOf(syntax, holder) : "";
}

/** A member's name in a cycle's message, as a string literal: `"Student.rank"`. */
export function memberLabel(lowering: Lowering, member: Node): string {
  const prefix = ownerName(lowering, member.parent);
  const name = labelOf(lowering.syntax, member);
  return quote(prefix && !name.startsWith("[") ? `${prefix}.${name}` : prefix + name);
}

export function usesSuper({ syntax }: Lowering, member: Node): boolean {
  let found = false;
  walk(syntax, member, (node) => {
    found ||= syntax.is(node, "SuperKeyword") && thisContainer(syntax, node) === member;
    return !found;
  });
  return found;
}
