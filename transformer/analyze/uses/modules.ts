/** Module objects that have tagged exports: taking them apart is a read, passing them on an error. */
import type ts from "typescript";
import {
  ACCESSES,
  findAncestor,
  isAssignmentTarget,
  isReference,
  isModified,
  nameNodeOf,
  outermost,
  parametersOf,
  staticName,
  unwrap,
} from "../../compiler/tree.js";
import type { Node, Type } from "../../compiler/types.js";
import type { Context } from "../context.js";
import type { Read, Unpacking } from "../plan.js";
import { accessedName, isConstant } from "./reads.js";

export interface ModuleUses {
  /** `ns[key]`, which is read whatever the key turns out to be. */
  readonly reads: Read[];
  readonly unpackings: Unpacking[];
}

export function findModuleUses(context: Context): ModuleUses {
  if (!context.catalog.sharedNames.size) return { reads: [], unpackings: [] };
  return { reads: checkModuleValues(context), unpackings: findUnpackings(context) };
}

/** The first tagged export of a module object's type. */
function taggedExport(context: Context, type: Type): string | undefined {
  for (const [name, symbol] of context.checker.exportsOf(type) ?? []) {
    const tagged = context.catalog.find(symbol);
    if (tagged && isConstant(context, tagged)) return name;
  }
  return undefined;
}

function withTaggedExports(context: Context, nodes: readonly Node[]): Map<Node, string> {
  const types = context.checker.typesAt(nodes);
  const names = new Map([...new Set(types)].map((type) => [type, taggedExport(context, type)]));
  return new Map(
    nodes.flatMap((node, index) => {
      const name = names.get(types[index]!);
      return name === undefined ? [] : [[node, name] as const];
    }),
  );
}

/**
 * The expressions that may be module objects, followed from `import` and `import()`. One that a helper
 * returns, such as Vitest's `importOriginal`, may be copied: its placeholders are opened where read.
 */
function findModuleValues(context: Context): Node[] {
  const { syntax, survey } = context;
  const { is } = syntax;
  const bindings: Node[] = [...survey.imports];
  const values: Node[] = [];
  for (const call of survey.calls) {
    if (!is(call, "CallExpression") || !is(call.expression, "ImportKeyword")) continue;
    const { parent } = outermost(syntax, call);
    if (is(parent, "AwaitExpression")) {
      const user = outermost(syntax, parent).parent;
      if (is(user, "VariableDeclaration") && is(user.name, "Identifier") && !user.type) {
        bindings.push(user.name);
      } else values.push(parent);
    } else if (is(parent, "PropertyAccessExpression") && parent.name.text === "then") {
      const callback = is(parent.parent, "CallExpression") ? parent.parent.arguments[0] : undefined;
      const name = callback && parametersOf(syntax, unwrap(syntax, callback))[0]?.name;
      if (is(name, "Identifier")) bindings.push(name);
    }
  }
  const names = new Set(
    [...withTaggedExports(context, bindings).keys()].map((name) => staticName(syntax, name)),
  );
  const named = names.size
    ? survey.identifiers.filter((node) => names.has(node.text) && isReference(syntax, node))
    : [];

  // A module may be a property of another: `export * as inner`.
  const namespaces = new Set(
    survey.imports.filter(({ parent }) => !is(parent, "ImportSpecifier")).map(({ text }) => text),
  );
  const nested = survey.accesses.filter((access) => {
    const { expression, parent } = access;
    const isUsedInPlace =
      is(parent, "CallExpression", "PropertyAccessExpression") && parent.expression === access;
    return is(expression, "Identifier") && namespaces.has(expression.text) && !isUsedInPlace;
  });
  return [...values, ...named, ...nested];
}

/** Returns the accesses that may reach a tagged export unknown to the checker. */
function checkModuleValues(context: Context): Read[] {
  const { syntax, report } = context;
  const { is } = syntax;
  const reads: Read[] = [];
  for (const [value, name] of withTaggedExports(context, findModuleValues(context))) {
    const node = outermost(syntax, value);
    const { parent } = node;
    const isAsserted =
      findAncestor(
        value,
        (inner) => !is(inner.parent, "ParenthesizedExpression", "NonNullExpression"),
      ) !== node;
    if (is(parent, ...ACCESSES) && parent.expression === node) {
      const isHidden = isAsserted || !accessedName(context, parent);
      if (isHidden && !isModified(syntax, parent)) reads.push({ node: parent, local: undefined });
    } else if (!staysInSight(context, node, isAsserted)) report(value, "escapingNamespace", name);
  }
  return reads;
}

