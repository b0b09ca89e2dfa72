/**
 * Lowers the runtime functions that need a lazy value's state, not the value.
 *
 *     isInitialized(x)   =>   x$lazy.isInitialized()
 *     reset(o.x)         =>   memberState(o, "x").reset()
 *     assertCompiled();  =>
 */
import { type Code, js, quote } from "../../emit/code.js";
import {
  ACCESSES,
  type AccessNode,
  rootDeclaration,
  STATEMENT_LISTS,
} from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";
import { privateState } from "../members/lower.js";
import { parameterState } from "../parameters/lower.js";
import type { Intrinsic, Subject } from "./sites.js";

export function lowerIntrinsic(lowering: Lowering, call: Intrinsic): void {
  const { syntax, rewrites } = lowering;
  const { parent } = call.node;
  if (call.name !== "assertCompiled") {
    rewrites.replace(call.node, js`${stateOf(lowering, call.subject)}.${call.name}()`);
  } else if (
    syntax.is(parent, "ExpressionStatement") &&
    syntax.is(parent.parent, ...STATEMENT_LISTS)
  ) {
    rewrites.displace(parent);
  } else rewrites.replace(call.node, "(void 0)");
}

function keyOf({ syntax }: Lowering, access: AccessNode): Code {
  return syntax.is(access, "ElementAccessExpression")
    ? js`(${access.argumentExpression})`
    : quote(access.name.text);
}

function stateOf(lowering: Lowering, subject: Subject): Code {
  const { syntax } = lowering;
  if (subject.kind === "namespace") {
    return lowering.call("memberState", subject.namespace, quote(subject.name));
  }
  if (subject.kind === "function") return lowering.call("functionState", subject.node);
  if (subject.kind === "binding") {
    const { node, local } = subject.read;
    if (syntax.is(node, ...ACCESSES)) {
      return lowering.call("exportState", node.expression, keyOf(lowering, node));
    }
    if (!local) return lowering.call("exportState", lowering.call("inspect", js`() => ${node}`));
    return syntax.is(local, "Parameter")
      ? parameterState(lowering, local, node)
      : lowering.states.get(rootDeclaration(syntax, local))!;
  }
  const { access } = subject;
  return syntax.is(access, "PropertyAccessExpression") &&
    syntax.is(access.name, "PrivateIdentifier")
    ? privateState(lowering, access)
    : lowering.call("memberState", access.expression, keyOf(lowering, access));
}
