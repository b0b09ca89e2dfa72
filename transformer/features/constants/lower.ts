/**
 * Lowers a tagged constant to a thunk or a cell.
 *
 *     @byName const now = Date.now();   =>   const now$byName = () => Date.now();
 *     @lazy const n = count();          =>   const n$lazy = lazyConst("n", () => count());
 *     @lazy const { a, b } = load();    =>   const a_b$lazy = lazyConst("{ a, b }", () => {
 *                                              const { a, b } = load(); return { a, b }; });
 *     @lazy export const n = count();   =>   const n$lazy = …; export const n = lazyExport("n", n$lazy);
 *
 * One that may be read before its statement has run moves to the top of its scope. Most lazy
 * locals need no cell: see `lower-locals.ts`.
 */
import type ts from "typescript";
import { append } from "../../collections.js";
import { boundNames, CLAUSES, findAncestor, hasModifier, labelOf } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { type Code, join, js, PURE, quote } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";
import { declareLocal } from "./lower-locals.js";
import type { Constant } from "./sites.js";

export function lowerConstants(lowering: Lowering): void {
  const { plan, rewrites, scopes } = lowering;
  const statements = new Map<ts.VariableStatement, Constant[]>();
  for (const constant of plan.sites.constants) append(statements, constant.statement, constant);

  for (const [statement, constants] of statements) {
    const code = join(
      constants.flatMap((constant) => [
        declare(lowering, constant),
        ...exportNames(lowering, constant),
      ]),
      "\n",
    );
    if (constants[0]!.hoisted) {
      rewrites.displace(statement);
      scopes.prepend(statement.parent, code, statement);
    } else rewrites.replace(statement, code);
    exposeInNamespace(
      lowering,
      statement,
      constants.flatMap(({ exported }) => exported),
    );
  }
}

/** The value of one of a constant's names. */
export function readConstant(lowering: Lowering, constant: Constant, name: string): Code {
  const state = lowering.states.get(constant.declaration)!;
  const whole =
    lowering.readers.get(constant.declaration) ??
    (constant.tag.kind === "lazy" ? `${state}.get()` : `${state}()`);
  return lowering.syntax.is(constant.declaration.name, "Identifier") ? whole : js`${whole}.${name}`;
}

function declare(lowering: Lowering, constant: Constant): Code {
  const { declaration, statement, tag, local } = constant;
  const { syntax, names, scopes } = lowering;
  const bound = boundNames(syntax, declaration.name).map(({ text }) => text);
  const base = `${bound.join("_")}$${tag.kind}`;
  const inSwitch = syntax.is(statement.parent, ...CLAUSES);
  const state = inSwitch
    ? scopes.variable(statement.parent, base)
    : bound.length === 1
      ? names.stable(base)
      : names.fresh(base);
  lowering.states.set(declaration, state);

  const isPattern = !syntax.is(declaration.name, "Identifier");
  const label = quote(isPattern ? `{ ${bound.join(", ")} }` : bound[0]!);
  const initializer = declaration.initializer!;
  const temporaries = (): string => scopes.declarationsOf(declaration.name, initializer);
  const body = isPattern
    ? js`{ ${temporaries}const ${declaration.name} = ${initializer}; return { ${bound.join(", ")} }; }`
    : lowering.returning(initializer);
  if (local) return declareLocal(lowering, constant, label, body);
  const thunk = isPattern ? js`() => ${body}` : lowering.thunk(initializer);
  const maker = lowering.cellMaker(tag);
  const pure = syntax.is(statement.parent, "SourceFile") ? PURE : "";
  const value =
    tag.kind === "byName"
      ? thunk
      : js`${pure}${maker ? (pure ? js`(${pure}${maker})` : maker) : lowering.runtime("lazyConst")}(${label}, ${thunk})`;
  return js`${inSwitch ? "" : "const "}${state} = ${value};`;
}

function exportNames(lowering: Lowering, constant: Constant): Code[] {
  const { syntax } = lowering;
  const { declaration, statement, tag, exported } = constant;
  const state = lowering.states.get(declaration)!;
  const keyword = hasModifier(syntax, statement, "ExportKeyword") ? "export const" : "const";
  return exported.map((name) => {
    const part =
      !syntax.is(declaration.name, "Identifier") &&
      js`() => ${readConstant(lowering, constant, name)}`;
    const placeholder =
      tag.kind === "lazy"
        ? lowering.call("lazyExport", quote(name), state, part)
        : lowering.call("byNameExport", quote(name), part || state);
    // The original node is kept, since TypeScript's later transforms know an export by its identity.
    const node = boundNames(syntax, declaration.name).find(({ text }) => text === name)!;
    return js`${keyword} ${node} = ${PURE}${placeholder};`;
  });
}

/** After the namespace, not in it: there its own name may be shadowed. */
function exposeInNamespace(lowering: Lowering, statement: Node, exported: readonly string[]): void {
  const { syntax, rewrites } = lowering;
  if (!exported.length || !syntax.is(statement.parent, "ModuleBlock")) return;
  const path: string[] = [];
  const outer = findAncestor(statement.parent.parent, (namespace) => {
    path.unshift(labelOf(syntax, namespace));
    return !syntax.is(namespace.parent, "ModuleDeclaration");
  })!;
  rewrites.insert(
    "after",
    outer,
    js`${lowering.call("expose", path.join("."), ...exported.map(quote))};`,
  );
}