/** Whether a module object is only tested, or is taken apart while its type still says what it is. */
function staysInSight({ syntax }: Context, node: Node, isAsserted: boolean): boolean {
  const { is } = syntax;
  const { parent } = node;
  if (is(parent, "VariableDeclaration")) {
    return is(parent.name, "ObjectBindingPattern") && !parent.type && !isAsserted;
  }
  if (!is(parent, "BinaryExpression")) {
    return is(
      parent,
      "ExpressionStatement",
      "TypeOfExpression",
      "VoidExpression",
      "ExportAssignment",
    );
  }
  const operator = syntax.kindOf(parent.operatorToken);
  if (operator !== "EqualsToken") {
    return operator === "InKeyword" || /^(Exclamation|Equals)Equals/.test(operator);
  }
  return parent.left === node || (is(parent.left, "ObjectLiteralExpression") && !isAsserted);
}

function findUnpackings(context: Context): Unpacking[] {
  const { syntax, checker, catalog, survey, report } = context;
  const { is } = syntax;
  const keyOf = (element: Node): string | undefined =>
    staticName(syntax, (element as ts.BindingElement).propertyName ?? nameNodeOf(element));
  const isRest = (element: Node): boolean =>
    is(element, "SpreadAssignment") || (is(element, "BindingElement") && !!element.dotDotDotToken);
  const mayBeTagged = (element: Node): boolean => {
    const key = keyOf(element);
    return key === undefined || isRest(element) || catalog.exportNames.has(key);
  };

  const patterns = survey.objects.filter(
    (pattern) =>
      (is(pattern, "ObjectBindingPattern") || isAssignmentTarget(syntax, pattern)) &&
      syntax.childrenOf(pattern).some(mayBeTagged),
  );
  const types = typesOfPatterns(context, patterns);

  return patterns.flatMap((pattern, index) => {
    const alternatives = types[index] ? checker.alternativesOf(types[index]) : [];
    const exported = alternatives.map((type) => taggedExport(context, type)).find(Boolean);
    const elements = syntax.childrenOf(pattern).filter((element) => {
      if (isRest(element) && exported) report(element, "escapingNamespace", exported);
      if (isRest(element)) return false;
      const key = keyOf(element);
      if (key === undefined) return exported !== undefined;
      return alternatives.some((type) => {
        const tagged = catalog.find(
          checker.exportsOf(type)?.get(key) ?? checker.propertyOf(type, key),
        );
        return tagged && isConstant(context, tagged);
      });
    });
    if (!elements.length) return [];
    const source = sourceOf(context, pattern);
    if (!source && is(pattern, "ObjectLiteralExpression")) {
      report(
        pattern,
        "unsupported",
        "A nested assignment pattern that takes a tagged export",
        "Read the export by name",
      );
    }
    return [{ pattern, source, elements: elements as ts.BindingElement[] }];
  });
}

export function typesOfPatterns(
  { syntax, checker }: Context,
  patterns: readonly Node[],
): (Type | undefined)[] {
  const bindings = patterns.filter((pattern) => syntax.is(pattern, "ObjectBindingPattern"));
  const types = new Map(
    checker.typesAt(bindings).map((type, index) => [bindings[index] as Node, type]),
  );
  return patterns.map((pattern) => types.get(pattern) ?? checker.typeOfPattern(pattern));
}

function sourceOf({ syntax }: Context, pattern: Node): Node | undefined {
  const { parent } = pattern;
  if (syntax.is(parent, "VariableDeclaration")) return parent.initializer;
  // Only where the assignment's own value, which would be our view of the module, goes unused.
  const discarded = syntax.is(outermost(syntax, parent).parent, "ExpressionStatement");
  return syntax.is(parent, "BinaryExpression") && discarded ? parent.right : undefined;
}
