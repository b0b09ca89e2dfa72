/** Finds the callees that resolve statically to a tagged function of the same file. */
import {
  CLASSES,
  findAncestor,
  hasModifier,
  isDecorated,
  labelOf,
  nameNodeOf,
  outermost,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { planFunctions } from "../parameters/find.js";
import type { TaggedFunction } from "../parameters/sites.js";

/** Each use of a tagged `#private` method. Decorated ones are marked as other methods are. */
export function findPrivateMethods(context: Context): Map<Node, TaggedFunction> {
  const { syntax, nodeIndex } = context;
  const functions = context.once(planFunctions);
  const methods = [...functions.keys()].filter(
    (node) => syntax.is(nameNodeOf(node), "PrivateIdentifier") && !isDecorated(syntax, node),
  );
  const names = new Set(methods.map((method) => labelOf(syntax, method)));
  const found = new Map<Node, TaggedFunction>();
  for (const access of names.size ? nodeIndex.accesses : []) {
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
export function holderOf(context: Context, node: Node): Node | undefined {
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
export function findStaticCallees(context: Context): Map<Node, TaggedFunction> {
  const functions = context.once(planFunctions);
  const found = new Map<Node, TaggedFunction>();
  for (const [node, planned] of functions) {
    const holder = holderOf(context, node);
    for (const name of holder ? context.variables.referencesTo(holder) : []) {
      found.set(name, planned);
    }
  }
  return found;
}
