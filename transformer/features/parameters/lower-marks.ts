/**
 * Marks each function that has tagged parameters, so that callers can tell it from a plain one.
 *
 *     function f(@byName m) {}       =>   mark(f, "d", 2); function f(…) {}
 *     (@byName m) => …               =>   mark((…) => …, "d", 2)
 *     class C { m(@byName m) {} }    =>   class C { static { markMethod(this.prototype, "m", "d", 2); } … }
 *
 * A function that has no use for `this` gets `markFree(f, "d")`, so that callers may leave that out.
 * The mark of a declaration is a plain statement: bundlers drop a pure one even if `f` is used.
 */
import type ts from "typescript";
import { isJavaScriptName } from "../../compiler/text.js";
import {
  CLASSES,
  isConstructed,
  isStatic,
  labelOf,
  modifiersOf,
  outermost,
} from "../../compiler/tree.js";
import { js, PURE, quote } from "../../emit/code.js";
import { lowerLiteralMethod } from "../literals/lower.js";
import type { Lowering } from "../lowering.js";
import { markArguments, marked } from "./mark-call.js";
import type { TaggedFunction } from "./sites.js";

export function lowerMark(lowering: Lowering, planned: TaggedFunction): void {
  const { syntax, rewrites, classes } = lowering;
  const { node } = planned;
  if (planned.nonEscaping) return;
  if (syntax.is(node, "FunctionDeclaration")) markDeclaration(lowering, node, planned);
  else if (syntax.is(node, "Constructor")) {
    classes.addStep(node.parent, (self) => marked(lowering, planned, self));
  } else if (syntax.is(node, "MethodDeclaration")) markMethod(lowering, node, planned);
  else {
    // `@__PURE__` only where the result is bound: before a callee, it would apply to the outer call.
    const isBound = syntax.is(outermost(syntax, node).parent, "VariableDeclaration");
    const isBare = isConstructed(syntax, node);
    rewrites.wrap(node, (value) => {
      const code = js`${isBound ? PURE : ""}${marked(lowering, planned, value)}`;
      return isBare ? js`(${code})` : code;
    });
  }
}

export function lowerInheritedConstructors(lowering: Lowering): void {
  for (const subclass of lowering.plan.sites.inheritedConstructors) {
    lowering.classes.addStep(subclass, (self) => lowering.call("inherit", self));
  }
}

function markDeclaration(
  lowering: Lowering,
  node: ts.FunctionDeclaration,
  planned: TaggedFunction,
): void {
  const { syntax, names, rewrites, scopes } = lowering;
  const mark = (value: string, name?: string): void =>
    scopes.prepend(node.parent, js`${marked(lowering, planned, value, name)};`);
  if (!node.name) {
    const name = names.stable("$default");
    rewrites.insert("inside", node, name);
    return mark(name, quote("default"));
  }
  // JavaScript lets a later declaration take the name over.
  const isRedeclared =
    isJavaScriptName(lowering.plan.file.fileName) &&
    syntax
      .childrenOf(node.parent)
      .some(
        (other) =>
          other.pos > node.pos &&
          syntax.is(other, "FunctionDeclaration") &&
          labelOf(syntax, other) === node.name!.text,
      );
  if (!isRedeclared) mark(node.name.text);
}

function markMethod(lowering: Lowering, node: ts.MethodDeclaration, planned: TaggedFunction): void {
  const { syntax, settings, rewrites, classes } = lowering;
  const owner = node.parent;
  if (!syntax.is(owner, ...CLASSES)) return lowerLiteralMethod(lowering, node, planned);

  const decorator = modifiersOf(syntax, node).findLast((modifier) =>
    syntax.is(modifier, "Decorator"),
  );
  if (decorator && !settings.experimentalDecorators) {
    rewrites.insert(
      "after",
      decorator,
      js`@${lowering.call("markDecorator", quote(planned.pattern))}`,
    );
  } else if (!syntax.is(node.name, "PrivateIdentifier")) {
    const key = lowering.keyOf(node.name);
    const home = isStatic(syntax, node) ? "" : ".prototype";
    const marks = markArguments(planned);
    classes.addStep(owner, (self) => lowering.call("markMethod", self + home, key, ...marks));
  }
}
