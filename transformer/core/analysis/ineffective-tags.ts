/** Tags that cannot act, or that were not meant as tags. */
import type ts from "typescript";
import type { WarningContext } from "../features/warning-context.js";
import { everyTag } from "../tags/file-tags.js";
import { agree, defers, defersAny, patternOf, tagListOf } from "../tags/patterns.js";
import {
  calleeOf,
  CALLS,
  findAncestor,
  type FunctionNode,
  isConditional,
  labelOf,
  nameNodeOf,
  parametersOf,
  runsLater,
  staticName,
  walk,
} from "../typescript/tree.js";
import type { Node, Type } from "../typescript/types.js";

export function checkSentences({ tagIndex, file, report }: WarningContext): void {
  const starts = new Set<number>();
  for (const { span, kind, inSentence } of everyTag(tagIndex.tagsIn(file)).values()) {
    if (inSentence && !starts.has(span.start)) report(span, "tagInSentence", `@${kind}`);
    starts.add(span.start);
  }
}

/** An argument is deferred only where the function and the type that it is called through agree. */
export function checkContextualTypes(context: WarningContext): void {
  const { syntax, checker, tagIndex, signatures, nodeIndex, report } = context;
  if (!tagIndex.hasParameters) return;
  const literals = nodeIndex.functionLiterals.filter(
    (node) => parametersOf(syntax, node).length && mayBeGivenTags(context, node),
  );
  const types = checker.contextualTypesAt(
    literals.map((node) => (syntax.is(node, "MethodDeclaration") ? node.parent : node)),
  );
  const expected = literals.map((node, index) => expectedOf(context, node, types[index]));
  signatures.of(expected.flat(), "call");
  literals.forEach((node, index) => {
    const own = patternOf(syntax, tagIndex, node);
    const patterns = signatures.of(expected[index]!, "call").map(({ pattern }) => pattern);
    if (![own, ...patterns].some((pattern) => defersAny(pattern))) return;
    const models = checker
      .signaturesOf(expected[index]!, "call")
      .flat(2)
      .flatMap((signature) => checker.declarationOf(signature) ?? []);
    const declared = models.map((declaration) => patternOf(syntax, tagIndex, declaration));
    if (!declared.length || declared.some((pattern) => agree(own, pattern))) return;
    if (defersAny(own) && keepsOwnType(context, node)) return;
    const parameters = parametersOf(syntax, node);
    const unlike = parameters.filter(
      ({ dotDotDotToken }, at) =>
        defers(own, at) !== (dotDotDotToken ? defersAny : defers)(declared[0]!, at),
    );
    if (!defersAny(own) && unlike.every((one) => takesValueAtOnce(context, node, one))) return;
    const differing = unlike[0] ?? parameters.at(-1)!;
    const tags = models.length === 1 ? tagListOf(syntax, tagIndex, models[0]!) : "";
    report(differing.name, "contextMismatch", labelOf(syntax, differing), tags);
  });
}

/** A mock has no use for a tag: it drops its argument on purpose, or uses its value before anything else happens. */
function takesValueAtOnce(
  context: WarningContext,
  owner: FunctionNode,
  parameter: ts.ParameterDeclaration,
): boolean {
  const { syntax, variables, plan } = context;
  const { is } = syntax;
  if (!is(parameter.name, "Identifier")) return true;
  const statements = is(owner.body, "Block") ? [...owner.body.statements] : [owner.body!];
  const reads = variables.referencesTo(parameter);
  if (!reads.length) return !statements.length || parameter.name.text.startsWith("_");
  if (parameter.dotDotDotToken && reads.some((read) => isSpreadIntoTags(context, read))) {
    return false;
  }
  let isFirst = true;
  for (const earlier of statements.filter(({ end }) => end <= reads.at(-1)!.pos)) {
    walk(
      syntax,
      earlier,
      (node) => void (isFirst &&= !is(node, ...CALLS, "ReturnStatement", "ThrowStatement")),
    );
  }
  const handedOn = new Set(
    plan.sites.calls.flatMap((call) =>
      call.arguments.flatMap(({ node, mode }) => (mode === "value" ? [] : [node])),
    ),
  );
  const mayWait = (node: Node): boolean =>
    isConditional(syntax, node) || runsLater(syntax, node) || handedOn.has(node);
  const isUsed = (read: Node): boolean =>
    findAncestor(read, (node) => node === owner.body || mayWait(node)) === owner.body &&
    !is(read.parent, "ExpressionStatement", "VoidExpression");
  return isFirst && reads.every(isUsed);
}

