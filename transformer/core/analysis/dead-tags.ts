/** Lazy imports and constants that their own module reads while it loads, whatever happens. */
import type { Plan } from "../features/plan.js";
import type { Syntax } from "../typescript/syntax.js";
import {
  boundNames,
  enclosingFunction,
  isConditional,
  rootDeclaration,
} from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";
import { withoutSuppressed } from "./suppression-comments.js";

export interface DeadTag {
  /** The import's specifier, or the constant's name. */
  readonly name: string;
  readonly declaration: Node;
  readonly read: Node;
}

export function findDeadTags(syntax: Syntax, { file, sites, deferred }: Plan): DeadTag[] {
  const skipped = new Set<Node>(sites.loggerCalls.flatMap(({ node }) => [...node.arguments]));
  const isSure = (read: Node): boolean => {
    for (let node = read; node !== file; node = node.parent) {
      if (deferred.has(node) || skipped.has(node) || isConditional(syntax, node)) return false;
    }
    return !enclosingFunction(syntax, read);
  };
  const sureReads = new Map<Node, Node>();
  for (const { node, local } of sites.reads.toReversed()) {
    if (local && isSure(node)) sureReads.set(rootDeclaration(syntax, local), node);
  }
  const imports = sites.imports.map(({ statement, specifier, reads }) => ({
    name: specifier,
    declaration: statement,
    read: reads.map(({ node }) => node).find(isSure),
  }));
  const constants = sites.constants
    .filter(
      ({ tag, statement }) =>
        tag.kind === "lazy" && !tag.options.length && statement.parent === file,
    )
    .map(({ declaration }) => ({
      name: boundNames(syntax, declaration.name)
        .map(({ text }) => text)
        .join(", "),
      declaration,
      read: sureReads.get(declaration),
    }));
  // A constant that is read above its line needs its tag for that.
  const late = constants.filter(({ declaration, read }) => read && read.pos > declaration.pos);
  const dead = [...imports, ...late].flatMap(({ read, ...one }) =>
    // A note has no number.
    read ? [{ ...one, read, start: syntax.spanOf(one.declaration).start, code: 0 }] : [],
  );
  return withoutSuppressed({ syntax, file }, dead);
}
