/** A config file in JavaScript, TypeScript or JSON with comments, edited so that all else in it stays. */
import { parse, parseExpression } from "@babel/parser";
import type {
  ArrayExpression,
  Node,
  ObjectExpression,
  ObjectMethod,
  ObjectProperty,
} from "@babel/types";
import MagicString from "magic-string";
import { UserError } from "../../core/diagnostics/problems.js";
import type { Draft } from "./draft.js";

export class Unparsable extends UserError {
  readonly problem: string;

  constructor(
    readonly file: string,
    reason: string,
  ) {
    const problem = `${file} cannot be parsed: ${reason.split("\n")[0]!.replace(/[.:]$/, "")}.`;
    super({ code: 1005, text: `lazyval: ${problem} Correct it and try again.` });
    this.problem = problem;
  }
}

export function parsed<Result>(file: string, parser: () => Result): Result {
  try {
    return parser();
  } catch (error) {
    throw new Unparsable(file, (error as Error).message);
  }
}

export class Document {
  readonly text: string;
  readonly root: Node;
  /** Every node, parents first. */
  readonly nodes: Node[] = [];
  readonly isJson: boolean;
  readonly #edits: MagicString;
  readonly #newLine: string;
  readonly #quote: string;

  constructor(
    readonly draft: Draft,
    readonly name: string,
  ) {
    const text = (this.text = draft.read(name) ?? "");
    this.isJson = !/\.[cm]?[jt]s$/.test(name);
    this.root = parsed(name, () =>
      this.isJson
        ? parseExpression(text, { attachComment: false })
        : parse(text, {
            sourceType: "module",
            plugins: ["typescript", "decorators", "deprecatedImportAssert"],
            errorRecovery: true,
            attachComment: false,
          }).program,
    );
    const visit = (value: unknown): void => {
      if (typeof (value as Node | null)?.type === "string") this.nodes.push(value as Node);
      else if (!Array.isArray(value)) return;
      Object.values(value as object).forEach(visit);
    };
    visit(this.root);
    this.#edits = new MagicString(text);
    this.#newLine = /\r?\n/.exec(text)?.[0] ?? "\n";
    this.#quote = text[this.nodes.find(({ type }) => type === "StringLiteral")?.start ?? -1] ?? '"';
  }

  get strings(): string[] {
    return this.nodes.flatMap((node) => (node.type === "StringLiteral" ? [node.value] : []));
  }

  nodesIn({ start, end }: Node): Node[] {
    return this.nodes.filter((node) => node.start! > start! && node.end! <= end!);
  }

  textOf(node: Node): string {
    return this.text.slice(node.start!, node.end!);
  }

  /** What a path of keys leads to. */
  at(path: readonly string[], from: Node | undefined = this.root): Node | undefined {
    return path.reduce<Node | undefined>(
      (node, key) => propertiesOf(node).findLast((one) => keyOf(one) === key)?.value,
      from,
    );
  }

  /** Code in the file's own quotes. */
  styled(code: string): string {
    return code.replaceAll('"', this.#quote);
  }

  replace(node: Node, code: string): void {
    this.#edits.update(node.start!, node.end!, code);
  }

  insert(position: number, code: string): void {
    this.#edits.appendLeft(position, code.replaceAll("\n", this.#newLine));
  }

  /** Puts an item first in a list or an object, on a line of its own if the others are. */
  prepend(list: ArrayExpression | ObjectExpression, code: string): void {
    const [first] = list.type === "ArrayExpression" ? list.elements : list.properties;
    const inside = list.start! + 1;
    const [, rest, indentation] =
      /^([^\S\r\n]*(?:\/\/.*)?)(?:\r?\n[^\S\r\n]*(?=\r?\n))*\r?\n([^\S\r\n]*)/.exec(
        this.text.slice(inside),
      ) ?? [];
    const space = list.type === "ObjectExpression" ? " " : "";
    if (!first) this.insert(inside, space + code + space);
    else if (rest === undefined) this.insert(first.start!, `${code}, `);
    else this.insert(inside + rest.length, `\n${indentation}${code},`);
  }

  /** Sets the value at a path, making the objects on the way. False if something else is in the way. */
  set(object: Node | undefined, [key, ...rest]: readonly string[], code: string): boolean {
    if (object?.type !== "ObjectExpression") return false;
    const value = this.at([key!], object);
    if (value && rest.length) return this.set(value, rest, code);
    if (value) this.replace(value, code);
    else this.addKeys(object, [key!, ...rest], code);
    return true;
  }

  /** For a path whose first key the object does not have. */
  addKeys(object: ObjectExpression, [key, ...rest]: readonly string[], code: string): void {
    const label = (name: string): string => (this.isJson ? JSON.stringify(name) : name);
    const value = rest.reduceRight((inner, name) => `{ ${label(name)}: ${inner} }`, code);
    this.prepend(object, `${label(key!)}: ${value}`);
  }

  /** Puts an item first in the list at a path, which it makes if need be. */
  addTo(object: Node | undefined, path: readonly string[], code: string): boolean {
    const list = object && this.at(path, object);
    if (!list) return this.set(object, path, `[${code}]`);
    if (list.type === "ArrayExpression") this.prepend(list, code);
    return list.type === "ArrayExpression";
  }

  save(): void {
    this.draft.write(this.name, this.#edits.toString());
  }
}

export function propertiesOf(node: Node | undefined): ObjectProperty[] {
  return node?.type === "ObjectExpression"
    ? node.properties.filter((one) => one.type === "ObjectProperty")
    : [];
}

export function keyOf({ key, computed }: ObjectProperty | ObjectMethod): string | undefined {
  return key.type === "Identifier" && !computed ? key.name : stringOf(key);
}

export function stringOf(node: Node | null | undefined): string | undefined {
  return node?.type === "StringLiteral" ? node.value : undefined;
}

/** The items of a list, or the one thing that stands in its place. */
export function itemsOf(node: Node | undefined): Node[] {
  if (node?.type === "ArrayExpression") return node.elements.filter((item) => item !== null);
  return node ? [node] : [];
}
