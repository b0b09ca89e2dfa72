/** Finds the callees that are beyond doubt, and the functions that nothing else can reach. */
import {
  calleeOf,
  CLASSES,
  findAncestor,
  hasModifier,
  isDecorated,
  labelOf,
  nameNodeOf,
  outermost,
  unwrap,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Context } from "../context.js";
import { hasRest } from "../patterns.js";
import type { Call, TaggedFunction } from "../plan.js";
import { jsxFactoriesOf } from "./implicit-reads.js";

type Functions = ReadonlyMap<Node, TaggedFunction>;

/** Each use of a tagged `#private` method. Decorated ones are marked as other methods are. */
export function findPrivateMethods(
  { syntax, survey }: Context,
  functions: Functions,
): Map<Node, TaggedFunction> {
  const methods = [...functions.keys()].filter(
    (node) => syntax.is(nameNodeOf(node), "PrivateIdentifier") && !isDecorated(syntax, node),
  );
  const names = new Set(methods.map((method) => labelOf(syntax, method)));
  const found = new Map<Node, TaggedFunction>();
  for (const access of names.size ? survey.accesses : []) {
    const name = labelOf(syntax, access);
    if (!names.has(name)) continue;
    // A private name belongs to the nearest class that declares it.
    const declares = (member: Node): boolean => labelOf(syntax, member) === name;
    const owner = findAncestor(
      access,
      (node) => syntax.is(node, ...CLASSES) && node.members.some(declares),
    );
    const method = methods.find((node) => node.parent === owner && declares(node));
    if (method) found.set(access, functions.get(method)!);
  }
  return found;
}

/** The declaration that names a function, if nothing can reassign it, spy on it or mock it. */
function holderOf(context: Context, node: Node): Node | undefined {
  const { syntax, variables, isModule } = context;
  const { is } = syntax;
  const { parent } = outermost(syntax, node);
  const isConstant =
    is(parent, "VariableDeclaration") &&
    is(parent.name, "Identifier") &&
    is(parent.parent.parent, "VariableStatement") &&
    syntax.declarationKeyword(parent.parent) === "const" &&
    // CommonJS reads an exported constant from `exports`, where a spy can replace it.
    !hasModifier(syntax, parent.parent.parent, "ExportKeyword");
  const holder = is(node, "FunctionDeclaration") && node.name ? node : isConstant && parent;
  if (!holder || (is(variables.scopeOf(holder), "SourceFile") && !isModule)) return undefined;
  // The other blocks of a namespace read its exports from the namespace's object.
  if (is(holder.parent, "ModuleBlock") && hasModifier(syntax, holder, "ExportKeyword")) {
    return undefined;
  }
  return variables.isDeclaredOnce(holder) && !variables.assignmentsTo(holder).length
    ? holder
    : undefined;
}

/** The names that are sure to refer to a tagged function of this file. */
export function findFixedCallees(
  context: Context,
  functions: Functions,
): Map<Node, TaggedFunction> {
  const found = new Map<Node, TaggedFunction>();
  for (const [node, planned] of functions) {
    const holder = holderOf(context, node);
    for (const name of holder ? context.variables.referencesTo(holder) : []) {
      found.set(name, planned);
    }
  }
  return found;
}

/** The functions whose every use is a direct call that gives all their tagged parameters. */
export function findSealed(
  context: Context,
  functions: Functions,
  calls: readonly Call[],
): Set<Node> {
  const { syntax, survey, variables } = context;
  if (!functions.size || survey.identifiers.some(({ text }) => text === "eval")) return new Set();
  const outside = new Set([...survey.exported.map(({ text }) => text), ...jsxFactoriesOf(context)]);
  const complete = new Set(
    calls
      .filter(
        ({ certain, passing, pattern, offset, arguments: { length } }) =>
          certain?.pattern === pattern &&
          passing === "direct" &&
          length + offset > pattern.lastIndexOf("d"),
      )
      .map(({ node }) => unwrap(syntax, calleeOf(syntax, node))),
  );
  const isSealed = ({ node, direct, pattern }: TaggedFunction): boolean => {
    const holder = direct && !hasRest(pattern) && holderOf(context, node);
    return (
      !!holder &&
      !(holder !== node && nameNodeOf(node)) &&
      !hasModifier(syntax, holder, "ExportKeyword") &&
      !outside.has(labelOf(syntax, holder)) &&
      variables.referencesTo(holder).every((name) => complete.has(name))
    );
  };
  return new Set([...functions.values()].filter(isSealed).map(({ node }) => node));
}
