/** Finds the rows of `loggers` that miss a program's calls, and the type that they may have meant. */
import { relative } from "node:path";
import { isInPackage, slashes } from "../../files.js";
import { labelOf, walk } from "../../typescript/tree.js";
import type { Compiler, FileText, Node } from "../../typescript/types.js";
import { NAMED_TYPES } from "./find.js";
import { type Logger, methodsOf } from "./logger.js";
import { isFrom } from "./visibility.js";

/** How many calls a row would guard. It may stop counting at `enough`. */
export type CountCalls = (row: Logger, enough: number) => number;

export interface LoggerUse {
  readonly row: string;
  readonly isUsed: boolean;
  /** A type like the row's, through which the program makes more calls than the row guards. */
  readonly likely?: { readonly type: string; readonly from: string; readonly calls: number };
}

export function findLoggerUse(
  compiler: Compiler,
  rows: readonly Logger[],
  count: CountCalls,
): LoggerUse[] {
  return rows.map((row) => {
    const isUsed = count(row, 1) > 0;
    const [best] = lookalikesOf(compiler, row)
      // Beside a row that works, a class is a wrapper or another logger. An interface stands in for it.
      .filter(({ node }) => !isUsed || !compiler.syntax.is(node, "ClassDeclaration"))
      .map(({ node, file }) => ({ type: labelOf(compiler.syntax, node), path: file.fileName }))
      .filter(
        ({ type, path }) => !rows.some((one) => isFrom(one, path) && one.types.includes(type)),
      )
      .map(({ type, path }) => ({
        type,
        from: isFrom(row, path) ? row.from : slashes(relative(".", path)),
        calls: count({ ...row, from: path.slice(1), types: [type] }, Infinity),
      }))
      .sort((a, b) => b.calls - a.calls);
    const isMissed = best && count(row, best.calls) < best.calls;
    return { row: row.name, isUsed, ...(isMissed && { likely: best }) };
  });
}

/** The named types that have several of the row's methods, or that can be called, as its logger is. */
function lookalikesOf(compiler: Compiler, row: Logger): { node: Node; file: FileText }[] {
  const { syntax } = compiler;
  const methods = methodsOf(row);
  const enough = Math.min(methods.length, 3);
  const mayDeclare = ({ fileName, text }: FileText): boolean => {
    if (!methods.length) return isFrom(row, fileName) && !row.madeBy;
    if (isInPackage(fileName) && !isFrom(row, fileName)) return false;
    const declared = new Set(text.match(/(?<![.\w$])[\w$]+(?=\??\s*[(:<=])/g));
    return methods.filter((method) => declared.has(method)).length >= enough;
  };
  const isAlike = (type: Node): boolean => {
    const body = syntax.is(type, "TypeAliasDeclaration") ? type.type : type;
    const members = [body, ...syntax.childrenOf(body)];
    if (!methods.length) {
      return members.some((one) => syntax.is(one, "CallSignature", "FunctionType"));
    }
    const names = members.map((member) => labelOf(syntax, member));
    return methods.filter((method) => names.includes(method)).length >= enough;
  };
  const found: { node: Node; file: FileText }[] = [];
  for (const file of compiler.files().filter(mayDeclare)) {
    walk(syntax, compiler.sourceFile(file.key)!, (node) => {
      if (syntax.is(node, ...NAMED_TYPES) && isAlike(node)) found.push({ node, file });
      return syntax.is(node, "SourceFile", "ModuleDeclaration", "ModuleBlock");
    });
  }
  return found;
}
