/** `isInitialized`, `reset` and `assertCompiled`, which are replaced at compile time. */
import { IMPORTS } from "../../scope/variables.js";
import type { Tagged } from "../../tags/tag-index.js";
import {
  ACCESSES,
  argumentsOf,
  calleeOf,
  isReference,
  labelOf,
  outermost,
  unwrap,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import { resolveCallees } from "../calls/callee-types.js";
import type { Context } from "../context.js";
import { lazyImportOf } from "../imports/find.js";
import { taggedProperty } from "../members/check-writes.js";
import { accessedName, findUses, isConstant, namespaceOf, type Uses } from "../reads/find.js";
import type { Intrinsic, Subject } from "./sites.js";

export function planIntrinsics(context: Context): Intrinsic[] {
  const uses = context.once(findUses);
  const callees = context.once(resolveCallees);
  const { syntax, tagIndex, report } = context;
  if (!tagIndex.hasIntrinsics) return [];
  if (context.visibility.everything) refuseEscapes(context);
  return callees.flatMap(({ call: node, form, intrinsic: name }): Intrinsic[] => {
    if (name === undefined || form !== "plain" || !syntax.is(node, "CallExpression")) return [];
    if (name !== "isInitialized" && name !== "reset") return [{ name: "assertCompiled", node }];
    const [argument, extra] = argumentsOf(syntax, node);
    const named = argument && unwrap(syntax, argument);
    const found = named && !extra ? subjectOf(context, named, uses) : undefined;
    const refusal = found ? refuse(context, name, found) : describeOther(context, named);
    if (refusal === undefined) return [{ name, node, subject: found!.subject }];
    report(argument ?? node, "badIntrinsic", name, refusal);
    return [];
  });
}

type Found = Tagged & { readonly subject: Subject };

function subjectOf(context: Context, node: Node, uses: Uses): Found | undefined {
  const { syntax } = context;
  const use = uses.get(node);
  const lazyFunction = use ? undefined : functionAt(context, node);
  if (lazyFunction) return lazyFunction;
  const namespace =
    use && !use.local && isConstant(context, use) ? namespaceOf(context, use) : undefined;
  if (use && !namespace) return { ...use, subject: { kind: "binding", read: use } };
  if (syntax.is(node, ...ACCESSES)) {
    const tagged = use ?? taggedProperty(context, node);
    return tagged && { ...tagged, subject: { kind: "property", access: node } };
  }
  if (!use || !namespace) return undefined;
  return {
    ...use,
    subject: {
      kind: "namespace",
      namespace: namespace.name.text,
      name: labelOf(syntax, use.declaration),
    },
  };
}

function functionAt(context: Context, node: Node): Found | undefined {
  const { syntax, tagIndex, checker, variables } = context;
  if (!tagIndex.hasFunctions || !syntax.is(node, "Identifier", ...ACCESSES)) return undefined;
  const local = syntax.is(node, "Identifier") ? variables.declarationOf(node) : undefined;
  const tag = syntax.is(local, "FunctionDeclaration") && tagIndex.ownTagOf(local);
  const name = syntax.is(node, "Identifier") ? node : accessedName(context, node)?.[1];
  const found = tag
    ? { declaration: local, tag }
    : name && tagIndex.findFunction(checker.symbolsAt([name])[0]);
  if (!found || syntax.is(found.declaration, ...IMPORTS)) return undefined;
  if (syntax.is(node, "Identifier") || syntax.is(found.declaration, "FunctionDeclaration")) {
    return { ...found, subject: { kind: "function", node } };
  }
  return {
    ...found,
    subject: { kind: syntax.is(name, "PrivateIdentifier") ? "property" : "method", access: node },
  };
}

function describeOther(context: Context, node: Node | undefined): string {
  const { syntax, variables } = context;
  return syntax.is(node, "Identifier") && lazyImportOf(context, variables.declarationOf(node))
    ? "a @lazy import, whose module is kept by whatever loads it"
    : "something that is not tagged @lazy";
}

function refuse(
  { syntax }: Context,
  name: string,
  { declaration, tag, subject }: Found,
): string | undefined {
  if (tag.kind === "byName") return "a @byName value, which is never kept";
  if (syntax.is(declaration, "Parameter")) {
    if (name === "reset") return "a parameter, whose expression is gone once it has run";
    if (declaration.dotDotDotToken) return "a rest parameter";
  }
  if (!("access" in subject)) return undefined;
  if (syntax.is(subject.access.expression, "SuperKeyword")) return "a property of 'super'";
  return syntax.isOptionalChain(subject.access) ? "an optional chain" : undefined;
}

/** An intrinsic that is passed as a callback would get a value, and could only throw. */
function refuseEscapes({ syntax, checker, signatures, nodeIndex, report }: Context): void {
  const callables = signatures.of(checker.typesAt(nodeIndex.imports), "call");
  const names = new Map(
    nodeIndex.imports.flatMap((name, index) => {
      const { intrinsic } = callables[index]!;
      return intrinsic && intrinsic !== "assertCompiled" ? [[name.text, intrinsic] as const] : [];
    }),
  );
  if (!names.size) return;
  const escaping = nodeIndex.identifiers.filter((node) => {
    if (!names.has(node.text) || !isReference(syntax, node)) return false;
    const outer = outermost(syntax, node);
    return !syntax.is(outer.parent, "CallExpression") || calleeOf(syntax, outer.parent) !== outer;
  });
  signatures.of(checker.typesAt(escaping), "call").forEach(({ intrinsic }, index) => {
    if (intrinsic) {
      report(
        escaping[index]!,
        "badIntrinsic",
        intrinsic,
        "values that are passed to it at run time",
      );
    }
  });
}
