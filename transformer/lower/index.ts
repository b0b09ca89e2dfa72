/** Turns a file's plan into rewrites. */
import type ts from "typescript";
import type { LazyImport, Plan } from "../analyze/plan.js";
import { append } from "../collections.js";
import type { Syntax } from "../compiler/syntax.js";
import { CLASSES, type ClassNode } from "../compiler/tree.js";
import type { ModuleFormat, Settings } from "../compiler/types.js";
import type { Options } from "../options.js";
import { lowerEscapes } from "./callees.js";
import { lowerCall } from "./calls.js";
import { quote } from "./code.js";
import { lowerConstants } from "./constants.js";
import { lowerClassMembers, lowerExposedFields, type Member } from "./fields.js";
import { keepNames } from "./function-names.js";
import { type Loading, lowerImport } from "./imports.js";
import { lowerLazyFunction } from "./lazy-functions.js";
import { lowerLoggerCall } from "./loggers.js";
import { lowerIntrinsic } from "./intrinsics.js";
import { lowerLiteralProperty, lowerLiterals } from "./literals.js";
import { Lowering } from "./lowering.js";
import { lowerHeirs, lowerMark } from "./marks.js";
import { lowerModuleValue } from "./modules.js";
import { lowerParameterProperties } from "./parameter-properties.js";
import { lowerParameters } from "./parameters.js";
import { lowerReads, replaceValue } from "./reads.js";
import type { Rewrites } from "./rewrites.js";

export interface Environment {
  readonly syntax: Syntax;
  readonly settings: Settings;
  readonly options: Options;
  readonly format: ModuleFormat;
  loadingOf(planned: LazyImport): Loading;
}

export interface Lowered {
  readonly rewrites: Rewrites;
  readonly usesRuntime: boolean;
}

export function lower(
  plan: Plan,
  { syntax, settings, options, format, loadingOf }: Environment,
): Lowered {
  const lowering = new Lowering(syntax, plan, settings, options, format);
  // What is prepended to a scope runs in this order. Only at the end do we know what the header holds.
  lowering.scopes.prepend(plan.file, () => lowering.header.code());
  keepNames(lowering);
  for (const planned of plan.functions) lowerParameters(lowering, planned);
  for (const planned of plan.functions) lowerMark(lowering, planned);
  for (const planned of plan.functions) lowerParameterProperties(lowering, planned);
  lowerHeirs(lowering);
  for (const node of plan.lazyFunctions) lowerLazyFunction(lowering, node);
  for (const planned of plan.imports) lowerImport(lowering, planned, loadingOf(planned));
  lowerConstants(lowering);
  lowerMembers(lowering);
  lowerExposedFields(lowering);
  lowerLiterals(lowering);
  // These refer to the states that the declarations above have named.
  lowerReads(lowering);
  for (const value of plan.modules) lowerModuleValue(lowering, value, format);
  for (const [node, value] of lowering.imported) {
    if (!lowering.rewrites.isReplaced(node)) replaceValue(lowering, node, value);
  }
  lowerEscapes(lowering);
  for (const call of plan.calls) lowerCall(lowering, call);
  for (const call of plan.intrinsics) lowerIntrinsic(lowering, call);
  for (const call of plan.loggerCalls) lowerLoggerCall(lowering, call);
  lowering.classes.finish();
  lowering.scopes.finish();
  return { rewrites: lowering.rewrites.finish(), usesRuntime: lowering.header.usesRuntime };
}

/** For a file that has errors. Compilers emit those too, and it must not run with its tags ignored. */
export function lowerToThrow(
  plan: Plan,
  { syntax, settings, options, format }: Environment,
  reason: string,
): Rewrites {
  const lowering = new Lowering(syntax, plan, settings, options, format);
  lowering.scopes.prepend(plan.file, `throw new globalThis.Error(${quote(reason)});`);
  return lowering.rewrites.finish();
}

function lowerMembers(lowering: Lowering): void {
  const byClass = new Map<ClassNode, Member[]>();
  for (const member of lowering.plan.members) {
    if (lowering.syntax.is(member.parent, ...CLASSES)) {
      append(byClass, member.parent, member as Member);
    } else lowerLiteralProperty(lowering, member as ts.PropertyAssignment);
  }
  for (const [owner, members] of byClass) lowerClassMembers(lowering, owner, members);
}
