/** TypeScript narrows a `@byName` value as if two reads agreed. */
import type ts from "typescript";
import { append } from "../../collections.js";
import { isNarrowed, mayBeNarrowed, reliesOnNarrowing } from "../../scope/narrowing.js";
import type { Tagged } from "../../tags/tag-index.js";
import {
  ACCESSES,
  dottedName,
  findAncestor,
  labelOf,
  operatorOf,
  outermost,
  runsLater,
  unwrap,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { WarningContext } from "../warning-context.js";
import { accessedName, taggedAt } from "./find.js";

export function checkNarrowedReads(context: WarningContext): void {
  const { syntax, checker, report } = context;
  for (const reads of readsByDeclaration(context)) {
    const tested = reads.findIndex(({ node }) => isTested(context, node));
    const later = tested < 0 ? [] : reads.slice(tested + 1);
    if (!later.length) continue;
    const [first, ...types] = checker.typesAt([reads[tested]!, ...later].map(({ node }) => node));
    const declared = checker.typeOf(checker.symbolsAt([nameOf(context, later[0]!.node)])[0]!);
    later.forEach(({ node, declaration }, index) => {
      const type = types[index]!;
      const isStale = isNarrowed(checker, type, declared) && isNarrowed(checker, type, first!);
      if (isStale && reliesOnNarrowing(context, node, declared)) {
        report(node, "narrowedByName", labelOf(syntax, declaration));
      }
    });
  }
}

type ByNameRead = Tagged & { readonly node: Node };

function nameOf(context: WarningContext, read: Node): Node {
  return context.syntax.is(read, ...ACCESSES) ? accessedName(context, read)![1] : read;
}

/** The reads of each `@byName` constant, parameter and property, in source order. */
function readsByDeclaration(context: WarningContext): ByNameRead[][] {
  const { syntax, checker, tagIndex, plan, nodeIndex, visibility } = context;
  const variables = plan.sites.reads.map(({ node }) => node);
  const properties = (visibility.properties ? nodeIndex.accesses : []).filter((access) =>
    tagIndex.byNameProperties.has(accessedName(context, access)?.[0] ?? ""),
  );
  const found = [
    ...taggedAt(context, variables),
    ...checker.symbolsAt(properties.map((node) => nameOf(context, node))).map(tagIndex.find),
  ];
  const symbols = new Map<Node, ByNameRead[]>();
  const reads = new Map([...variables, ...properties].map((node, index) => [node, found[index]]));
  for (const [node, tagged] of [...reads].sort(([a], [b]) => a.pos - b.pos)) {
    if (tagged?.tag.kind === "byName" && !isSteady(context, tagged.declaration)) {
      append(symbols, tagged.declaration, { ...tagged, node });
    }
  }
  return [...symbols.values()].filter(([first]) => mayBeNarrowed(syntax, first!.declaration));
}

/** A rest parameter is one array, and a literal is the same at each read. */
function isSteady({ syntax }: WarningContext, declaration: Node): boolean {
  if (syntax.is(declaration, "Parameter")) return !!declaration.dotDotDotToken;
  const { initializer } = declaration as ts.VariableDeclaration;
  return (
    !!initializer &&
    syntax.is(
      unwrap(syntax, initializer),
      "StringLiteral",
      "NumericLiteral",
      "TrueKeyword",
      "FalseKeyword",
    )
  );
}

/** Whether a read stands in a condition, or is given to a function that may assert something of it. */
function isTested({ syntax }: WarningContext, read: Node): boolean {
  const { is } = syntax;
  const found = findAncestor(outermost(syntax, read), (node) => {
    const { parent } = node;
    if (is(parent, "BinaryExpression") && parent.left === node) {
      if (
        /^(?:AmpersandAmpersand|BarBar|QuestionQuestion)Token$/.test(operatorOf(syntax, parent)!)
      ) {
        return true;
      }
    }
    return (
      syntax.isStatement(node) ||
      runsLater(syntax, node) ||
      (is(parent, "ConditionalExpression", "ForStatement") && parent.condition === node) ||
      (is(parent, "IfStatement", "WhileStatement", "SwitchStatement", "CaseClause") &&
        parent.expression === node) ||
      (is(parent, "CallExpression") &&
        /assert|invariant|ensure/i.test(dottedName(syntax, parent.expression) ?? "")) ||
      // `const isSet = x !== undefined` narrows `x` where it is tested.
      is(parent, "VariableDeclaration")
    );
  })!;
  return !syntax.isStatement(found) && !runsLater(syntax, found);
}
