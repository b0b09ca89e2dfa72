/**
 * Turns a cache that was written by hand into a tag, where that provably changes nothing:
 *
 *     #rows?: Row[];                                 ─►   /** @lazy *\/
 *     rows() { return (this.#rows ??= load()); }          rows(): Row[] { return load(); }
 */
import type ts from "typescript";
import type { Syntax } from "../../compiler/syntax.js";
import {
  CLASSES,
  contains,
  hasModifier,
  isAssignmentTarget,
  isDecorated,
  isStatic,
  labelOf,
  operatorOf,
  unwrap,
  walk,
} from "../../compiler/tree.js";
import type { Compiler, Node, SourceFile, Type } from "../../compiler/types.js";
import type { Pipeline } from "../../pipeline.js";
import { mentionsOf } from "../../prefilter/name-search.js";
import { refuseDeclaration } from "../../tags/targets.js";
import { type Action, removal } from "./actions.js";
import { nodesAt } from "./descriptions.js";

type Holder = (
  ts.GetAccessorDeclaration | ts.MethodDeclaration | ts.FunctionDeclaration | ts.ArrowFunction
) & { readonly body: ts.Block };
type Store = ts.PropertyDeclaration | ts.VariableDeclaration;

interface Cache {
  /** `x` or `this.x` */
  readonly place: Node;
  readonly value: Node;
  /** What makes it compute again. */
  readonly missesOn: "falsy" | "nullish" | "undefined" | "null";
}

const HOLDERS = [
  "GetAccessor",
  "MethodDeclaration",
  "FunctionDeclaration",
  "ArrowFunction",
] as const;
const OBJECTS = [
  "NewExpression",
  "ObjectLiteralExpression",
  "ArrayLiteralExpression",
  "RegularExpressionLiteral",
] as const;

