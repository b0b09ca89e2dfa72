/**
 * Turns a cache that was written by hand into a tag, where that provably changes nothing:
 *
 *     #rows?: Row[];                                 ─►   /** @lazy *\/
 *     rows() { return (this.#rows ??= load()); }          rows(): Row[] { return load(); }
 */
import type { Pipeline } from "../../../core/pipeline.js";
import { type Edit, removal } from "../../../core/tags/edits.js";
import type { Syntax } from "../../../core/typescript/syntax.js";
import { labelOf } from "../../../core/typescript/tree.js";
import type { Node, SourceFile } from "../../../core/typescript/types.js";
import type { Action } from "../actions.js";
import { nodesAt } from "../descriptions.js";
import { isAlwaysKept, type Store, storeOf } from "./proof.js";
import { cacheIn, declarationOf, type Holder, isHolder } from "./shapes.js";

export function cacheToTagAt(
  pipeline: Pipeline,
  file: SourceFile,
  position: number,
): Action | undefined {
  const { compiler } = pipeline;
  const { syntax } = compiler;
  const holder = nodesAt(pipeline, file, position).findLast((node) => isHolder(syntax, node));
  const cache = holder && cacheIn(syntax, holder);
  const store = cache && storeOf(compiler, file, holder, cache);
  if (!store || !isAlwaysKept(compiler, cache, store) || pipeline.analysis.tagIndex.tagOf(store)) {
    return undefined;
  }

  const { text } = file;
  const { body } = holder;
  const parts = syntax.is(body, "Block") ? body.statements : [body];
  const [start, end] = [syntax.spanOf(parts[0]!).start, parts.at(-1)!.end];
  const value = syntax.spanOf(cache.value);
  // A comment between those statements would be lost.
  if (/\/[/*]/.test(text.slice(start, value.start) + text.slice(value.end, end))) return undefined;
  const returning = (result: string): Edit => ({
    start,
    end,
    text: syntax.is(body, "Block")
      ? `return ${result}${text[end - 1] === ";" ? ";" : ""}`
      : `{ return ${result}; }`,
  });
  const edits = syntax.is(holder.parent, "ObjectLiteralExpression")
    ? [...tagStore(syntax, store, cache.value), returning(labelOf(syntax, store))]
    : [...tagHolder(syntax, store, holder), returning(syntax.textOf(cache.value))];
  return { title: "Replace the cache with @lazy", edits: edits.sort((a, b) => a.start - b.start) };
}

function tagHolder(syntax: Syntax, store: Store, holder: Holder): Edit[] {
  const declaration = declarationOf(syntax, holder)!;
  const stored = syntax.is(store, "VariableDeclaration") ? store.parent.parent : store;
  const edits = [
    removal(store.getSourceFile().text, syntax.spanOf(stored)),
    tag(syntax, declaration),
  ];
  const type = holder.type ? `: ${syntax.textOf(holder.type)}` : annotationOf(syntax, store);
  const { pos, end } = holder.body;
  if (!syntax.is(holder, "ArrowFunction")) {
    return holder.type || !type ? edits : [...edits, { start: pos, end: pos, text: type }];
  }
  // Only a declaration takes the tag.
  const head = `function ${labelOf(syntax, holder.parent)}()${type}`;
  return [
    ...edits,
    { start: syntax.spanOf(holder.parent.parent).start, end: pos, text: head },
    { start: end, end: declaration.end, text: "" },
  ];
}

/** For a literal's getter, which with a tag of its own would keep another value for each proxy and heir. */
function tagStore(syntax: Syntax, store: Store, value: Node): Edit[] {
  const statement = store.parent.parent;
  const [from, to] = [value, statement].map((node) => indentationAt(syntax, node));
  const written = syntax.textOf(value);
  // Space is part of a template's text, and of a string that goes on in the next line.
  const moved = /`|\\\r?\n/.test(written) ? written : written.replaceAll(`\n${from}`, `\n${to}`);
  const text = `const ${labelOf(syntax, store)}${annotationOf(syntax, store)} = ${moved}`;
  return [tag(syntax, statement), { ...syntax.spanOf(store.parent), text }];
}

function tag(syntax: Syntax, declaration: Node): Edit {
  const { start } = syntax.spanOf(declaration);
  const before = declaration.getSourceFile().text.slice(Math.max(0, start - 200), start);
  return { start, end: start, text: `/** @lazy */${/\r?\n[ \t]*$/.exec(before)?.[0] ?? " "}` };
}

/** The store's type was the result's, and gave the value its type arguments. */
function annotationOf(syntax: Syntax, { type }: Store): string {
  if (!type) return "";
  const members = (syntax.is(type, "UnionType") ? [...type.types] : [type]).map(syntax.textOf);
  return `: ${members.filter((one) => one !== "undefined" && one !== "null").join(" | ")}`;
}

function indentationAt(syntax: Syntax, node: Node): string {
  const { text } = node.getSourceFile();
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", syntax.spanOf(node).start) + 1))![0];
}
