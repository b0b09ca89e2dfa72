/**
 * Marks each function that has tagged parameters, so that callers can tell it from a plain one.
 *
 *     function f(@byName m) {}       =>   mark(f, "d"); function f(…) {}
 *     (@byName m) => …               =>   mark((…) => …, "d")
 *     class C { m(@byName m) {} }    =>   class C { static { markMethod(this.prototype, "m", "d"); } … }
 *
 * The mark of a declaration is a plain statement: bundlers drop a pure one even if `f` is used.
 */
import type ts from "typescript";
import { type Code, js, onNewLine, PURE, quote } from "../../emit/code.js";
import { isJavaScriptName } from "../../files.js";
import {
  CLASSES,
  isConstructed,
  isStatic,
  labelOf,
  modifiersOf,
  outermost,
} from "../../typescript/tree.js";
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
      const code = js`${isBound ? PURE : ""}${marked(lowering, planned, lowering.overflows(node, 60) ? onNewLine(value) : value)}`;
      return isBare ? js`(${code})` : code;
    });
  }
}

export function lowerInheritedConstructors(lowering: Lowering): void {
  for (const subclass of lowering.plan.sites.inheritedConstructors) {
    lowering.classes.addStep(subclass, (self) => lowering.call("inherit", self));
  }
  for (const call of lowering.plan.sites.mixins) {
    lowering.rewrites.use(call, (made) => lowering.call("mixin", made));
  }
}

function markDeclaration(
  lowering: Lowering,
  node: ts.FunctionDeclaration,
  planned: TaggedFunction,
): void {
  const { syntax, names, rewrites, scopes } = lowering;
  const mark = (value: Code): void =>
    scopes.prepend(node.parent, js`${marked(lowering, planned, value)};`);
  if (!node.name) {
    const name = names.stable("$default");
    rewrites.insert("inside", node, name);
    return mark(lowering.call("rename", name, quote("default")));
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
    // The innermost decorator marks the method before another can wrap it.
    const method = lowering.names.stable("$method");
    const mark = lowering.call("mark", method, quote(planned.pattern), "false");
    rewrites.insert("after", decorator, js`\n@((${method}) => ${mark})`);
  } else if (!syntax.is(node.name, "PrivateIdentifier")) {
    const key = lowering.keyOf(node.name);
    const home = isStatic(syntax, node) ? "" : ".prototype";
    const marks = markArguments(planned);
    classes.addStep(owner, (self) => lowering.call("markMethod", self + home, key, ...marks));
  }
}
