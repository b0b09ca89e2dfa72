/** What a config that is a module gives its tool, as far as that can be told without running it. */
import type { CallExpression, Node, ObjectExpression } from "@babel/types";
import { UserError } from "../../core/diagnostics/problems.js";
import { type Document, itemsOf, keyOf } from "./document.js";
import { exportOf, importsOf, openImport } from "./modules.js";

export interface Value<Kind extends Node = Node> {
  readonly document: Document;
  readonly node: Kind;
}

/** The objects that are merged into one config. One that cannot be told is undefined. */
export type Config = readonly (Value<ObjectExpression> | undefined)[];

/** Calls that give back their one argument. */
const IDENTITY = /^(?:\w+\.)?define(?:\w*Config|Project|Workspace)$/;
/** Calls that merge their arguments, and join the lists in them. */
const MERGE = /^(?:\w+\.)?(?:mergeConfig|mergeRsbuildConfig|merge)$/;
/** The keys that we read. Code that assigns to one may undo what the literal says. */
const KEYS = /^(?:$|\[|\.(?:plugins|esbuildPlugins|vite|tools|transform|preset|projects|test)\b)/;
const FUNCTIONS = /Function|Method/;
const DEPTH = 30;

/** The expression behind constants, imports of the project's own files, and wrappers that change nothing. */
export function follow(value: Value | undefined, depth = 0): Value | undefined {
  if (!value || depth > DEPTH) return undefined;
  const { document, node } = value;
  const next = (inner: Node | null | undefined): Value | undefined =>
    follow(inner ? { document, node: inner } : undefined, depth + 1);
  const exported = (specifier: string): Value | undefined => {
    try {
      return follow(exportOf(openImport(document, specifier)), depth + 1);
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  };
  switch (node.type) {
    case "TSAsExpression":
    case "TSSatisfiesExpression":
      return next(node.expression);
    case "CallExpression": {
      const [first, second] = node.arguments;
      const callee = document.textOf(node.callee);
      if (callee === "require" && first?.type === "StringLiteral") return exported(first.value);
      if (/^\[[^]*\]\s*\.filter$/.test(callee) && first && document.textOf(first) === "Boolean") {
        return next((node.callee as { object: Node }).object);
      }
      return IDENTITY.test(callee) && !second ? next(first) : value;
    }
    case "Identifier": {
      const imported = importsOf(document).find(({ name }) => name === node.name);
      if (isChanged(document, node.name)) return undefined;
      if (imported) return imported.isDefault ? exported(imported.specifier) : undefined;
      const [only, other] = declarationsOf(document, node.name);
      return other ? undefined : next(only);
    }
    default:
      return value;
  }
}

/** What each declaration of a name gives it. Undefined for a parameter or a pattern. */
function declarationsOf(document: Document, name: string): (Node | null | undefined)[] {
  const binds = (pattern: Node): boolean =>
    document
      .textOf(pattern)
      .split(/[^\w$]+/)
      .includes(name);
  return document.nodes.flatMap((node): (Node | null | undefined)[] => {
    if (node.type === "VariableDeclarator") {
      if (node.id.type === "Identifier") return node.id.name === name ? [node.init] : [];
      return binds(node.id) ? [undefined] : [];
    }
    if (node.type === "FunctionDeclaration" && node.id?.name === name) return [node];
    return "params" in node && FUNCTIONS.test(node.type) && node.params.some(binds)
      ? [undefined]
      : [];
  });
}

export function isChanged(document: Document, name: string): boolean {
  return document.nodes.some((node) => {
    const isAssign =
      node.type === "CallExpression" && document.textOf(node.callee) === "Object.assign";
    const target = isAssign ? node.arguments[0] : node.type === "AssignmentExpression" && node.left;
    const text = target ? document.textOf(target) : "";
    // The assignment that is the export is not a change to it.
    if (text === "module.exports" && !isAssign) return false;
    return text.startsWith(name) && KEYS.test(text.slice(name.length));
  });
}

/** Each config that a module exports, or that it may export. */
export function configsOf(document: Document): Config[] {
  return isChanged(document, "module.exports") ? [[undefined]] : configsIn(exportOf(document));
}

export function configsIn(given: Value | undefined, depth = 0): Config[] {
  const value = depth > DEPTH ? undefined : follow(given);
  if (!value) return [[undefined]];
  const { document, node } = value;
  const within = (inner: Node | null | undefined): Config[] =>
    configsIn(inner ? { document, node: inner } : undefined, depth + 1);
  switch (node.type) {
    case "ObjectExpression":
      return [[{ document, node }]];
    case "ArrayExpression":
      return itemsOf(node).flatMap(within);
    case "ConditionalExpression":
      return [node.consequent, node.alternate].flatMap(within);
    case "ArrowFunctionExpression":
    case "FunctionExpression":
    case "FunctionDeclaration": {
      const results = resultsOf(document, node.body);
      return results.length ? results.flatMap(within) : [[undefined]];
    }
    case "CallExpression":
      if (document.textOf(node.callee).endsWith(".map")) return within(node.arguments[0]);
      if (!MERGE.test(document.textOf(node.callee))) return [[undefined]];
      return [
        node.arguments.map(within).flatMap((one) => (one.length === 1 ? one[0]! : [undefined])),
      ];
    default:
      return [[undefined]];
  }
}

function resultsOf(document: Document, body: Node): (Node | null | undefined)[] {
  if (body.type !== "BlockStatement") return [body];
  const inside = document.nodesIn(body);
  const nested = inside.filter(({ type }) => FUNCTIONS.test(type));
  return inside.flatMap((node) =>
    node.type === "ReturnStatement" &&
    !nested.some(({ start, end }) => start! < node.start! && node.start! < end!)
      ? [node.argument]
      : [],
  );
}

/** The value under a key. Null if there is surely none, and undefined if that cannot be told. */
export function lookUp(
  object: Value | undefined,
  key: string,
  depth = 0,
): Value | null | undefined {
  const { document, node } = follow(object) ?? {};
  if (!document || node?.type !== "ObjectExpression" || depth > DEPTH) return undefined;
  for (const member of node.properties.toReversed()) {
    if (member.type === "SpreadElement") {
      const found = lookUp({ document, node: member.argument }, key, depth + 1);
      if (found !== null) return found;
    } else if (member.computed) return undefined;
    else if (keyOf(member) === key) {
      return member.type === "ObjectProperty" ? { document, node: member.value } : undefined;
    }
  }
  return null;
}

/** The items that a list surely has. */
export function itemsIn(list: Value | null | undefined, depth = 0): Value[] {
  const { document, node } = follow(list ?? undefined) ?? {};
  if (!document || node?.type !== "ArrayExpression" || depth > DEPTH) return [];
  return itemsOf(node).flatMap((item) =>
    item.type === "SpreadElement"
      ? itemsIn({ document, node: item.argument }, depth + 1)
      : [{ document, node: item }],
  );
}

/** Whether it is a call of what a module exports. */
export function isCallOf(
  value: Value | undefined,
  specifier: RegExp,
): value is Value<CallExpression> {
  if (value?.node.type !== "CallExpression") return false;
  const callee = value.document.textOf(value.node.callee);
  const required = /^require\(["'](.*)["']\)/.exec(callee)?.[1];
  const imported = importsOf(value.document).find(({ name }) => name === callee);
  return specifier.test(required ?? imported?.specifier ?? "");
}
