/** The changes to each kind of response, for one file. */
import type { Problem, Span } from "../../../core/diagnostics/problems.js";
import type { Pipeline } from "../../../core/pipeline.js";
import type { SourceFile } from "../../../core/typescript/types.js";
import type { Action } from "../actions.js";
import { cacheToTagAt } from "../caches/index.js";
import { HINT, hintsIn, hoverAt, labelFor, MEANINGS, tagsOfCallAt } from "../descriptions.js";
import { fixesAt, problemsIn } from "../fixes.js";
import type { Lsp, Method } from "./protocol.js";

type Params<Name extends Method> = Lsp.LspMiddlewareRequests[Name]["params"];
type Result<Name extends Method> = Lsp.LspMiddlewareRequests[Name]["result"];
type Responses = { [Name in Method]: (params: Params<Name>, result: Result<Name>) => Result<Name> };

export class Responder implements Responses {
  /** With `countsBytes`, the editor counts a line's characters in UTF-8. */
  constructor(
    private readonly pipeline: Pipeline,
    private readonly file: SourceFile,
    private readonly countsBytes: boolean,
  ) {}

  "textDocument/diagnostic"(_: unknown, report: Result<"textDocument/diagnostic">): typeof report {
    if (report?.kind !== "full") return report;
    const { pipeline, file } = this;
    const kept = report.items.filter(
      ({ code, range }) => !pipeline.analysis.drops(file, Number(code), this.#offset(range.start)),
    );
    return {
      ...report,
      items: [...kept, ...problemsIn(pipeline, file).map((one) => this.#diagnostic(one))],
    };
  }

  "textDocument/hover"(_: unknown, hover: Result<"textDocument/hover">): typeof hover {
    const found =
      hover?.range && hoverAt(this.pipeline, this.file, this.#offset(hover.range.start));
    const contents = hover?.contents as Lsp.MarkupContent;
    if (!found || !contents.kind) return hover;
    const [, opening = "", code = "", rest = ""] = /^(```.*\n)?([^]*?(?=\n```)|.*)([^]*)$/.exec(
      contents.value,
    )!;
    const labelled = [...found.parameters].reduce(
      (text, [name, tag]) =>
        text.replace(
          new RegExp(String.raw`(?<=[(,]\s*)(?=(?:\.\.\.)?${name.replace(/\W/g, "\\$&")}\??:)`),
          labelFor(tag),
        ),
      code,
    );
    const value = opening + (found.tag ? labelFor(found.tag) : "") + labelled + rest;
    return {
      ...hover,
      contents: {
        ...contents,
        value: found.meaning ? `${value.trimEnd()}\n\n${found.meaning}` : value,
      },
    };
  }

  "textDocument/signatureHelp"(
    { position }: Params<"textDocument/signatureHelp">,
    help: Result<"textDocument/signatureHelp">,
  ): typeof help {
    if (!help) return help;
    const tagsOf = tagsOfCallAt(this.pipeline, this.file, this.#offset(position));
    const signatures = help.signatures.map((signature, index) => {
      let { label } = signature;
      const given = signature.parameters ?? [];
      const texts = given.map((one) =>
        typeof one.label === "string" ? one.label : label.slice(...one.label),
      );
      const tags = tagsOf(
        index,
        texts.map((text) => /[^.?:\s]+/.exec(text)?.[0] ?? ""),
      );
      if (!tags.some(Boolean)) return signature;
      const parameters = given.map((parameter, at) => {
        const [tag, text] = [tags[at], texts[at]!];
        if (!tag) return { ...parameter, label: text };
        const start = label.indexOf(text, label.indexOf("("));
        label = label.slice(0, start) + labelFor(tag) + label.slice(start);
        const { documentation: own = "" } = parameter;
        const value =
          `${MEANINGS[tag.kind]}\n\n${typeof own === "string" ? own : own.value}`.trimEnd();
        return {
          label: labelFor(tag) + text,
          documentation: typeof own === "string" ? value : { ...own, value },
        };
      });
      return { ...signature, label, parameters };
    });
    return { ...help, signatures };
  }

  "textDocument/inlayHint"(
    { range }: Params<"textDocument/inlayHint">,
    hints: Result<"textDocument/inlayHint">,
  ): typeof hints {
    const { start, end } = this.#span(range);
    const ours = hintsIn(this.pipeline, this.file)
      .filter((at) => start <= at && at <= end)
      .map((at): Lsp.InlayHint => ({
        position: this.#position(at),
        label: HINT,
        kind: 2,
        paddingRight: true,
      }));
    return ours.length ? [...(hints ?? []), ...ours] : hints;
  }

  "textDocument/codeAction"(
    { range, context, textDocument }: Params<"textDocument/codeAction">,
    actions: Result<"textDocument/codeAction">,
  ): typeof actions {
    const { pipeline, file } = this;
    const span = this.#span(range);
    const isWanted = (kind: string): boolean =>
      context.only?.some((only) => `${kind}.`.startsWith(`${only}.`)) ?? true;
    const convert = ({ title, edits }: Action, kind: string): Lsp.CodeAction => ({
      title,
      kind,
      edit: {
        changes: {
          [textDocument.uri]: edits.map((edit) => ({
            range: this.#range(edit),
            newText: edit.text,
          })),
        },
      },
    });
    const fixes = isWanted("quickfix") ? fixesAt(pipeline, file, span) : [];
    const refactoring = isWanted("refactor.rewrite") && cacheToTagAt(pipeline, file, span.start);
    const ours = [
      ...fixes.map((fix) => ({
        ...convert(fix, "quickfix"),
        diagnostics: [this.#diagnostic(fix.problem)],
      })),
      ...(refactoring ? [convert(refactoring, "refactor.rewrite")] : []),
    ];
    return ours.length ? [...ours, ...(actions ?? [])] : actions;
  }

  #diagnostic(problem: Problem): Lsp.Diagnostic {
    const { code, text, isWarning } = problem;
    return {
      range: this.#range(problem),
      severity: isWarning ? 2 : 1,
      code,
      source: "lazyval",
      message: text.replace(/^lazyval: /, ""),
    };
  }

  #range({ start, end }: Span): Lsp.Range {
    return { start: this.#position(start), end: this.#position(end) };
  }

  #span({ start, end }: Lsp.Range): Span {
    return { start: this.#offset(start), end: this.#offset(end) };
  }

  /** The protocol knows fewer kinds of line break than TypeScript. */
  get #lineStarts(): number[] {
    return (this.#starts ??= [
      0,
      ...[...this.file.text.matchAll(/\r\n?|\n/g)].map(
        ({ index, 0: found }) => index + found.length,
      ),
    ]);
  }
  #starts: number[] | undefined;

  #position(offset: number): Lsp.Position {
    const line = this.#lineStarts.findLastIndex((start) => start <= offset);
    const before = this.file.text.slice(this.#lineStarts[line], offset);
    return { line, character: this.countsBytes ? Buffer.byteLength(before) : before.length };
  }

  #offset({ line, character }: Lsp.Position): number {
    const { text } = this.file;
    const start = this.#lineStarts[line] ?? text.length;
    const whole = text.slice(start, this.#lineStarts[line + 1]);
    return (
      start +
      (this.countsBytes
        ? Buffer.from(whole).toString("utf8", 0, character)
        : whole.slice(0, character)
      ).length
    );
  }
}