export function cacheToTagAt(
  pipeline: Pipeline,
  file: SourceFile,
  position: number,
): Action | undefined {
  const { compiler } = pipeline;
  const { syntax } = compiler;
  const holder = nodesAt(pipeline, file, position).findLast(
    (node): node is Holder =>
      syntax.is(node, ...HOLDERS) &&
      syntax.is(node.body, "Block") &&
      isPlain(syntax, node as Holder),
  );
  const cache = holder && cacheIn(syntax, holder.body.statements);
  const store = cache && storeOf(compiler, file, holder, cache);
  if (!store || !isAlwaysKept(compiler, cache, store) || pipeline.analysis.tagIndex.tagOf(store)) {
    return undefined;
  }

  const { text } = file;
  const statements = holder.body.statements;
  const first = syntax.spanOf(statements[0]!).start;
  const last = statements.at(-1)!.end;
  const value = syntax.spanOf(cache.value);
  // A comment between those statements would be lost.
  if (/\/[/*]/.test(text.slice(first, value.start) + text.slice(value.end, last))) return undefined;
  const declaration = declarationOf(syntax, holder)!;
  const { start } = syntax.spanOf(declaration);
  const lineStart = /\r?\n[ \t]*$/.exec(text.slice(Math.max(0, start - 200), start))?.[0];
  const edits = [
    removal(
      text,
      syntax.spanOf(syntax.is(store, "VariableDeclaration") ? store.parent.parent : store),
    ),
    { start, end: start, text: `/** @lazy */${lineStart ?? " "}` },
    {
      start: first,
      end: last,
      text: `return ${syntax.textOf(cache.value)}${text[last - 1] === ";" ? ";" : ""}`,
    },
  ];
  // The store's type was the result's, and gave the value its type arguments.
  const members = syntax.is(store.type, "UnionType")
    ? [...store.type.types]
    : store.type
      ? [store.type]
      : [];
  const kept = members.map(syntax.textOf).filter((one) => one !== "undefined" && one !== "null");
  const type = holder.type ? syntax.textOf(holder.type) : kept.join(" | ");
  const { pos, end } = holder.body;
  if (syntax.is(holder, "ArrowFunction")) {
    // Only a declaration takes the tag.
    const head = `function ${labelOf(syntax, holder.parent)}()${type && `: ${type}`}`;
    edits.push({ start: syntax.spanOf(holder.parent.parent).start, end: pos, text: head });
    edits.push({ start: end, end: declaration.end, text: "" });
  } else if (type && !holder.type) edits.push({ start: pos, end: pos, text: `: ${type}` });
  return { title: "Replace the cache with @lazy", edits: edits.sort((a, b) => a.start - b.start) };
}

/** For an arrow, the statement that declares it and nothing else. */
function declarationOf(syntax: Syntax, holder: Holder): Node | undefined {
  if (!syntax.is(holder, "ArrowFunction")) return holder;
  const { parent } = holder;
  const isAlone =
    syntax.is(parent, "VariableDeclaration") &&
    !parent.type &&
    syntax.is(parent.parent, "VariableDeclarationList") &&
    parent.parent.declarations.length === 1 &&
    syntax.declarationKeyword(parent.parent) === "const";
  return isAlone && syntax.is(parent.parent.parent, "VariableStatement")
    ? parent.parent.parent
    : undefined;
}

/** A static member's `this` may be a subclass, and a copy of an object literal would compute again. */
function isPlain(syntax: Syntax, holder: Holder): boolean {
  return (
    !!declarationOf(syntax, holder) &&
    (syntax.is(holder, "FunctionDeclaration", "ArrowFunction") ||
      (syntax.is(holder.parent, ...CLASSES) && !isStatic(syntax, holder))) &&
    !holder.parameters.length &&
    !holder.typeParameters &&
    !holder.asteriskToken &&
    !hasModifier(syntax, holder, "AsyncKeyword") &&
    !isDecorated(syntax, holder) &&
    !/@(?:lazy|byName)/.test(
      holder.getSourceFile().text.slice(holder.pos, syntax.spanOf(holder).start),
    ) &&
    (syntax.is(holder, "ArrowFunction") || !refuseDeclaration(syntax, holder, "lazy"))
  );
}

function cacheIn(syntax: Syntax, statements: readonly Node[]): Cache | undefined {
  const { is, textOf } = syntax;
  const [first, second, third] = statements;
  const returned = (node: Node | undefined): Node | undefined =>
    is(node, "ReturnStatement") && node.expression ? unwrap(syntax, node.expression) : undefined;
  const only = (node: Node | undefined): Node | undefined =>
    is(node, "Block") && node.statements.length === 1 ? node.statements[0] : node;
  const assigned = (node: Node | undefined): Node | undefined =>
    is(node, "ExpressionStatement") ? unwrap(syntax, node.expression) : undefined;
  const result = returned(second);
  if (third || (second && !result)) return undefined;

  const guarded = is(first, "IfStatement") && !first.elseStatement && result ? first : undefined;
  const assignment = guarded
    ? assigned(only(guarded.thenStatement))
    : result
      ? assigned(first)
      : returned(first);
  if (
    !is(assignment, "BinaryExpression") ||
    (result && textOf(result) !== textOf(assignment.left))
  ) {
    return undefined;
  }
  const place = textOf(assignment.left);
  const tests: Record<string, Cache["missesOn"]> = guarded
    ? {
        [`EqualsToken !${place}`]: "falsy",
        [`EqualsToken ${place}==null`]: "nullish",
        [`EqualsToken ${place}===undefined`]: "undefined",
        [`EqualsToken typeof${place}==="undefined"`]: "undefined",
        [`EqualsToken ${place}===null`]: "null",
      }
    : { "QuestionQuestionEqualsToken ": "nullish", "BarBarEqualsToken ": "falsy" };
  const missesOn =
    tests[
      `${operatorOf(syntax, assignment)} ${guarded ? textOf(guarded.expression).replace(/\s/g, "").replaceAll("'", '"') : ""}`
    ];
  return missesOn && { place: assignment.left, value: assignment.right, missesOn };
}

/** The declaration that keeps the value, if it starts empty and nothing else can see it. */
function storeOf(
  compiler: Compiler,
  file: SourceFile,
  holder: Holder,
  { place, value, missesOn }: Cache,
): Store | undefined {
  const { syntax, checker } = compiler;
  const { is } = syntax;
  const isFunction = is(holder, "FunctionDeclaration", "ArrowFunction");
  const isOnThis = is(place, "PropertyAccessExpression") && is(place.expression, "ThisKeyword");
  if (isFunction ? !is(place, "Identifier") : !isOnThis) return undefined;
  const name = isOnThis ? place.name : (place as ts.Identifier);
  const [symbol] = checker.symbolsAt([name]);
  const [store, other] = symbol ? checker.declarationsOf(symbol) : [];
  if (
    other ||
    !is(store, "PropertyDeclaration", "VariableDeclaration") ||
    !is(store.name, "Identifier", "PrivateIdentifier")
  ) {
    return undefined;
  }
  const scope = declarationOf(syntax, holder)!.parent;
  const isHidden = is(store, "PropertyDeclaration")
    ? store.parent === holder.parent &&
      (is(store.name, "PrivateIdentifier") || hasModifier(syntax, store, "PrivateKeyword")) &&
      !isDecorated(syntax, store) &&
      !hasModifier(syntax, store, "DeclareKeyword")
    : is(store.parent, "VariableDeclarationList") &&
      store.parent.declarations.length === 1 &&
      is(store.parent.parent, "VariableStatement") &&
      !store.parent.parent.modifiers?.length &&
      store.parent.parent.parent === scope &&
      (scope !== file || compiler.isModule(file));
  const empty = store.initializer ? syntax.textOf(store.initializer) : "undefined";
  const startsEmpty =
    /^(?:undefined|null)$/.test(empty) && [empty, "falsy", "nullish"].includes(missesOn);

  // By name, so that `other["x"]` and `export { x }` count too.
  const isStray = (mention: Node): boolean =>
    mention !== store.name && (!contains(holder.body, mention) || contains(value, mention));
  const mentions = mentionsOf(syntax, file, [name.text]).filter(isStray);
  const isShared = mentions.some(
    (mention, at) =>
      !is(mention, "Identifier", "PrivateIdentifier") ||
      is(mention.parent, "ExportSpecifier", "BindingElement") ||
      [symbol, undefined].includes(checker.symbolsAt(mentions)[at]),
  );
  // What the call was given, which the kept result could not follow.
  let readsCall = false;
  walk(syntax, value, (node) => {
    readsCall ||=
      (isFunction && is(node, "ThisKeyword")) ||
      (is(node, "Identifier") && /^(?:arguments|eval)$/.test(node.text));
  });
  const isReplaced = mentionsOf(syntax, file, [labelOf(syntax, holder)]).some((one) =>
    isAssignmentTarget(syntax, one),
  );
  return isHidden && startsEmpty && !isShared && !readsCall && !isReplaced ? store : undefined;
}

/** Whether the hand-written cache, like a tag, keeps every value that it could get. */
function isAlwaysKept(
  { syntax, checker }: Compiler,
  { value, missesOn }: Cache,
  store: Store,
): boolean {
  if (syntax.is(unwrap(syntax, value), ...OBJECTS)) return true;
  // These have a type that the value need not keep to.
  if (
    syntax.is(
      value,
      "AsExpression",
      "TypeAssertionExpression",
      "NonNullExpression",
      "ElementAccessExpression",
    )
  ) {
    return false;
  }
  const [type, stored] = checker.typesAt([value, store.name]);
  // Without strictNullChecks, no type has `undefined` in it.
  if (!checker.alternativesOf(stored!).some((one) => checker.classOf(one) === "nullish")) {
    return false;
  }
  // A string fits `{}` and `{ length: number }`.
  const isObject = (one: Type): boolean =>
    checker.classOf(one) === "object" &&
    (checker.signaturesOf([one], "call").flat(2).length > 0 ||
      checker
        .propertiesOf(one)
        .some(
          (property) =>
            !checker.isOptional(property) &&
            !["", 0, false].some((it) => checker.nameOf(property) in Object(it)) &&
            !checker.nameOf(property).startsWith("__@"),
        ));
  return checker
    .alternativesOf(type!)
    .every((one) =>
      missesOn === "falsy" ? isObject(one) : /^(?:object|primitive)$/.test(checker.classOf(one)),
    );
}
