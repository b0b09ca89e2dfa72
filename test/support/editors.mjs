// One face for the two protocols: tsserver with our plugin on 5 and 6, and `lazyval lsp` on 7.
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-jsonrpc/node";

export function startTsserver(project) {
  const { child, stop } = project.start("tsserver --disableAutomaticTypingAcquisition");
  const waiting = new Map();
  createInterface(child.stdout).on("line", (line) => {
    const message = line.startsWith("{") && JSON.parse(line);
    waiting.get(message.request_seq)?.(message.body);
  });
  const ask = (command, args) =>
    new Promise((resolve) => {
      const seq = waiting.size + 1;
      waiting.set(seq, resolve);
      child.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: args })}\n`);
    });
  return { ask, stop };
}

export async function startLsp(
  project,
  command = "lazyval lsp --stdio",
  encoding = "utf-16",
  pulls = true,
) {
  const { child, stop } = project.start(command);
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const messages = [];
  connection.onNotification("window/showMessage", ({ message }) => messages.push(message));
  connection.onRequest((method, params) =>
    method === "workspace/configuration" ? params.items.map(() => null) : null,
  );
  connection.listen();
  const markdown = ["markdown"];
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: pathToFileURL(project.directory).href,
    capabilities: {
      general: { positionEncodings: [encoding] },
      textDocument: { ...(pulls && { diagnostic: {} }), hover: { contentFormat: markdown } },
    },
  });
  await connection.sendNotification("initialized", {});
  const versions = new Map();
  const uriOf = (name) => pathToFileURL(project.path(name)).href;
  return {
    child,
    connection,
    messages,
    stop,
    ask: (method, name, params) =>
      connection.sendRequest(`textDocument/${method}`, {
        textDocument: { uri: uriOf(name) },
        ...params,
      }),
    /** Opens a file with this text, or edits it, and saves nothing. */
    show(name, text = project.read(name)) {
      const version = (versions.get(name) ?? 0) + 1;
      versions.set(name, version);
      const textDocument = { uri: uriOf(name), version };
      return version === 1
        ? connection.sendNotification("textDocument/didOpen", {
            textDocument: { ...textDocument, languageId: "typescript", text },
          })
        : connection.sendNotification("textDocument/didChange", {
            textDocument,
            contentChanges: [{ text }],
          });
    },
  };
}

const offsetIn = (text, line, column) =>
  text.split("\n").slice(0, line).join("\n").length + (line ? 1 : 0) + column;

function positionOf(text, offset) {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length - 1, character: lines.at(-1).length };
}

const applied = (text, edits) =>
  edits
    .toSorted((a, b) => b.start - a.start || b.end - a.end)
    .reduce((all, { start, end, newText }) => all.slice(0, start) + newText + all.slice(end), text);

/** Each method shows a text as src/main.ts, and gives the text that results. */
export async function openEditor(project, version) {
  const name = "src/main.ts";
  const withHints = (text, offsets) =>
    applied(
      text,
      offsets.map(([start, label]) => ({ start, end: start, newText: `«${label}»` })),
    );
  if (version === 7) {
    const { ask, show, stop } = await startLsp(project);
    const at = (text, { line, character }) => offsetIn(text, line, character);
    const act = async (text, range, only) => {
      const actions = await ask("codeAction", name, {
        range,
        context: { diagnostics: [], only: [only] },
      });
      const [edits] = Object.values(actions?.[0]?.edit.changes ?? {});
      return (
        edits &&
        applied(
          text,
          edits.map(({ range: { start, end }, newText }) => ({
            start: at(text, start),
            end: at(text, end),
            newText,
          })),
        )
      );
    };
    const whole = (text) => ({ start: positionOf(text, 0), end: positionOf(text, text.length) });
    return {
      stop,
      async hints(text) {
        await show(name, text);
        const hints = await ask("inlayHint", name, { range: whole(text) });
        return withHints(
          text,
          hints.map(({ position, label }) => [at(text, position), label]),
        );
      },
      fix: async (text) => (await show(name, text), act(text, whole(text), "quickfix")),
      async refactor(text, offset) {
        await show(name, text);
        const position = positionOf(text, offset);
        return act(text, { start: position, end: position }, "refactor");
      },
    };
  }
  const { ask, stop } = startTsserver(project);
  const file = project.path(name);
  const show = (fileContent) => ask("updateOpen", { openFiles: [{ file, fileContent }] });
  const at = (text, { line, offset }) => offsetIn(text, line - 1, offset - 1);
  const changed = (text, changes) =>
    changes &&
    applied(
      text,
      changes[0].textChanges.map(({ start, end, newText }) => ({
        start: at(text, start),
        end: at(text, end),
        newText,
      })),
    );
  return {
    stop,
    async hints(text) {
      await show(text);
      const hints = await ask("provideInlayHints", { file, start: 0, length: text.length });
      return withHints(
        text,
        hints.map((hint) => [at(text, hint.position), hint.text]),
      );
    },
    async fix(text) {
      await show(text);
      const { start, end, code } = (await ask("semanticDiagnosticsSync", { file })).find(
        (one) => one.code > 77000,
      );
      const range = {
        startLine: start.line,
        startOffset: start.offset,
        endLine: end.line,
        endOffset: end.offset,
      };
      return changed(
        text,
        (await ask("getCodeFixes", { file, ...range, errorCodes: [code] }))[0]?.changes,
      );
    },
    async refactor(text, offset) {
      await show(text);
      const { line, character } = positionOf(text, offset);
      const place = { file, line: line + 1, offset: character + 1 };
      const offered = (await ask("getApplicableRefactors", place)).find(
        (one) => one.name === "lazyval",
      );
      return (
        offered &&
        changed(
          text,
          (
            await ask("getEditsForRefactor", {
              ...place,
              refactor: "lazyval",
              action: offered.actions[0].name,
            })
          ).edits,
        )
      );
    },
  };
}
