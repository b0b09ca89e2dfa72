/** The text back end: applies rewrites to a file's source, leaving TypeScript for another tool to emit. */
import type { Syntax } from "../compiler/syntax.js";
import { CLASSES, STATEMENT_LISTS } from "../compiler/tree.js";
import type { Node, SourceFile } from "../compiler/types.js";
import { guarded, type Span } from "../diagnostics/problems.js";
import { commentsIn } from "../tags/placement.js";
import { SELF, type Template } from "./code.js";
import { editedPathsOf } from "./edited-paths.js";
import { commentStart, leavesComments, lineAt, skipSpace } from "./layout.js";
import { assemble, type Output, type Piece } from "./pieces.js";
import type { Edit, Insertion, Rewrites } from "./rewrites.js";

/** A function stands for work that is put off, so that deep trees need no deep stack. */
type Task = Piece | (() => Task[]);

export function applyToText(syntax: Syntax, file: SourceFile, rewrites: Rewrites): Output {
  return guarded(file.fileName, () => render(syntax, file, rewrites));
}

function render(syntax: Syntax, file: SourceFile, rewrites: Rewrites): Output {
  const pieces: Piece[] = [];
  const pending = new Renderer(syntax, file.text, rewrites)
    .contents(file, { start: 0, end: file.text.length })
    .reverse();
  for (let task = pending.pop(); task; task = pending.pop()) {
    if (typeof task === "function") for (const next of task().reverse()) pending.push(next);
    else if ("text" in task ? task.text : task.start < task.end) pieces.push(task);
  }
  return assemble(file.fileName, file.text, pieces);
}

class Renderer {
  readonly #editedPaths: Map<Node, Node[]>;
  readonly #newLine: string;
  readonly #origins = new Set<Node | undefined>();

  constructor(
    private readonly syntax: Syntax,
    private readonly text: string,
    private readonly rewrites: Rewrites,
  ) {
    this.#editedPaths = editedPathsOf(rewrites);
    this.#newLine = /\r?\n/.exec(text)?.[0] ?? "\n";
    for (const { before, after, inside } of rewrites.values()) {
      for (const { origin } of [...before, ...after, ...inside]) this.#origins.add(origin);
    }
  }

  /** The node's own text, with the edits inside it applied. */
  contents(node: Node, { start, end }: Span = this.syntax.spanOf(node)): Task[] {
    const tasks: Task[] = [];
    let at = start;
    let inside = this.rewrites.get(node)?.inside ?? [];
    const keepUntil = (limit: number): void => {
      const position = inside.length ? this.#insidePosition(node) : Infinity;
      if (position <= limit) {
        const items = inside.flatMap((insertion) => [
          { text: " " },
          ...this.#insertion(insertion, start),
        ]);
        tasks.push({ start: at, end: position }, ...items, {
          text: this.syntax.is(node, "FunctionDeclaration") ? "" : " ",
        });
        [at, inside] = [position, []];
      }
      tasks.push({ start: at, end: limit });
    };
    for (const child of this.#editedPaths.get(node) ?? []) {
      const edit = this.rewrites.get(child);
      const span = this.syntax.spanOf(child);
      const place = edit ? this.#placeOf(child, edit, span) : span;
      keepUntil(place.start);
      tasks.push(() =>
        edit ? this.#inPlace(child, edit, span, place) : this.contents(child, span),
      );
      at = place.end;
    }
    keepUntil(end);
    return tasks;
  }

