/**
 * Lowers a tagged constant to a thunk or a cell.
 *
 *     @byName const now = Date.now();   =>   const now$byName = () => Date.now();
 *     @lazy const n = count();          =>   const n$lazy = lazy("n", () => count());
 *     @lazy const { a, b } = load();    =>   const a_b$lazy = lazy("{ a, b }", () => {
 *                                              const { a, b } = load(); return { a, b }; });
 *     @lazy export const n = count();   =>   const n$lazy = …; export const n = placeholder("n", n$lazy);
 *
 * One that may be read before its statement has run moves to the top of its scope.
 */
import type ts from "typescript";
import { append } from "../../collections.js";
import {
  block,
  type Code,
  join,
  js,
  list,
  onNewLine,
  PURE,
  quote,
  WIDTH,
} from "../../emit/code.js";
import { boundNames, CLAUSES, findAncestor, hasModifier, labelOf } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Lowering } from "../lowering.js";
import { replaceName } from "../replace-name.js";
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
  const whole = constant.tag.kind === "lazy" ? `${state}.get()` : `${state}()`;
  return lowering.syntax.is(constant.declaration.name, "Identifier") ? whole : js`${whole}.${name}`;
}

function declare(lowering: Lowering, constant: Constant): Code {
  const { declaration, statement, tag } = constant;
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
  // TypeScript would take the original nodes for reads of the exports, which hold placeholders.
  for (const read of constant.siblingReads) replaceName(lowering, read, read.text);

  const isPattern = !syntax.is(declaration.name, "Identifier");
  const label = quote(isPattern ? `{ ${bound.join(", ")} }` : bound[0]!);
  const initializer = declaration.initializer!;
  const pure = syntax.is(statement.parent, "SourceFile") ? PURE : "";
  const maker = lowering.cellMaker(tag);
  const added = state.length + (tag.kind === "lazy" ? pure.length + (maker ? 60 : 25) : 5);
  const thunk = isPattern
    ? js`() => ${block([
        () => scopes.declarationsOf(declaration.name, initializer),
        js`const ${declaration.name} = ${initializer};`,
        js`return ${list("{}", bound)};`,
      ])}`
    : lowering.thunk(initializer, initializer, added);
  const make = (): Code =>
    maker && pure ? js`(${pure}${maker})` : (maker ?? lowering.runtime("lazy"));
  const value = tag.kind === "byName" ? thunk : js`${pure}${make()}(${label}, ${thunk})`;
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
    const placeholder = lowering.call(
      "placeholder",
      quote(name),
      part && (2 * state.length + 3 * name.length + 70 > WIDTH ? onNewLine(part) : part),
      (!part || tag.kind === "lazy") && state,
    );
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
