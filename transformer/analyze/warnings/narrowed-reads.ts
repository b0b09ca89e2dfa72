/** TypeScript narrows a `@byName` thing as if two reads agreed. */
import type ts from "typescript";
import { append } from "../../collections.js";
import {
  ACCESSES,
  dottedName,
  findAncestor,
  labelOf,
  operatorOf,
  outermost,
  runsLater,
  unwrap,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Tagged } from "../tags/catalog.js";
import { accessedName, taggedAt } from "../uses/reads.js";
import { isNarrowed, mayBeNarrowed } from "./narrowing.js";
import type { Review } from "./review.js";

export function checkNarrowedReads(review: Review): void {
  const { syntax, checker, report } = review;
  for (const reads of readsByThing(review)) {
    const tested = reads.findIndex(({ node }) => isTested(review, node));
    const later = tested < 0 ? [] : reads.slice(tested + 1);
    if (!later.length) continue;
    const [first, ...types] = checker.typesAt([reads[tested]!, ...later].map(({ node }) => node));
    const declared = checker.typeOf(checker.symbolsAt([nameOf(review, later[0]!.node)])[0]!);
    later.forEach(({ node, declaration }, index) => {
      const type = types[index]!;
      if (isNarrowed(checker, type, declared) && isNarrowed(checker, type, first!)) {
        report(node, "narrowedByName", labelOf(syntax, declaration));
      }
    });
  }
}

type ByNameRead = Tagged & { readonly node: Node };

function nameOf(review: Review, read: Node): Node {
  return review.syntax.is(read, ...ACCESSES) ? accessedName(review, read)![1] : read;
}

/** The reads of each `@byName` constant, parameter and property, in source order. */
function readsByThing(review: Review): ByNameRead[][] {
  const { syntax, checker, catalog, plan, survey, sight } = review;
  const variables = plan.reads.map(({ node }) => node);
  const properties = (sight.properties ? survey.accesses : []).filter((access) =>
    catalog.byNameProperties.has(accessedName(review, access)?.[0] ?? ""),
  );
  const found = [
    ...taggedAt(review, variables),
    ...checker.symbolsAt(properties.map((node) => nameOf(review, node))).map(catalog.find),
  ];
  const things = new Map<Node, ByNameRead[]>();
  const reads = new Map([...variables, ...properties].map((node, index) => [node, found[index]]));
  for (const [node, tagged] of [...reads].sort(([a], [b]) => a.pos - b.pos)) {
    if (tagged?.tag.kind === "byName" && !isSteady(review, tagged.declaration)) {
      append(things, tagged.declaration, { ...tagged, node });
    }
  }
  return [...things.values()].filter(([first]) => mayBeNarrowed(syntax, first!.declaration));
}

/** A rest parameter is one array, and a literal is the same at each read. */
function isSteady({ syntax }: Review, declaration: Node): boolean {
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
function isTested({ syntax }: Review, read: Node): boolean {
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
