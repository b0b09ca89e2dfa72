/** Finds the tagged members, of classes and of object literals, that have code. */
import { everyTag } from "../../tags/file-tags.js";
import { isAmbient } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";

export function findMembers({ syntax, tagIndex, file }: Context): Node[] {
  const hasCode = (node: Node): boolean =>
    syntax.is(node, "GetAccessor", "MethodDeclaration")
      ? node.body !== undefined
      : syntax.is(node, "PropertyDeclaration", "PropertyAssignment") &&
        !!node.initializer &&
        !isAmbient(syntax, node);
  return [...everyTag(tagIndex.tagsIn(file)).keys()].filter(hasCode).sort((a, b) => a.pos - b.pos);
}
