/** The language-service plugin: the build's errors in the editor, and tags in hover and signature help. */
import type ts from "typescript";
import { assertSupported } from "../compiler/settings.js";
import { calleeOf, CALLS, contains, labelOf, parametersOf, walk } from "../compiler/tree.js";
import type { TypeScript } from "../compiler/ts5/internals.js";
import type { Node } from "../compiler/types.js";
import { type Entry, type Options, readOptions } from "../options.js";
import type { Pipeline } from "../pipeline.js";
import { spell, type Tag } from "../tags/file-tags.js";
import { attach, HostState } from "./tsc/attach.js";

const MEANINGS = {
  lazy: "Lazy: evaluated at the first read, then kept.",
  byName: "By name: evaluated at every read.",
  function: "Lazy: runs at the first call, and the result is kept.",
  import: "Lazy: its module is loaded at the first read.",
  logger: "The arguments are not evaluated while this level is off.",
};

type Parameters = readonly { readonly name: string; readonly tag: Tag | undefined }[];

export function editorPlugin(ts: TypeScript): ts.server.PluginModule {
  assertSupported(ts.version);
  const state = new HostState("editor");
  return {
    create({ languageService: service, config }) {
      // A mistake in the entry is for the build to report.
      const options = lenientOptions(config as Entry | undefined);
      const current = (): Pipeline | undefined => {
        const program = service.getProgram();
        return program && attach(ts, program, undefined, options, state)();
      };
      const overrides: Partial<ts.LanguageService> = {
        getQuickInfoAtPosition(fileName, position, ...rest) {
          const info = service.getQuickInfoAtPosition(fileName, position, ...rest);
          const pipeline = info && current();
          return pipeline && !pipeline.analysis.isIdle
            ? describeHover(pipeline, fileName, info!)
            : info;
        },
        getSignatureHelpItems(fileName, position, options) {
          const help = service.getSignatureHelpItems(fileName, position, options);
          const pipeline = help && current();
          return pipeline?.analysis.tagIndex.hasParameters
            ? describeSignatures(pipeline, fileName, help!)
            : help;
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

function lenientOptions({ strict, loggers }: Entry = {}): Options {
  try {
    return readOptions({ strict, loggers });
  } catch {
    return readOptions({ strict: strict === true });
  }
}

const part = (text: string): ts.SymbolDisplayPart => ({ kind: "text", text });
const label = (tag: Tag): ts.SymbolDisplayPart => part(`/** ${spell(tag)} */ `);

/** The nodes that hold a position, outermost first. */
function nodesAt({ compiler }: Pipeline, fileName: string, position: number): Node[] {
  const nodes: Node[] = [];
  walk(
    compiler.syntax,
    compiler.sourceFile(fileName)!,
    (node) => node.pos <= position && position <= node.end && nodes.push(node) > 0,
  );
  return nodes;
}

/** The parameters of each signature of an expression's type. */
function signaturesAt(
  { compiler: { syntax, checker }, analysis }: Pipeline,
  node: Node,
): Parameters[] {
  const types = checker.typesAt([node]);
  return [checker.signaturesOf(types, "call"), checker.signaturesOf(types, "construct")]
    .flat(3)
    .map((signature) => {
      const declaration = checker.declarationOf(signature);
      const parameters = declaration ? parametersOf(syntax, declaration) : [];
      return parameters.map((parameter) => ({
        name: labelOf(syntax, parameter),
        tag: analysis.tagIndex.tagOf(parameter),
      }));
    });
}

function describeHover(pipeline: Pipeline, fileName: string, info: ts.QuickInfo): ts.QuickInfo {
  const { syntax } = pipeline.compiler;
  const { start } = info.textSpan;
  const name = nodesAt(pipeline, fileName, start).findLast(
    (node) => syntax.spanOf(node).start === start,
  );
  if (!syntax.is(name, "Identifier", "PrivateIdentifier", "StringLiteral")) return info;

  const tagged = new Map(
    signaturesAt(pipeline, name).flatMap((list) =>
      list.flatMap(({ name: key, tag }) => (tag ? [[key, tag] as const] : [])),
    ),
  );
  const displayParts = (info.displayParts ?? []).flatMap((shown) => {
    const tag = shown.kind === "parameterName" ? tagged.get(shown.text) : undefined;
    if (tag) tagged.delete(shown.text);
    return tag ? [label(tag), shown] : [shown];
  });
  const [meaning, tag] = meaningOf(pipeline, name) ?? [];
  if (!meaning) return { ...info, displayParts };
  return {
    ...info,
    displayParts: tag ? [label(tag), ...displayParts] : displayParts,
    documentation: explain(meaning, info.documentation),
  };
}

function meaningOf(pipeline: Pipeline, name: Node): [keyof typeof MEANINGS, Tag?] | undefined {
  const { tagIndex } = pipeline.analysis;
  const [symbol] = pipeline.compiler.checker.symbolsAt([name]);
  const { tag } = tagIndex.find(symbol) ?? {};
  if (tag) return [tag.kind, tag];
  const { imports, loggerCalls } = pipeline.plan(name.getSourceFile()).sites;
  const imported = imports.find(
    ({ statement, reads }) => contains(statement, name) || reads.some(({ node }) => node === name),
  );
  if (imported) return ["import", tagIndex.ownTagOf(imported.statement)!];
  const lazyFunction = tagIndex.findFunction(symbol);
  if (lazyFunction) return ["function", lazyFunction.tag];
  return loggerCalls.some(({ node }) => node.expression.end === name.end) ? ["logger"] : undefined;
}

function explain(
  meaning: keyof typeof MEANINGS,
  documentation: readonly ts.SymbolDisplayPart[] = [],
): ts.SymbolDisplayPart[] {
  return [part(MEANINGS[meaning] + (documentation.length ? "\n\n" : "")), ...documentation];
}

function describeSignatures(
  pipeline: Pipeline,
  fileName: string,
  help: ts.SignatureHelpItems,
): ts.SignatureHelpItems {
  const { syntax } = pipeline.compiler;
  const { start } = help.applicableSpan;
  const call = nodesAt(pipeline, fileName, start).findLast(
    (node) => syntax.is(node, ...CALLS) && calleeOf(syntax, node).end <= start,
  );
  if (!syntax.is(call, ...CALLS)) return help;
  const signatures = signaturesAt(pipeline, calleeOf(syntax, call));
  const items = help.items.map((item, index) => {
    const fits = (list: Parameters | undefined): boolean =>
      !!list && item.parameters.every(({ name }, at) => list[at]?.name === name);
    const own = fits(signatures[index]) ? signatures[index] : signatures.find(fits);
    const parameters = item.parameters.map((parameter, at) => {
      const tag = own?.[at]?.tag;
      if (!tag) return parameter;
      return {
        ...parameter,
        displayParts: [label(tag), ...parameter.displayParts],
        documentation: explain(tag.kind, parameter.documentation),
      };
    });
    return { ...item, parameters };
  });
  return { ...help, items };
}
