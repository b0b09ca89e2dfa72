/** The steps that make the plan of one file. */
import type ts from "typescript";
import { contains, isAmbient } from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";
import type { Context } from "./context.js";
import type { Plan } from "./plan.js";
import { checkCopies } from "./rules/copies.js";
import { checkInheritance, findHeirs } from "./rules/inheritance.js";
import { checkWrites } from "./rules/properties.js";
import { checkTypeAliases } from "./rules/type-aliases.js";
import { everyTag } from "./tags/file-tags.js";
import { planCalls } from "./uses/arguments.js";
import { resolveCallees } from "./uses/callee-types.js";
import { findFixedCallees, findPrivateMethods, findSealed } from "./uses/certain-callees.js";
import { componentTest } from "./uses/components.js";
import { planConstants } from "./uses/constants.js";
import { findDeferred } from "./uses/deferred.js";
import { findExposedFields } from "./uses/exposed-fields.js";
import { planFunctions } from "./uses/functions.js";
import { findEnumValues } from "./uses/implicit-reads.js";
import { planIntrinsics } from "./uses/intrinsics.js";
import { planImports } from "./uses/lazy-imports.js";
import { planLoggerCalls } from "./uses/logger-calls.js";
import { findModuleValues } from "./uses/modules.js";
import { parameterUsage } from "./uses/parameters.js";
import { planStartUp } from "./uses/start-up.js";
import { findUses } from "./uses/reads.js";
import { findUnpackings } from "./uses/unpackings.js";

export function planFile(context: Context): Omit<Plan, "problems"> {
  const { syntax, file, tags } = context;
  const uses = findUses(context);
  const modules = findModuleValues(context);
  const functions = planFunctions(context, uses);
  const privateMethods = findPrivateMethods(context, functions);
  const callees = resolveCallees(context);
  const known = new Map([...privateMethods, ...findFixedCallees(context, functions)]);
  const calls = planCalls(context, callees, uses, known);
  const sealed = findSealed(context, functions, calls);
  const intrinsics = planIntrinsics(context, callees, uses);
  const deferred = findDeferred(context, calls);
  const usageOf = parameterUsage(context, calls, intrinsics, deferred);
  const imports = planImports(context);
  const enumValues = findEnumValues(context, [
    ...uses.values(),
    ...imports.flatMap(({ reads }) => reads),
  ]);
  const isKept = ({ node }: { node: Node }): boolean =>
    !enumValues.some(({ initializer }) => contains(initializer, node));
  checkWrites(context, uses);
  checkCopies(context);
  checkInheritance(context);
  checkTypeAliases(context);

  const hasCode = (node: Node): boolean =>
    syntax.is(node, "GetAccessor", "MethodDeclaration")
      ? node.body !== undefined
      : syntax.is(node, "PropertyDeclaration", "PropertyAssignment") &&
        !!node.initializer &&
        !isAmbient(syntax, node);
  const selfContained = [...context.catalog.tagsIn(file).selfContained.keys()];
  const members = [...tags.keys(), ...selfContained].filter(hasCode).sort((a, b) => a.pos - b.pos);
  return {
    file,
    tags: everyTag(context.catalog.tagsIn(file)),
    constants: planConstants(context, uses, deferred, intrinsics),
    functions: [...functions.values()].map((planned) => ({
      ...planned,
      ...usageOf(planned),
      sealed: sealed.has(planned.node),
    })),
    members,
    inComponents: new Set(members.filter(componentTest(context))),
    lazyFunctions: selfContained.flatMap((node) =>
      syntax.is(node, "FunctionDeclaration") && node.body ? [node] : [],
    ),
    imports: imports.map((planned) => ({ ...planned, reads: planned.reads.filter(isKept) })),
    loggerCalls: planLoggerCalls(context, uses, calls),
    reads: [...uses.values()].filter(isKept).map(({ node, local }) => ({ node, local })),
    unpackings: findUnpackings(context, modules),
    modules,
    enumValues,
    calls: calls.map((call) =>
      sealed.has(call.certain?.node as Node)
        ? { ...call, certain: { ...call.certain!, sealed: true } }
        : call,
    ),
    binds: callees.flatMap(({ call, form, pattern }) =>
      form === "bind" && pattern && (call as ts.CallExpression).arguments.length === 1
        ? [call as ts.CallExpression]
        : [],
    ),
    privateMethods,
    heirs: findHeirs(context),
    exposedFields: findExposedFields(context),
    intrinsics,
    deferred,
    ...planStartUp(context),
    hidesUndefined: functions.size > 0 && context.variables.isDeclaredAnywhere("undefined"),
  };
}