  #insidePosition(node: Node): number {
    if (!this.syntax.is(node, "FunctionDeclaration")) return node.end - 1;
    return (node.typeParameters ?? node.parameters).pos - 1;
  }

  #isOnOwnLine(node: Node): boolean {
    const { is } = this.syntax;
    if (is(node.parent, ...CLASSES)) return !is(node, "Decorator");
    return is(node.parent, ...STATEMENT_LISTS, "CaseBlock");
  }

  /** The text that an edit takes over: the node, and what goes with it when it goes. */
  #placeOf(node: Node, edit: Edit, { start, end }: Span): Span {
    const { syntax, text } = this;
    const isRemoved = edit.standIn?.length === 0;
    if (this.#isOnOwnLine(node)) {
      const from =
        edit.before.length || this.#origins.has(node) ? commentStart(text, node, start) : start;
      const next = skipSpace(text, end);
      const closesUp =
        isRemoved && !edit.after.length && lineAt(text, from).isAtStart && text[next] !== "}";
      return { start: from, end: closesUp ? next : end };
    }
    if (!isRemoved) return { start, end };
    if (syntax.is(node.parent, "ObjectLiteralExpression")) {
      // A member may be the first, so it goes with the comma after it.
      const { properties } = node.parent;
      const next = properties.find((member) => member.pos > node.pos);
      return { start: node.pos, end: next?.pos ?? properties.end };
    }
    // An initializer goes with its `=`, an argument with the comma before it, a modifier with the space after it.
    const isInitializer =
      syntax.is(node.parent, "PropertyDeclaration") && node.parent.initializer === node;
    return isInitializer || this.#isListed(node)
      ? { start: node.pos - 1, end }
      : { start, end: skipSpace(text, end) };
  }

  #isListed({ parent }: Node): boolean {
    return this.syntax.is(parent, "CallExpression", "NewExpression", "ObjectLiteralExpression");
  }

  #inPlace(node: Node, edit: Edit, span: Span, place: Span): Task[] {
    const { syntax, text } = this;
    const own = edit.standIn
      ? this.#template(edit.standIn, span.start, node)
      : this.#rewritten(node);
    if (!this.#isOnOwnLine(node)) {
      const separator = { text: syntax.is(node, "Decorator") ? " " : ", " };
      return [
        { text: this.#needsSemicolon(node, edit.standIn ?? edit.template) ? ";" : "" },
        ...edit.before.flatMap((insertion) => [
          ...this.#insertion(insertion, span.start),
          separator,
        ]),
        ...own,
        ...edit.after.flatMap((insertion) => [
          separator,
          ...this.#insertion(insertion, span.start),
        ]),
      ];
    }
    const { isAtStart, indentation } = lineAt(text, place.start);
    const separator = { text: isAtStart ? this.#newLine + indentation : " " };
    const isOpen = (statement: Node): boolean =>
      text[statement.end - 1] !== ";" && !syntax.is(statement, "ModuleDeclaration");
    const leavesGap =
      edit.standIn?.length === 0 && !edit.before.length && this.#followsOpenStatement(node);
    return [
      ...edit.before.flatMap((insertion) => [
        ...this.#insertion(insertion, place.start),
        separator,
      ]),
      this.#origins.has(node) ? { text: "" } : { start: place.start, end: span.start },
      ...own,
      { text: leavesGap || (edit.after.length && isOpen(node)) ? ";" : "" },
      ...edit.after.flatMap((insertion) => [separator, ...this.#insertion(insertion, place.start)]),
    ];
  }

  /** Without a semicolon before it, a statement that now starts with `(` would continue the last one. */
  #needsSemicolon(node: Node, template: Template | undefined): boolean {
    const [first] = template ?? [];
    if (typeof first !== "string" || !first.startsWith("(")) return false;
    let statement = node;
    while (statement.parent.pos === node.pos && !this.syntax.isStatement(statement)) {
      statement = statement.parent;
      // An outer rewrite has been asked already, or puts text of its own first.
      const outer = this.rewrites.get(statement);
      if (outer?.before.length || (outer?.template && outer.template[0] !== SELF)) return false;
    }
    return (
      this.syntax.is(statement, "ExpressionStatement") && this.#followsOpenStatement(statement)
    );
  }

  #followsOpenStatement(statement: Node): boolean {
    if (!this.syntax.is(statement.parent, ...STATEMENT_LISTS)) return false;
    const isFirst = statement.parent.statements.pos === statement.pos;
    return !isFirst && this.text[statement.pos - 1] !== ";";
  }

  #rewritten(node: Node): Task[] {
    const template = this.rewrites.get(node)?.template;
    return template
      ? this.#template(template, this.syntax.spanOf(node).start, node)
      : this.contents(node);
  }

  #insertion({ template, origin }: Insertion, position: number): Task[] {
    if (!origin) return this.#template(template, position, undefined);
    const { start } = this.syntax.spanOf(origin);
    return [
      { start: commentStart(this.text, origin, start), end: start },
      ...this.#template(template, start, origin),
    ];
  }

  #template(template: Template, position: number, owner: Node | undefined): Task[] {
    return template.map((part, index): Task => {
      if (part === SELF) return () => this.contents(owner!);
      if (typeof part !== "string") return () => this.#hole(part);
      const text = part.includes("\n")
        ? part.replaceAll("\n", this.#newLine + lineAt(this.text, position).indentation)
        : part;
      return { text, at: owner && index === 0 ? position : undefined };
    });
  }

  /** Comments before an initializer would be lost with its declaration, and those before an argument with its comma. */
  #hole(node: Node): Task[] {
    const { start } = this.syntax.spanOf(node);
    const isLeftBehind = leavesComments(this.rewrites, node, this.#isListed(node));
    const [comment] = isLeftBehind ? commentsIn(this.text, node.pos, start) : [];
    return [{ start: comment?.start ?? start, end: start }, ...this.#rewritten(node)];
  }
}
