/**
 * Lowers a lazy function declaration. It stays where it is, so it keeps its name and its hoisting.
 *
 *     @lazy function db() {…}   =>   var db$lazy;
 *                                    function db() {
 *                                      if (db$lazy?.ready) return db$lazy.value;
 *                                      db$lazy ??= functionCell(db, "db");
 *                                      return db$lazy.getWith(() => {…});
 *                                    }
 */
import type ts from "typescript";
import { block, js, quote } from "../../emit/code.js";
import { CLAUSES, modifiersOf } from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";

export function lowerLazyFunction(lowering: Lowering, node: ts.FunctionDeclaration): void {
  const { syntax, plan, names, rewrites, scopes } = lowering;
  const label = node.name?.text ?? "default";
  const name = node.name?.text ?? names.stable("$default");
  if (!node.name) {
    rewrites.insert("inside", node, name);
    scopes.prepend(node.parent, js`${lowering.call("rename", name, quote(label))};`);
  }

  const inSwitch = syntax.is(node.parent, ...CLAUSES);
  const cell = inSwitch
    ? scopes.variable(node.parent, `${label}$lazy`)
    : names.fresh(`${label}$lazy`);
  // A `var` is there even if an import cycle calls the function before its module has started.
  if (!inSwitch) {
    scopes.prepend(node.parent, `${syntax.is(node.parent, "SourceFile") ? "var" : "let"} ${cell};`);
  }

  // The function itself is not async, so that every caller gets the same promise.
  const async = modifiersOf(syntax, node).find((modifier) => syntax.is(modifier, "AsyncKeyword"));
  if (async) rewrites.displace(async);
  const made = lowering.call(
    "functionCell",
    name,
    quote(label),
    lowering.cellMaker(plan.tags.get(node)!),
  );
  // React Compiler would keep a cell that is made outside the function for ever, with its first value.
  rewrites.wrap(node.body!, (body) =>
    block([
      `if (${cell}?.ready) return ${cell}.value;`,
      js`${cell} ??= ${made};`,
      js`return ${cell}.getWith(${async ? "async " : ""}() => ${body});`,
    ]),
  );
}
