/** The language-service plugin, for TypeScript 5 and 6. */
import type ts from "typescript";
import { type Entry, lenientOptions } from "../../core/options.js";
import type { Pipeline } from "../../core/pipeline.js";
import type { Tag } from "../../core/tags/file-tags.js";
import { assertSupported } from "../../core/typescript/settings.js";
import { declareFixable, type TypeScript } from "../../core/typescript/ts5/internals.js";
import type { SourceFile } from "../../core/typescript/types.js";
import { attach, HostState } from "../../project/attach/attach.js";
import type { Action } from "./actions.js";
import { cacheToTagAt } from "./caches/index.js";
import {
  HINT,
  hintsIn,
  type Hover,
  hoverAt,
  labelFor,
  MEANINGS,
  tagsOfCallAt,
} from "./descriptions.js";
import { FIXABLE, fixesAt } from "./fixes.js";

const NAME = "lazyval";
const KIND = "refactor.rewrite.lazy";

export function editorPlugin(ts: TypeScript): ts.server.PluginModule {
  assertSupported(ts.version);
  declareFixable(ts, FIXABLE);
  const state = new HostState("editor");
  return {
    create({ languageService: service, config }) {
      const options = lenientOptions(config as Entry | undefined);
      const current = (): Pipeline | undefined => {
        const program = service.getProgram();
        return program && attach(ts, program, undefined, options, state)();
      };
      const ask = <Answer>(
        fileName: string,
        question: (pipeline: Pipeline, file: SourceFile) => Answer,
      ): Answer | undefined => {
        const pipeline = current();
        const file = pipeline?.compiler.sourceFile(fileName);
        return file && question(pipeline!, file);
      };
      // VS Code keeps the list of fixable errors that it got from the first server of a window, which may have
      // been without us. So until an editor asks for a fix of ours, those are offered as refactorings.
      let asksForFixes = false;
      const refactoringsAt = (
        fileName: string,
        at: number | ts.TextRange,
        withFixes = !asksForFixes,
      ): Action[] => {
        const { pos: start, end } = typeof at === "number" ? { pos: at, end: at } : at;
        const all = ask(fileName, (pipeline, file) => [
          cacheToTagAt(pipeline, file, start) ?? [],
          withFixes ? fixesAt(pipeline, file, { start, end }) : [],
        ]);
        return all?.flat() ?? [];
      };

      const overrides: Partial<ts.LanguageService> = {
        getQuickInfoAtPosition(fileName, position, ...rest) {
          const info = service.getQuickInfoAtPosition(fileName, position, ...rest);
          const hover =
            info && ask(fileName, (pipeline, file) => hoverAt(pipeline, file, info.textSpan.start));
          return hover ? withHover(info, hover) : info;
        },
        getSignatureHelpItems(fileName, position, given) {
          const help = service.getSignatureHelpItems(fileName, position, given);
          const tagsOf =
            help &&
            ask(fileName, (pipeline, file) =>
              tagsOfCallAt(pipeline, file, help.applicableSpan.start),
            );
          if (!tagsOf) return help;
          const items = help.items.map((item, index) =>
            withTags(
              item,
              tagsOf(
                index,
                item.parameters.map(({ name }) => name),
              ),
            ),
          );
          return { ...help, items };
        },
        provideInlayHints(fileName, span, preferences) {
          const ours = (ask(fileName, hintsIn) ?? [])
            .filter((position) => span.start <= position && position <= span.start + span.length)
            .map((position) => ({
              text: HINT,
              position,
              kind: ts.InlayHintKind.Parameter,
              whitespaceAfter: true,
            }));
          return [...service.provideInlayHints(fileName, span, preferences), ...ours];
        },
        getCodeFixesAtPosition(fileName, start, end, codes, ...rest) {
          asksForFixes ||= codes.some((code) => FIXABLE.includes(code));
          const ours = (
            ask(fileName, (pipeline, file) => fixesAt(pipeline, file, { start, end })) ?? []
          )
            .filter(({ problem }) => codes.includes(problem.code))
            .map((fix) => ({
              fixName: NAME,
              description: fix.title,
              changes: changesOf(fileName, fix),
            }));
          return [...ours, ...service.getCodeFixesAtPosition(fileName, start, end, codes, ...rest)];
        },
        getApplicableRefactors(fileName, at, preferences, reason, kind, ...rest) {
          const theirs = service.getApplicableRefactors(
            fileName,
            at,
            preferences,
            reason,
            kind,
            ...rest,
          );
          const actions = (KIND.startsWith(kind ?? "") ? refactoringsAt(fileName, at) : []).map(
            ({ title }) => ({ name: title, description: title, kind: KIND }),
          );
          return actions.length ? [...theirs, { name: NAME, description: NAME, actions }] : theirs;
        },
        getEditsForRefactor(fileName, format, at, name, title, ...rest) {
          if (name !== NAME) {
            return service.getEditsForRefactor(fileName, format, at, name, title, ...rest);
          }
          const action = refactoringsAt(fileName, at, true).find((one) => one.title === title);
          return action && { edits: changesOf(fileName, action) };
        },
      };
      // Whatever reports or emits does so through the program, which only has to be attached first.
      for (const [name, method] of Object.entries(service) as [
        string,
        (...args: unknown[]) => unknown,
      ][]) {
        if (!/SemanticDiagnostics$|^getEmitOutput$/.test(name)) continue;
        Object.assign(overrides, {
          [name]: (...args: unknown[]) => (current(), method.apply(service, args)),
        });
      }
      return { ...service, ...overrides };
    },
  };
}

const part = (text: string): ts.SymbolDisplayPart => ({ kind: "text", text });

function changesOf(fileName: string, { edits }: Action): ts.FileTextChanges[] {
  const textChanges = edits.map(({ start, end, text }) => ({
    span: { start, length: end - start },
    newText: text,
  }));
  return [{ fileName, textChanges }];
}

function explain(
  meaning: string,
  documentation: readonly ts.SymbolDisplayPart[] = [],
): ts.SymbolDisplayPart[] {
  return [part(meaning + (documentation.length ? "\n\n" : "")), ...documentation];
}

function withHover(info: ts.QuickInfo, { tag, meaning, parameters }: Hover): ts.QuickInfo {
  const unseen = new Map(parameters);
  const displayParts = (info.displayParts ?? []).flatMap((shown) => {
    const own = shown.kind === "parameterName" ? unseen.get(shown.text) : undefined;
    if (own) unseen.delete(shown.text);
    return own ? [part(labelFor(own)), shown] : [shown];
  });
  return {
    ...info,
    displayParts: tag ? [part(labelFor(tag)), ...displayParts] : displayParts,
    ...(meaning && { documentation: explain(meaning, info.documentation) }),
  };
}

function withTags(
  item: ts.SignatureHelpItem,
  tags: readonly (Tag | undefined)[],
): ts.SignatureHelpItem {
  const parameters = item.parameters.map((parameter, at) => {
    const tag = tags[at];
    if (!tag) return parameter;
    return {
      ...parameter,
      displayParts: [part(labelFor(tag)), ...parameter.displayParts],
      documentation: explain(MEANINGS[tag.kind], parameter.documentation),
    };
  });
  return { ...item, parameters };
}