/** `f(...all)` or `f.apply(self, all)`, where `f` has a tagged parameter. */
function isSpreadIntoTags({ syntax, checker, signatures }: WarningContext, read: Node): boolean {
  const call = syntax.is(read.parent, "SpreadElement") ? read.parent.parent : read.parent;
  if (!syntax.is(call, "CallExpression")) return false;
  const callee = calleeOf(syntax, call);
  const isApplied = syntax.is(callee, "PropertyAccessExpression") && callee.name.text === "apply";
  const types = checker.typesAt([isApplied ? callee.expression : callee]);
  return signatures.of(types, "call").some(({ pattern }) => defersAny(pattern));
}

/** Whether what a function is stored in may have a type with tags, to judge by names. */
function mayBeGivenTags(context: WarningContext, literal: Node): boolean {
  const { syntax, visibility } = context;
  if (visibility.everything) return true;
  const store = findAncestor(literal, (node) => syntax.is(node, "VariableDeclaration"));
  return syntax.is(store, "VariableDeclaration") && !!store.type && visibility.bindings.has(store);
}

function expectedOf(
  { syntax, checker }: WarningContext,
  node: FunctionNode,
  type: Type | undefined,
): Type[] {
  if (!type || !syntax.is(node, "MethodDeclaration")) return type ? [type] : [];
  const name = staticName(syntax, node.name);
  return checker.alternativesOf(type).flatMap((member) => {
    const property = name === undefined ? undefined : checker.propertyOf(member, name);
    return property ? [checker.typeOf(property)] : [];
  });
}

/** `satisfies`, and the left side of `??`, lend a type without hiding the function's own. */
function keepsOwnType({ syntax }: WarningContext, literal: Node): boolean {
  const { is } = syntax;
  const { parent } = findAncestor(
    literal,
    ({ parent: outer }) =>
      !is(
        outer,
        "ParenthesizedExpression",
        "ConditionalExpression",
        "PropertyAssignment",
        "ObjectLiteralExpression",
        "ArrayLiteralExpression",
      ) && !(is(outer, "BinaryExpression") && !syntax.isAssignmentOperator(outer.operatorToken)),
  )!;
  return (
    is(parent, "SatisfiesExpression") ||
    (is(parent, "VariableDeclaration", "PropertyDeclaration") && !parent.type)
  );
}

/** Declaring a tag on a package's function changes the calls, but not the function. */
export function checkAugmentations(context: WarningContext): void {
  const { syntax, checker, tagIndex, tags, report } = context;
  const { is } = syntax;
  const isUncompiled = (node: Node): boolean =>
    context.isForeign(node) && !tagIndex.tagsIn(node.getSourceFile()).tags.size;
  const seen = new Set<Node>();
  for (const [parameter, { span }] of tags) {
    if (!is(parameter, "Parameter")) continue;
    const { parent } = parameter;
    const member = is(parent, "FunctionType") ? parent.parent : parent;
    const owner = member.parent;
    if (seen.has(member)) continue;
    seen.add(member);
    const name = nameNodeOf(is(member, "CallSignature") ? owner : member);
    const isMergeable =
      is(owner, "InterfaceDeclaration") ||
      (is(member, "FunctionDeclaration") &&
        !member.body &&
        (is(owner, "ModuleBlock") || !context.isModule));
    // An interface of a module is its own, unless that block augments something.
    if (context.isModule && is(owner.parent, "SourceFile")) continue;
    if (!name || !isMergeable) continue;
    if (declarationsBehind(member, name).some(isUncompiled)) {
      report(span, "foreignAugmentation", syntax.textOf(name));
    }
  }

  /** The member's other declarations, and those that a foreign interface inherits under its name. */
  function declarationsBehind(member: Node, name: Node): Node[] {
    const declarationsOf = (node: Node): Node[] =>
      checker.symbolsAt([node]).flatMap((symbol) => (symbol ? checker.declarationsOf(symbol) : []));
    const own = declarationsOf(name);
    if (!is(member.parent, "InterfaceDeclaration")) return own;
    const bases = declarationsOf(member.parent.name)
      .filter(isUncompiled)
      .flatMap((other) => [...((other as ts.InterfaceDeclaration).heritageClauses ?? [])])
      .flatMap((clause) => [...clause.types]);
    const inherited = checker
      .typesAt(bases)
      .flatMap((type) => checker.propertyOf(type, labelOf(syntax, member)) ?? []);
    return [...own, ...inherited.flatMap((symbol) => checker.declarationsOf(symbol))];
  }
}
