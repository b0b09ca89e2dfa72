/** The analysis of one program: finds tags, resolves reads and calls, checks the rules. Changes nothing. */
import type ts from "typescript";
import { isAmbient } from "../compiler/tree.js";
import type { Compiler, Node, SourceFile } from "../compiler/types.js";
import { type Problem, problem, type Span } from "../errors.js";
import { resolveCallees } from "./uses/callee-types.js";
import { findFixedCallees, findPrivateMethods, planCalls } from "./uses/arguments.js";
import {
  buildCatalog,
  type Catalog,
  type CatalogCache,
  createCatalogCache,
} from "./tags/catalog.js";
import { planConstants } from "./uses/constants.js";
import type { Context } from "./context.js";
import { findDeferred } from "./uses/deferred.js";
import { isFalseError, mayDrop } from "./rules/false-errors.js";
import { planFunctions } from "./uses/functions.js";
import { checkInheritance, findHeirs } from "./rules/inheritance.js";
import { planIntrinsics } from "./uses/intrinsics.js";
import { findModuleUses } from "./uses/modules.js";
import { emptyPlan, type Plan } from "./plan.js";
import { checkCopies, checkWrites } from "./rules/properties.js";
import { findUses } from "./uses/reads.js";
import { createSignatures, type Signatures } from "./uses/signatures.js";
import { surveyFile } from "./uses/survey.js";

export class Analysis {
  readonly catalog: Catalog;
  readonly #signatures: Signatures;
  readonly #plans = new Map<SourceFile, Plan>();

  constructor(
    readonly compiler: Compiler,
    cache: CatalogCache = createCatalogCache(),
  ) {
    this.catalog = buildCatalog(compiler, cache);
    this.#signatures = createSignatures(compiler, this.catalog);
  }

  /** False if the file's plan is sure to be empty. A program without tags pays for one text search. */
  mayConcern(key: string): boolean {
    return this.catalog.hasTags || this.catalog.hasIntrinsics || this.catalog.files.has(key);
  }

  plan(file: SourceFile): Plan {
    let plan = this.#plans.get(file);
    if (!plan) this.#plans.set(file, (plan = this.#analyze(file)));
    return plan;
  }

  /** Whether an error of TypeScript's own, at that offset, is false because of a tag. */
  drops(file: SourceFile, code: number, start: number): boolean {
    if (!mayDrop(code) || !this.catalog.hasTags) return false;
    return isFalseError(this.#context(file, []), this.plan(file), code, start);
  }

  #analyze(file: SourceFile): Plan {
    if (!this.mayConcern(this.compiler.keyOf(file)) || file.fileName.endsWith(".json")) {
      return emptyPlan(file);
    }
    const { tags, problems } = this.catalog.tagsIn(file);
    if (file.isDeclarationFile) {
      // Other libraries write `@lazy` in their docs.
      const ours = problems.length > 0 && !this.compiler.isDependency(file);
      return { ...emptyPlan(file), tags, problems: ours ? problems : [] };
    }
    const found = [...problems];
    const plan = planFile(this.#context(file, found));
    return { ...plan, problems: found.sort((a, b) => a.start - b.start) };
  }

  #context(file: SourceFile, problems: Problem[]): Context {
    const { syntax, checker, settings } = this.compiler;
    let survey: Context["survey"] | undefined;
    return {
      syntax,
      checker,
      settings,
      catalog: this.catalog,
      signatures: this.#signatures,
      file,
      isModule: this.compiler.isModule(file),
      tags: this.catalog.tagsIn(file).tags,
      get survey() {
        return (survey ??= surveyFile(syntax, file));
      },
      report(where: Node | Span, name, ...details) {
        problems.push(problem("kind" in where ? syntax.spanOf(where) : where, name, ...details));
      },
    };
  }
}

function planFile(context: Context): Omit<Plan, "problems"> {
  const { syntax, file, tags } = context;
  const uses = findUses(context);
  const modules = findModuleUses(context);
  const functions = planFunctions(context, uses);
  const privateMethods = findPrivateMethods(context, functions);
  const callees = resolveCallees(context);
  const known = new Map([...privateMethods, ...findFixedCallees(context, callees, functions)]);
  const calls = planCalls(context, callees, uses, known);
  const intrinsics = planIntrinsics(context, callees, uses);
  const deferred = findDeferred(context, calls);
  checkWrites(context, uses);
  checkCopies(context);
  checkInheritance(context);

  const hasCode = (node: Node): boolean =>
    syntax.is(node, "GetAccessor")
      ? node.body !== undefined
      : syntax.is(node, "PropertyDeclaration", "PropertyAssignment") &&
        !!node.initializer &&
        !isAmbient(syntax, node);
  return {
    file,
    tags,
    constants: planConstants(context, uses, deferred, intrinsics),
    functions: [...functions.values()],
    members: [...tags.keys()].filter(hasCode),
    reads: [
      ...[...uses.values()].map(({ node, local }) => ({ node, local })),
      ...modules.reads.filter(({ node }) => !uses.has(node)),
    ],
    unpackings: modules.unpackings,
    calls,
    binds: callees.flatMap(({ call, form, pattern }) =>
      form === "bind" && pattern && (call as ts.CallExpression).arguments.length === 1
        ? [call as ts.CallExpression]
        : [],
    ),
    privateMethods,
    heirs: findHeirs(context),
    intrinsics,
    deferred,
  };
}
