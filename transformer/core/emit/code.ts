/** Code templates: text with holes for nodes of the original tree. */
import type { Node } from "../typescript/types.js";

/** In a node's own template: the node itself, with whatever is rewritten inside it. */
export const SELF: unique symbol = Symbol("self");

export type Part = string | Node | typeof SELF;

/** A function stands for code that is not known until the whole file has been lowered. */
export type Code = Part | readonly Code[] | (() => Code);

/** Ready for a back end. A line break is followed by indentation relative to the place of use. */
export type Template = readonly Part[];

/** Before a call that a bundler may drop if its result is unused. */
export const PURE = "/* @__PURE__ */ ";

export function js(strings: TemplateStringsArray, ...holes: (Code | number)[]): Code {
  return strings.flatMap((text, index) => {
    const hole = holes[index] ?? "";
    return [text, typeof hole === "number" ? String(hole) : hole];
  });
}

export function join(items: readonly (Code | false | undefined)[], separator = ", "): Code {
  return items
    .filter((item): item is Code => !!item)
    .flatMap((item, index) => (index ? [separator, item] : [item]));
}

/** One level further in. A back end keeps such a break before a statement, a member or an argument. */
export function onNewLine(content: Code): Code {
  return () =>
    resolve(["\n", content]).map((part) =>
      typeof part === "string" ? part.replaceAll("\n", "\n  ") : part,
    );
}

function indented(open: string, content: Code, close: string): Code {
  return js`${open}${onNewLine(content)}\n${close}`;
}

/** The width up to which a line is left whole. */
export const WIDTH = 110;

/** Statements that are false, undefined or turn out empty are left out. */
export function block(statements: readonly (Code | false | undefined)[]): Code {
  const present = (): Code[] =>
    statements.map((one) => resolve(one || "")).filter(({ length }) => length);
  return indented("{", () => join(present(), "\n"), "}");
}

/** An array or an object literal, on one line if that is short. */
export function list(brackets: "[]" | "{}", items: readonly string[]): Code {
  const [open, close] = [brackets[0]!, brackets[1]!];
  const line = items.join(", ");
  if (line.length > 48) return indented(open, items.join(",\n"), close);
  return open === "{" ? `{ ${line} }` : `[${line}]`;
}

export function quote(text: string): string {
  return JSON.stringify(text);
}

/** `.name` or `["name"]`, after `dot` if it is `?.`. */
export function member(name: string, dot: "." | "?." = "."): string {
  if (/^[a-z_$][\w$]*$/i.test(name)) return dot + name;
  return `${dot === "." ? "" : dot}[${quote(name)}]`;
}

export function resolve(code: Code): Template {
  const parts: Part[] = [];
  const pending = [code];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "function") pending.push(next());
    else if (Array.isArray(next)) for (const item of next.toReversed()) pending.push(item);
    else if (typeof next === "string" && typeof parts.at(-1) === "string") {
      parts[parts.length - 1] = ((parts.at(-1) as string) + next).replace(", \n", ",\n");
    } else if (next !== "") parts.push(next as Part);
  }
  return parts;
}
