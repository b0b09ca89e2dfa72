/** What class members and literal members have in common. */
import { CLASSES, labelOf, nameNodeOf, outermost } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { type Code, quote } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";

/** A member's name in a cycle's message, as a string literal: `"Student.rank"`. */
export function memberLabel({ syntax }: Lowering, member: Node): string {
  const owner = member.parent;
  const holder =
    syntax.is(owner, ...CLASSES) && owner.name ? owner : outermost(syntax, owner).parent;
  const isNamed = holder === owner || syntax.is(holder, "VariableDeclaration");
  const prefix =
    isNamed && syntax.is(nameNodeOf(holder), "Identifier") ? labelOf(syntax, holder) : "";
  const name = labelOf(syntax, member);
  return quote(prefix && !name.startsWith("[") ? `${prefix}.${name}` : prefix + name);
}

export function shareWithProxies(lowering: Lowering, storage: Code): Code {
  return lowering.proxySafe ? lowering.call("shared", storage) : storage;
}
