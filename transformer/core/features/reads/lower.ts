/**
 * Lowers each read of a tagged constant or parameter.
 *
 *     now, total, imported   =>   now$byName(), total$lazy.get(), imported$read(imported)
 *     <X />                  =>   ($Component = X$lazy.get(), <$Component />)
 */
import type ts from "typescript";
import { block, type Code, js, SELF } from "../../emit/code.js";
import { identifierFrom } from "../../emit/names.js";
import {
  ACCESSES,
  isCallee,
  isConstructed,
  labelOf,
  pathFrom,
  rootDeclaration,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import { readConstant } from "../constants/lower.js";
import type { Constant } from "../constants/sites.js";
import { keepDecoratorValid } from "../decorator-syntax.js";
import { inspectedNames } from "../intrinsics/sites.js";
import type { Lowering } from "../lowering.js";
import { makeOptional } from "../optional-chains.js";
import { readRest } from "../parameters/lower-rest.js";
import { parameterState } from "../parameters/lower.js";
import { replaceName } from "../replace-name.js";
import type { Read } from "./sites.js";

export function lowerReads(lowering: Lowering): void {
  const { plan } = lowering;
  const constants = new Map<Node, Constant>(
    plan.sites.constants.map((constant) => [constant.declaration, constant]),
  );
  const inspected = inspectedNames(plan.sites.intrinsics);
  for (const read of plan.sites.reads) {
    if (!inspected.has(read.node)) lowerRead(lowering, read, constants);
  }
}

function lowerRead(lowering: Lowering, read: Read, constants: ReadonlyMap<Node, Constant>): void {
  const { syntax } = lowering;
  const { is } = syntax;
  const { node } = read;
  if (is(node, ...ACCESSES) && syntax.isOptionalChain(node)) {
    // A call around the access would end the chain that it is part of.
    return makeOptional(lowering, node, (module) => lowering.call("view", module));
  }
  const { local } = read;
  if (is(local, "Parameter") && local.dotDotDotToken) {
    const [use, value] = readRest(lowering, node, parameterState(lowering, local, node));
    return replaceValue(lowering, use, value);
  }
  replaceValue(lowering, node, valueOf(lowering, read, constants));
}

/** Puts a call or a parenthesized expression in the place of a name, wherever that may stand. */
export function replaceValue(lowering: Lowering, node: Node, value: Code): void {
  const { syntax } = lowering;
  const { is } = syntax;
  const head = pathFrom(syntax, node);
  replaceName(lowering, node, isConstructed(syntax, node) ? js`(${value})` : value);
  if (is(head.parent, "JsxOpeningElement", "JsxSelfClosingElement")) {
    lowerTagName(lowering, node, head.parent);
  } else keepDecoratorValid(lowering, node);
}

function valueOf(
  lowering: Lowering,
  { node, local }: Read,
  constants: ReadonlyMap<Node, Constant>,
): Code {
  const { syntax, plan } = lowering;
  if (!local) {
    const name = labelOf(syntax, node) || (syntax.is(node, "Identifier") ? node.text : "export");
    // The helper is also where the runtime notes what the name last stood for.
    const helper = lowering.header.helper(
      `${identifierFrom(name)}$read`,
      [],
      (own) =>
        js`function ${own}(value) ${block([js`return ${lowering.call("read", "value", own)};`])}`,
    );
    return js`${helper}(${lowering.imported.get(node) ?? SELF})`;
  }
  if (syntax.is(local, "Parameter")) {
    const state = parameterState(lowering, local, node);
    return js`${state}${plan.tags.get(local)!.kind === "lazy" ? ".get" : ""}()`;
  }
  const value = readConstant(
    lowering,
    constants.get(rootDeclaration(syntax, local))!,
    labelOf(syntax, local),
  );
  // A pattern's names are kept in an object, which must not become `this`.
  return isCallee(syntax, node) && syntax.is(local, "BindingElement") ? js`(0, ${value})` : value;
}

/** A tag name cannot hold a call, so the value goes through a variable. */
function lowerTagName(lowering: Lowering, read: Node, opening: ts.JsxOpeningLikeElement): void {
  const { syntax, rewrites, scopes } = lowering;
  const element = syntax.is(opening, "JsxOpeningElement") ? opening.parent : opening;
  const component = scopes.temporary(element, "$Component");
  rewrites.displace(read, component);
  if (syntax.is(element, "JsxElement")) {
    let closing: Node = element.closingElement.tagName;
    for (
      let name: Node = opening.tagName;
      name !== read;
      name = (name as ts.PropertyAccessExpression).expression
    ) {
      closing = (closing as ts.PropertyAccessExpression).expression ?? closing;
    }
    rewrites.displace(closing, component);
  }
  const inMarkup = syntax.is(element.parent, "JsxElement", "JsxFragment", "JsxAttribute");
  rewrites.wrap(element, (markup) => {
    const value = js`(${component} = ${read}, ${markup})`;
    return inMarkup ? js`{${value}}` : value;
  });
}
