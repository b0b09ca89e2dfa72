/**
 * Whether code that runs in its turn forces a tagged value before something that the value needs is set.
 *
 *     @lazy total = this.rate * 2;
 *     summary = `total ${this.total}`;   forces `total`, which needs `rate`
 *     rate = 21;
 */
import type ts from "typescript";
import { append } from "../../collections.js";
import {
  CALLS,
  CLASSES,
  type ClassNode,
  constructorOf,
  contains,
  enclosingFunction,
  findAncestor,
  hasModifier,
  isAssignmentTarget,
  isCallee,
  isConditional,
  isFunctionLiteral,
  isParameterProperty,
  isReference,
  isStatic,
  labelOf,
  outermost,
  rootDeclaration,
  runsLater,
  thisContainer,
  unwrap,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import type { WarningContext } from "../warning-context.js";
import { isArrayCallback, timingOf } from "./escape-analysis.js";

/** A variable or member, where it is named. */
interface Use {
  readonly node: Node;
  readonly declaration: Node;
  /** The declaration whose code holds the use, if that code runs only when it is read or called. */
  readonly owner: Node | undefined;
}

export function isForcedEarly(context: WarningContext, name: Node): boolean {
  const { syntax } = context;
  const node =
    syntax.is(name.parent, "PropertyAccessExpression") && name.parent.name === name
      ? name.parent
      : name;
  const start = indexOf(context).byNode.get(node);
  return !!start && isEarly(context, start);
}

/** False if TypeScript is sure to have no error about the order of a tagged value. It needs no types. */
export function mayReadEarly(context: WarningContext): boolean {
  const { syntax, plan, tags } = context;
  return indexOf(context).uses.some((use) => {
    const { node, declaration } = use;
    const isBare =
      syntax.is(declaration, "VariableDeclaration", "PropertyDeclaration") &&
      !declaration.initializer;
    const isInDoubt =
      isBare || node.pos < declaration.end || isParameterProperty(syntax, declaration);
    const isConcerned =
      isInDoubt &&
      (tags.has(declaration) || findAncestor(node, (above) => plan.deferred.has(above)));
    return isConcerned && isEarly(context, use);
  });
}

interface Index {
  readonly uses: readonly Use[];
  readonly byNode: ReadonlyMap<Node, Use>;
  readonly byOwner: ReadonlyMap<Node | undefined, Use[]>;
  /** Only the uses that run the declaration's code. */
  readonly byDeclaration: ReadonlyMap<Node | undefined, Use[]>;
}

const indexOf = (context: WarningContext): Index =>
  context.once(indexUses as (context: Context) => Index);

function indexUses(context: WarningContext): Index {
  const uses = usesIn(context);
  const [byOwner, byDeclaration] = [
    new Map<Node | undefined, Use[]>(),
    new Map<Node | undefined, Use[]>(),
  ];
  for (const use of uses) {
    append(byOwner, use.owner, use);
    if (runsCode(context, use)) append(byDeclaration, use.declaration, use);
  }
  return { uses, byNode: new Map(uses.map((use) => [use.node, use])), byOwner, byDeclaration };
}

function isEarly(context: WarningContext, start: Use): boolean {
  const { syntax } = context;
  const { uses, byOwner, byDeclaration } = indexOf(context);
  const needed = closure(start, (use) =>
    runsCode(context, use) ? byOwner.get(use.declaration) : [],
  );
  const forcing = closure(start, (use) => byDeclaration.get(use.owner));
  // An ordinary name in a deferred argument has a warning of its own.
  const sites = forcing.filter((use) => use !== start || runsCode(context, use));
  return needed.some(
    (need) =>
      !runsCode(context, need) &&
      !isAssignmentTarget(syntax, need.node) &&
      !isGuarded(context, need) &&
      sites.some((site) => comesBefore(context, site.node, need.declaration, uses)),
  );
}

/** A condition may spare the read, and if it does not, the variable's dead zone makes it throw. */
function isGuarded({ syntax }: Context, { node, declaration, owner }: Use): boolean {
  const hasDeadZone =
    syntax.is(declaration, "VariableDeclaration") &&
    !!declaration.initializer &&
    syntax.declarationKeyword(declaration.parent) !== "var" &&
    !hasModifier(syntax, declaration.parent.parent, "ExportKeyword");
  return (
    hasDeadZone &&
    !!owner &&
    findAncestor(
      node,
      (above) => above === owner || !above.parent || isConditional(syntax, above),
    ) !== owner
  );
}

function closure(start: Use, next: (use: Use) => readonly Use[] | undefined): Use[] {
  const found = new Set([start]);
  for (const use of found) for (const other of next(use) ?? []) found.add(other);
  return [...found];
}

function usesIn(context: WarningContext): Use[] {
  const { syntax, nodeIndex } = context;
  const names = nodeIndex.identifiers.filter((node) => isReference(syntax, node));
  return [...names, ...nodeIndex.accesses].flatMap((node) => {
    const declaration = declarationOf(context, node);
    return declaration ? [{ node, declaration, owner: ownerOf(context, node) }] : [];
  });
}

/** Of a variable, or of a member that is reached through `this` or the name of its class or literal. */
function declarationOf(context: Context, node: Node): Node | undefined {
  const { syntax, variables } = context;
  const { is } = syntax;
  if (is(node, "Identifier")) {
    const found = variables.declarationOf(node);
    return found && rootDeclaration(syntax, found);
  }
  if (!is(node, "PropertyAccessExpression")) return undefined;
  const container = is(node.expression, "ThisKeyword") ? thisContainer(syntax, node) : undefined;
  const named = is(node.expression, "Identifier")
    ? variables.declarationOf(node.expression)
    : undefined;
  const holder =
    container?.parent ??
    (is(named, "VariableDeclaration")
      ? named.initializer && unwrap(syntax, named.initializer)
      : named);
  const isNamed = (member: Node): boolean => labelOf(syntax, member) === node.name.text;
  if (is(holder, "ObjectLiteralExpression")) {
    return holder.properties.find(
      (one) => isNamed(one) && (context.tags.has(one) || !is(one, "PropertyAssignment")),
    );
  }
  if (!is(holder, ...CLASSES)) return undefined;
  const onClass = !container || isOfClass(context, container);
  const properties = constructorOf(syntax, holder)?.parameters.filter((one) =>
    isParameterProperty(syntax, one),
  );
  return [...holder.members, ...(properties ?? [])].findLast(
    (member) => isNamed(member) && isStatic(syntax, member) === onClass,
  );
}

const isOfClass = ({ syntax }: Context, member: Node): boolean =>
  isStatic(syntax, member) || syntax.is(member, "ClassStaticBlockDeclaration");

/** Whether `node` runs later than what is around it. */
function isPostponed(context: WarningContext, node: Node): boolean {
  const { syntax, plan } = context;
  const { parent } = node;
  if (plan.deferred.has(node)) {
    return !syntax.is(parent, ...CALLS) || !timingOf(context, node).runsNow;
  }
  if (!runsLater(syntax, node)) return false;
  const runsAtOnce =
    isFunctionLiteral(syntax, parent) &&
    (isCallee(syntax, parent) || isArrayCallback(context, parent));
  return !runsAtOnce;
}

function ownerOf(context: WarningContext, use: Node): Node | undefined {
  const { syntax } = context;
  const owner = findAncestor(use, (node) => !node.parent || isPostponed(context, node))!.parent;
  return owner && isFunctionLiteral(syntax, owner) ? outermost(syntax, owner).parent : owner;
}

/** Whether a use runs the code of what it names. */
function runsCode({ syntax, tags }: Context, { node, declaration }: Use): boolean {
  if (syntax.is(declaration, "Parameter")) return false;
  if (tags.has(declaration) || syntax.is(declaration, "GetAccessor")) return true;
  const { initializer } = declaration as Partial<ts.VariableDeclaration>;
  const isFunction = initializer
    ? isFunctionLiteral(syntax, initializer) && declaration.end <= node.pos
    : syntax.is(declaration, "FunctionDeclaration", "MethodDeclaration");
  return isFunction && isCallee(syntax, node);
}

/** Whether a site runs in the same sequence as a declaration, and before that has its value. */
function comesBefore(
  context: WarningContext,
  site: Node,
  declaration: Node,
  uses: readonly Use[],
): boolean {
  const { syntax, settings, file } = context;
  const { is } = syntax;
  const isMember =
    is(declaration, "PropertyDeclaration") || isParameterProperty(syntax, declaration);
  const home = isMember
    ? findAncestor(declaration, (node) => is(node, ...CLASSES))
    : enclosingFunction(syntax, declaration);
  /** Undefined outside the sequence. A constructor's body runs after all fields. */
  const timeOf = (node: Node): number | undefined => {
    const postponed = findAncestor(node, (above) => !above.parent || isPostponed(context, above))!;
    const frame = postponed.parent as Node | undefined;
    if (context.plan.deferred.has(postponed)) return undefined;
    const isInitializer = is(
      frame,
      "PropertyDeclaration",
      "ClassStaticBlockDeclaration",
      "Constructor",
    );
    if (!isMember) {
      if (frame === home) return node.pos;
      return isInitializer && isOfClass(context, frame) && timeOf(frame.parent) !== undefined
        ? node.pos
        : undefined;
    }
    if (
      !isInitializer ||
      frame.parent !== (home as ClassNode) ||
      isOfClass(context, frame) !== isStatic(syntax, declaration)
    ) {
      return undefined;
    }
    return node.pos + (is(frame, "Constructor") ? file.end : 0);
  };
  const time = timeOf(site);
  if (time === undefined) return false;
  if (is(declaration, "Parameter")) {
    return (
      isMember &&
      settings.target === "es2022" &&
      settings.useDefineForClassFields &&
      time < file.end
    );
  }
  if (!is(declaration, "VariableDeclaration", "PropertyDeclaration") || declaration.initializer) {
    const isHoisted = !is(
      declaration,
      "VariableDeclaration",
      "PropertyDeclaration",
      "ClassDeclaration",
      "EnumDeclaration",
    );
    // A class can be named in its own static initializers.
    return (
      !isHoisted && time < (is(declaration, "ClassDeclaration") ? declaration.pos : declaration.end)
    );
  }
  if (is(declaration.parent.parent, "ForInStatement", "ForOfStatement")) return false;
  const assignments = uses
    .filter((use) => use.declaration === declaration && isAssignmentTarget(syntax, use.node))
    .map(({ node }) => ({ at: timeOf(node), whole: outermost(syntax, node).parent }));
  // One that is made elsewhere may come at any time.
  return (
    assignments.length > 0 &&
    assignments.every(({ at, whole }) => at !== undefined && (time < at || contains(whole, site)))
  );
}
