/** Works out, from the type of each callee, which arguments of each call the caller's side defers. */
import type ts from "typescript";
import { taggedSymbolAt } from "../../prefilter/file-visibility.js";
import type { Callable } from "../../scope/signatures.js";
import { merge, type Pattern } from "../../tags/patterns.js";
import {
  argumentsOf,
  calleeOf,
  type CallNode,
  isSuperCall,
  labelOf,
  unwrap,
} from "../../typescript/tree.js";
import type { Node, SignatureKind } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { functionMethod } from "./function-methods.js";
import { findLostTags } from "./lost-tags.js";

export interface Callee {
  readonly call: CallNode;
  /** `call` and `bind` stand for those methods of the function that `pattern` describes. */
  readonly form: "plain" | "call" | "bind";
  readonly pattern: Pattern;
  readonly intrinsic: string | undefined;
}

interface Question {
  readonly call: CallNode;
  readonly form: Callee["form"];
  readonly kind: SignatureKind;
  readonly subject: Node;
}

export function resolveCallees(context: Context): Callee[] {
  const { syntax, checker, tagIndex, signatures, nodeIndex } = context;
  if (!tagIndex.hasParameters && !tagIndex.hasIntrinsics) return [];
  const { everything } = context.visibility;
  const callees = new Map<CallNode, Callee>();
  const open = everything
    ? nodeIndex.calls
    : nodeIndex.calls.filter((call) => !resolveByName(context, call, callees));

  const questions = open.flatMap((call): Question[] => {
    const callee = calleeOf(syntax, call);
    const isEmpty = !argumentsOf(syntax, call).length;
    if (syntax.is(callee, "ImportKeyword") || (isEmpty && !tagIndex.hasIntrinsics)) return [];
    const kind =
      syntax.is(call, "NewExpression") || isSuperCall(syntax, call) ? "construct" : "call";
    const method = functionMethod(syntax, call);
    const ask = (form: Callee["form"], node: Node, how: SignatureKind = kind): Question[] =>
      alternativesOf(context, node).map((subject) => ({ call, form, kind: how, subject }));
    return [
      ...ask("plain", callee),
      ...(method ? ask(method.name, method.target) : []),
      ...(method?.name === "bind" ? ask("bind", method.target, "construct") : []),
    ];
  });

  const types = checker.typesAt(questions.map(({ subject }) => subject));
  const answers = new Map<Question, Callable>();
  for (const kind of ["call", "construct"] as const) {
    const asked = [...questions.keys()].filter((index) => questions[index]!.kind === kind);
    const own = asked.map((index) => types[index]!);
    const subjects = asked.map((index) => ({
      node: questions[index]!.subject,
      path: [],
      types: [types[index]!],
    }));
    const lost =
      tagIndex.hasParameters && asked.length ? findLostTags(context, subjects, kind) : [];
    signatures.of(own, kind).forEach((kept, at) => {
      const pattern = merge(kept.pattern, lost[at] ?? "");
      const callable = pattern === kept.pattern ? kept : { ...kept, pattern, overloaded: false };
      if (callable.pattern || callable.intrinsic) answers.set(questions[asked[at]!]!, callable);
    });
  }

  for (const question of questions) {
    const { call, form, subject } = question;
    const callable = answers.get(question);
    const earlier = callees.get(call);
    if (!callable || (earlier && earlier.form !== form)) continue;
    if (form !== "plain" && isOwnMethod(context, call)) continue;
    const resolves = callable.overloaded && subject === calleeOf(syntax, call);
    const pattern = resolves
      ? signatures.pattern(checker.resolvedSignature(call))
      : callable.pattern;
    callees.set(call, {
      call,
      form,
      pattern: merge(earlier?.pattern ?? "", pattern),
      intrinsic: callable.intrinsic,
    });
  }
  return nodeIndex.calls.flatMap((call) => callees.get(call) ?? []);
}

/** Adds what names alone say about a call. False if the checker must be asked. */
function resolveByName(context: Context, call: CallNode, callees: Map<CallNode, Callee>): boolean {
  const { syntax, signatures, visibility } = context;
  let callee = calleeOf(syntax, call);
  while (syntax.is(callee, "ParenthesizedExpression", "NonNullExpression")) {
    callee = callee.expression;
  }
  const tagged = visibility.bindings.size ? taggedSymbolAt(context, callee) : undefined;
  if (tagged?.kind !== "function") return true;
  const { pattern, overloaded, intrinsic } = signatures.ofDeclarations(tagged.signatures);
  const fits = syntax.is(call, "NewExpression") === syntax.is(tagged.holder, "ClassDeclaration");
  if (fits && !overloaded) {
    callees.set(call, { call, form: "plain", pattern, intrinsic });
  }
  return !overloaded;
}

/** A callable type may declare a `call` or `bind` of its own, which is then an ordinary method. */
function isOwnMethod({ syntax, checker }: Context, call: CallNode): boolean {
  const { name } = unwrap(syntax, calleeOf(syntax, call)) as ts.PropertyAccessExpression;
  const [symbol] = checker.symbolsAt([name]);
  const declarations = symbol ? checker.declarationsOf(symbol) : [];
  return declarations.some(
    ({ parent }) => !/^(Callable|Newable)?Function$/.test(labelOf(syntax, parent)),
  );
}

/** The expressions that a callee can come from. Its own type may have reduced them to just one. */
function alternativesOf(context: Context, callee: Node): Node[] {
  const { is, kindOf } = context.syntax;
  const found: Node[] = [];
  const pending = [callee];
  for (let node = pending.pop(); node; node = pending.pop()) {
    let inner = node;
    while (is(inner, "ParenthesizedExpression", "NonNullExpression")) inner = inner.expression;
    const operator = is(inner, "BinaryExpression") ? kindOf(inner.operatorToken) : undefined;
    if (is(inner, "ConditionalExpression")) pending.push(inner.whenFalse, inner.whenTrue);
    else if (
      is(inner, "BinaryExpression") &&
      (operator === "BarBarToken" || operator === "QuestionQuestionToken")
    ) {
      pending.push(inner.right, inner.left);
    } else found.push(node);
  }
  return found;
}
