/**
 * Finds where a file obtains a module object that may have tagged exports. Types cannot follow such
 * an object, so it is exchanged for a view as soon as it arrives.
 */
import { isBuiltin } from "node:module";
import type ts from "typescript";
import { isJavaScriptName } from "../../files.js";
import {
  ACCESSES,
  dottedName,
  labelOf,
  outermost,
  staticName,
  unwrap,
} from "../../typescript/tree.js";
import type { Node, Type } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { accessedName, isConstant } from "../reads/find.js";
import type { ModuleValue } from "./sites.js";

type Paths = NonNullable<ModuleValue["nested"]>;

/** Vitest takes the path out of `import(…)` in these calls, and must find it as it was written. */
const MOCKING = /^(?:vi|vitest)\.(?:mock|unmock|doMock|doUnmock)$/;

export function findModuleValues(context: Context): ModuleValue[] {
  if (!context.tagIndex.sharedNames.size) return [];
  return [
    ...(context.visibility.everything ? importedByName(context) : []),
    ...loadedByCalls(context),
  ];
}

export function hasTaggedExport(context: Context, type: Type): boolean {
  return [...(context.checker.exportsOf(type)?.values() ?? [])].some((symbol) => {
    const tagged = context.tagIndex.find(symbol);
    return tagged && isConstant(context, tagged);
  });
}

/** The paths to the modules inside a module that lead to a tagged export. Undefined if it has none. */
function nestedIn(context: Context, type: Type, above: readonly Type[] = []): Paths | undefined {
  const { checker } = context;
  const exported = above.includes(type) ? undefined : checker.exportsOf(type);
  if (!exported) return undefined;
  const paths = [...exported].flatMap(([name, symbol]) => {
    const inner = checker.isModule(symbol)
      ? nestedIn(context, checker.typeOf(symbol), [...above, type])
      : undefined;
    return inner ? [[name], ...inner.map((path) => [name, ...path])] : [];
  });
  return paths.length || hasTaggedExport(context, type) ? paths : undefined;
}

function importedByName(context: Context): ModuleValue[] {
  const { checker, nodeIndex, variables } = context;
  return checker.symbolsAt(nodeIndex.imports).flatMap((symbol, index) => {
    const name = nodeIndex.imports[index]!;
    const nested = symbol && checker.isModule(symbol) && nestedIn(context, checker.typeOf(symbol));
    if (!nested) return [];
    return variables
      .referencesTo(name.parent)
      .filter((node) => !isReadByName(context, node, nested))
      .map((node): ModuleValue => ({ node, source: "name", nested }));
  });
}

/** Whether the name only starts a path such as `ns.inner.x`, whose end the checker can see. */
function isReadByName(context: Context, name: Node, nested: Paths): boolean {
  const { syntax } = context;
  const path: string[] = [];
  for (let node = name; ; node = node.parent) {
    const { parent } = node;
    if (!syntax.is(parent, ...ACCESSES) || parent.expression !== node) return false;
    const [key] = accessedName(context, parent) ?? [];
    if (key === undefined) return false;
    path.push(key);
    if (!nested.some((inner) => inner.join("\0") === path.join("\0"))) return true;
  }
}

function loadedByCalls(context: Context): ModuleValue[] {
  const { syntax, checker, nodeIndex, visibility, file } = context;
  const loads = nodeIndex.calls.flatMap((node) => {
    const source = syntax.is(node, "CallExpression") ? sourceOf(context, node) : undefined;
    const argument = (node as ts.CallExpression).arguments?.[0];
    return source && argument && !isUnused(context, node) ? [{ node, source, argument }] : [];
  });
  const isLiteral = (node: Node): boolean =>
    syntax.is(node, "StringLiteral", "NoSubstitutionTemplateLiteral");
  const { resolved } = context;
  // TypeScript follows `require` only in JavaScript.
  const known = new Set(
    loads.filter(
      ({ source, argument }) =>
        isLiteral(argument) &&
        resolved.has(staticName(syntax, argument)!) &&
        (source === "import" || (source === "require" && isJavaScriptName(file.fileName))),
    ),
  );
  // The prefilter gives up on a file that loads a module with tagged exports, so this one loads none.
  const asked = visibility.everything ? [...known] : [];
  const modules = new Map(
    checker
      .symbolsAt(asked.map(({ argument }) => argument))
      .map((symbol, index) => [asked[index]!, symbol]),
  );
  return loads.flatMap((load): ModuleValue[] => {
    const { node, source, argument } = load;
    if (isLiteral(argument) && isBuiltin(staticName(syntax, argument)!)) return [];
    if (!known.has(load)) return [{ node, source, nested: undefined }];
    const module = modules.get(load);
    const nested = module && checker.isModule(module) && nestedIn(context, checker.typeOf(module));
    return nested ? [{ node, source, nested }] : [];
  });
}

function sourceOf({ syntax }: Context, call: ts.CallExpression): ModuleValue["source"] | undefined {
  if (syntax.is(call.expression, "ImportKeyword")) {
    const { parent } = call;
    const isMocked =
      syntax.is(parent, "CallExpression") &&
      MOCKING.test(dottedName(syntax, parent.expression) ?? "");
    return isMocked ? undefined : "import";
  }
  const name = dottedName(syntax, call.expression);
  if (name === "require") return call.arguments.length === 1 ? "require" : undefined;
  if (name !== "import.meta.glob") return undefined;
  const options = call.arguments[1] && unwrap(syntax, call.arguments[1]);
  const isEager =
    syntax.is(options, "ObjectLiteralExpression") &&
    options.properties.some(
      (option) =>
        labelOf(syntax, option) === "eager" &&
        syntax.is((option as ts.PropertyAssignment).initializer, "TrueKeyword"),
    );
  return isEager ? "eagerGlob" : "glob";
}

function isUnused({ syntax }: Context, call: Node): boolean {
  let { parent } = outermost(syntax, call);
  if (syntax.is(parent, "AwaitExpression")) ({ parent } = outermost(syntax, parent));
  return syntax.is(parent, "ExpressionStatement", "VoidExpression");
}
