/** Which of TypeScript's own errors a tag makes false. They are dropped there and nowhere else. */
import {
  CLASSES,
  contains,
  findAncestor,
  heritageOf,
  isAssignmentTarget,
  nameNodeOf,
  walk,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { overriddenDeclaration } from "../members/check-inheritance.js";
import type { Plan } from "../plan.js";
import type { WarningContext } from "../warning-context.js";
import { isForcedEarly } from "./early-reads.js";

type Rule = (context: WarningContext, plan: Plan, name: Node) => boolean;

function declarationsAt({ checker }: Context, name: Node): Node[] {
  const [symbol] = checker.symbolsAt([name]);
  return symbol ? checker.declarationsOf(symbol) : [];
}

/** The use is in a deferred expression, and what it names is declared outside that expression. */
const isPostponed: Rule = (context, plan, name) => {
  const expression = findAncestor(name, (node) => plan.deferred.has(node));
  if (!expression) return false;
  return !declarationsAt(context, name).some(
    (declaration) => declaration.getSourceFile() === plan.file && contains(expression, declaration),
  );
};

const isOrderFree: Rule = (context, plan, name) =>
  plan.sites.reads.some(({ node }) => node === name || nameNodeOf(node) === name) ||
  isPostponed(context, plan, name);

/** Waiting helps only if something does give the variable a value. */
const isAssignedInTime: Rule = (context, plan, name) => {
  const { syntax, nodeIndex } = context;
  if (!isOrderFree(context, plan, name)) return false;
  const isBare = (node: Node): boolean =>
    syntax.is(node, "VariableDeclaration") && !node.initializer;
  return (
    !declarationsAt(context, name).every(isBare) ||
    nodeIndex.identifiers.some(
      (node) => node.text === syntax.textOf(name) && isAssignmentTarget(syntax, node),
    )
  );
};

const namesTaggedField: Rule = (context, _, name) =>
  declarationsAt(context, name).some((declaration) => context.tagIndex.tagOf(declaration));

const isInitializedInTime: Rule = (context, plan, name) =>
  isPostponed(context, plan, name) ||
  // A parameter property is still set after native fields, tagged or not.
  declarationsAt(context, name).some(
    (node) => context.tagIndex.tagOf(node) && !context.syntax.is(node, "Parameter"),
  );

const declaresTaggedField: Rule = ({ tagIndex }, _, name) =>
  tagIndex.tagOf(name.parent) !== undefined;

const overridesTaggedField: Rule = (context, _, name) => {
  const owner = name.parent.parent;
  const [base] = context.syntax.is(owner, ...CLASSES)
    ? heritageOf(context.syntax, owner, "ExtendsKeyword")
    : [];
  const inherited = base && overriddenDeclaration(context, name.parent, base);
  return inherited !== undefined && context.tagIndex.tagOf(inherited) !== undefined;
};

/** For these, the tag helps only if nothing forces the value before what it needs is there. */
const ORDER_RULES: ReadonlyMap<number, Rule> = new Map([
  [2448, isOrderFree], // A block-scoped variable is used before its declaration.
  [2449, isPostponed], // So is a class.
  [2450, isPostponed], // So is an enum.
  [2454, isAssignedInTime], // A variable is used before it is assigned.
  [2729, isInitializedInTime], // A property is used before its initialization.
]);

const RULES: ReadonlyMap<number, Rule> = new Map([
  ...ORDER_RULES,
  [2610, declaresTaggedField], // A property overrides an accessor.
  [2611, overridesTaggedField], // An accessor overrides a property.
  [2855, namesTaggedField], // A field is read through `super`.
]);

export function mayDrop(code: number): boolean {
  return RULES.has(code);
}

export function isFalseError(context: WarningContext, code: number, start: number): boolean {
  const name = nameAt(context, start);
  if (!name || !RULES.get(code)!(context, context.plan, name)) return false;
  return !ORDER_RULES.has(code) || !isForcedEarly(context, name);
}

/** An error that the tag would make false, if the value were not forced too early. */
export function isKeptAsEarly(context: WarningContext, code: number, start: number): boolean {
  const name = ORDER_RULES.has(code) && nameAt(context, start);
  return !!name && RULES.get(code)!(context, context.plan, name) && isForcedEarly(context, name);
}

function nameAt({ syntax, file }: Context, start: number): Node | undefined {
  let name: Node | undefined;
  walk(syntax, file, (node) => {
    if (name || start < node.pos || start >= node.end) return false;
    const isName = syntax.is(
      node,
      "Identifier",
      "PrivateIdentifier",
      "StringLiteral",
      "NumericLiteral",
      "ComputedPropertyName",
    );
    if (isName && syntax.spanOf(node).start === start) name = node;
    return true;
  });
  return name;
}
