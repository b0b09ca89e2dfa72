/** Functions that have tagged parameters: how they can be called, and what their bodies may not do. */
import type ts from "typescript";
import { agree, patternOf } from "../../tags/patterns.js";
import {
  boundNames,
  contains,
  countDirectives,
  type FunctionNode,
  FUNCTIONS,
  heritageOf,
  implementationOf,
  isDecorated,
  isReference,
  labelOf,
  nameNodeOf,
  parametersOf,
  STATEMENT_LISTS,
  suspends,
  thisContainer,
  walk,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { findUses, type Uses } from "../reads/find.js";
import { findLateFields, isSeenEarly } from "./late-fields.js";
import type { TaggedFunction } from "./sites.js";

export function planFunctions(context: Context): Map<Node, TaggedFunction> {
  const uses = context.once(findUses);
  const { syntax, tagIndex, tags } = context;
  const early = findEarlyReads(context, uses);
  const functions = new Map<Node, TaggedFunction>();
  for (const { parent: node } of [...tags.keys()].filter((tagged) =>
    syntax.is(tagged, "Parameter"),
  )) {
    if (!syntax.is(node, ...FUNCTIONS) || !node.body || functions.has(node)) continue;
    const pattern = patternOf(syntax, tagIndex, node);
    const readEarly = new Set(
      parametersOf(syntax, node).filter((parameter) => early.has(parameter)),
    );
    functions.set(node, {
      node,
      pattern,
      direct: !readEarly.size && canTakeBareThunks(context, node),
      nonEscaping: false,
      hidesUndefined: context.variables.isDeclaredAnywhere("undefined"),
      early: readEarly,
      shadows: checkBodyScope(context, node),
      lateFields: syntax.is(node, "Constructor") ? findLateFields(context, node) : [],
      isSeenEarly: syntax.is(node, "Constructor") && isSeenEarly(context, node),
    });
    if (syntax.is(node, "FunctionDeclaration") && !syntax.is(node.parent, ...STATEMENT_LISTS)) {
      context.report(
        node,
        "unsupported",
        "A function declaration outside a block",
        "Put braces around it",
      );
    }
  }
  checkArgumentsObject(context, functions);
  checkOverloads(context);
  return functions;
}

function findEarlyReads({ syntax, tags }: Context, uses: Uses): Set<Node> {
  const early = new Set<Node>();
  const readers = [...uses.values()].flatMap(({ node, local }) => {
    if (!syntax.is(local, "Parameter")) return [];
    const reader = local.parent.parameters.find((parameter) => contains(parameter, node));
    return reader ? [{ reader, local }] : [];
  });
  // From the last, because the default of a parameter that is read early may run early itself.
  for (const { reader, local } of readers.sort((a, b) => b.reader.pos - a.reader.pos)) {
    if (!tags.has(reader) || early.has(reader)) early.add(local);
  }
  return early;
}

function canTakeBareThunks(context: Context, node: FunctionNode): boolean {
  const { syntax, file, tags } = context;
  const { is } = syntax;
  const last = node.parameters.at(-1)!;
  // A suspended frame keeps its arguments. A box can be emptied, but a bare thunk would never be let go.
  if (
    suspends(syntax, node) &&
    node.parameters.some((parameter) => tags.get(parameter)?.kind === "lazy")
  ) {
    return false;
  }
  // Decorators, and the metadata that they get, would see the extra parameter.
  const parts = [is(node, "Constructor") ? node.parent : node, ...node.parameters];
  if (parts.some((part) => isDecorated(syntax, part))) return false;
  // The marker comes first in a rest parameter, where a pattern would take it apart.
  if (last.dotDotDotToken) return is(last.name, "Identifier") && !isReadByParameters(context, last);
  // "use strict" is a syntax error beside a default.
  if (is(node.body, "Block") && countDirectives(syntax, node.body)) return false;
  // `x => …` has no parentheses to put it in.
  return (
    node.parameters.pos > syntax.spanOf(node).start && file.text[node.parameters.pos - 1] === "("
  );
}

function isReadByParameters({ variables }: Context, rest: ts.ParameterDeclaration): boolean {
  return variables.referencesTo(rest).some(({ pos }) => pos < rest.pos);
}

/** Tagged parameters and their defaults move into the body, where its own declarations could clash. */
function checkBodyScope(context: Context, node: FunctionNode): boolean {
  const { syntax, tags, report } = context;
  const { is } = syntax;
  const { body } = node;
  if (!is(body, "Block")) return false;
  const tagged = parametersOf(syntax, node).filter((parameter) => tags.has(parameter));
  const inDefaults = new Set<string>();
  for (const { initializer } of tagged) {
    if (!initializer) continue;
    walk(syntax, initializer, (part) => {
      if (is(part, "Identifier") && isReference(syntax, part)) inDefaults.add(part.text);
    });
  }

  let shadows = false;
  const isDerived =
    is(node, "Constructor") && heritageOf(syntax, node.parent, "ExtendsKeyword").length > 0;
  const declare = (name: ts.Identifier, blockScoped: boolean): void => {
    const parameter = tagged.find((candidate) => labelOf(syntax, candidate) === name.text);
    if (parameter) report(name, "assignment", name.text, `@${tags.get(parameter)!.kind}`);
    else if (!inDefaults.has(name.text)) return;
    else if (blockScoped && !isDerived) shadows = true;
    else {
      report(
        name,
        "unsupported",
        `A deferred default that uses an outer '${name.text}'`,
        "Rename this declaration",
      );
    }
  };
  walk(syntax, body, (part) => {
    if (is(part, "VariableDeclarationList")) {
      const isVar = syntax.declarationKeyword(part) === "var";
      const isTopLevel = is(part.parent, "VariableStatement") && part.parent.parent === body;
      if (!isVar && !isTopLevel) return false;
      for (const { name } of part.declarations) {
        boundNames(syntax, name).forEach((bound) => declare(bound, !isVar));
      }
      return false;
    }
    if (
      is(part, "FunctionDeclaration", "ClassDeclaration", "EnumDeclaration") &&
      part.parent === body &&
      part.name
    ) {
      declare(part.name, true);
    }
    return !is(part, ...FUNCTIONS, "ClassStaticBlockDeclaration");
  });
  return shadows;
}

function checkArgumentsObject(
  { syntax, nodeIndex, report }: Context,
  functions: Map<Node, TaggedFunction>,
): void {
  if (!functions.size) return;
  for (const node of nodeIndex.identifiers) {
    if (node.text !== "arguments" || !isReference(syntax, node)) continue;
    if (functions.has(thisContainer(syntax, node)!)) report(node, "argumentsObject");
  }
}

function checkOverloads({ syntax, tagIndex, nodeIndex, tags, report }: Context): void {
  if (!tags.size) return;
  for (const overload of nodeIndex.overloads) {
    const implementation = implementationOf(syntax, overload);
    if (
      implementation &&
      !agree(patternOf(syntax, tagIndex, overload), patternOf(syntax, tagIndex, implementation))
    ) {
      report(nameNodeOf(overload) ?? overload, "overloadMismatch");
    }
  }
}
