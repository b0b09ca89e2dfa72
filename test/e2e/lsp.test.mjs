// `lazyval lsp` in front of the real server, and what the extension for VS Code loads.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { startLsp } from "../support/editors.mjs";
import { Project, until } from "../support/environments.mjs";
import { load } from "../support/scratch.mjs";

const MAIN = "src/main.ts";
const FILES = {
  [MAIN]: `import { debug } from "./library.js";
export const early = late;
/** @lazy */ const late: number = Math.random();
/* é */ /** @lazy */ export let wrong = 1;
debug(1, "text" + early);
export const plain: string = 1;
`,
  "src/library.ts":
    "export function debug(level: number, /** @byName */ message: string) { return [level, message]; }",
};
const WHOLE = { range: { start: { line: 0, character: 0 }, end: { line: 6, character: 0 } } };
const codesOf = ({ items }) => items.map(({ code, range }) => `${range.start.line} ${code}`).sort();

async function open(command, encoding, project = new Project(7, FILES)) {
  const editor = await startLsp(project, command, encoding);
  onTestFinished(editor.stop);
  await editor.show(MAIN);
  return editor;
}

test("an editor that does not pull diagnostics is sent them, also after an edit of another file", async () => {
  const { connection, show, stop } = await startLsp(
    new Project(7, FILES),
    undefined,
    undefined,
    false,
  );
  onTestFinished(stop);
  let codes;
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) => {
    if (uri.endsWith(MAIN)) codes = codesOf({ items: diagnostics }).join();
  });
  const shows = (wanted) =>
    until(
      () => codes === wanted,
      () => codes,
    );
  await show(MAIN);
  await shows("3 77001,5 2322");
  await show("src/library.ts", "export {};");
  await shows("0 2305,3 77001,5 2322");
});

test("errors, hover and signature help know of tags, and follow unsaved edits", async () => {
  const { ask, show, messages } = await open();
  expect(codesOf(await ask("diagnostic", MAIN))).toEqual(["3 77001", "5 2322"]);
  const hover = async (line, character) =>
    (await ask("hover", MAIN, { position: { line, character } })).contents.value;
  expect(await hover(1, 22)).toMatch(/\/\*\* @lazy \*\/ const late: number[^]*Lazy: evaluated/);
  expect(await hover(4, 1)).toContain("debug(level: number, /** @byName */ message: string)");
  expect(
    (await ask("signatureHelp", MAIN, { position: { line: 4, character: 10 } })).signatures,
  ).toMatchObject([
    {
      label: expect.stringContaining("(level: number, /** @byName */ message: string)"),
      parameters: [{ label: "level: number" }, { label: "/** @byName */ message: string" }],
    },
  ]);

  expect(await ask("inlayHint", MAIN, WHOLE)).toMatchObject([
    { position: { line: 4, character: 9 } },
  ]);
  await show("src/library.ts", FILES["src/library.ts"].replace("@byName", "plain"));
  expect((await ask("inlayHint", MAIN, WHOLE)) ?? []).toEqual([]);
  await show(MAIN, FILES[MAIN].replace("/** @lazy */ const", "const"));
  expect(codesOf(await ask("diagnostic", MAIN))).toEqual(["1 2448", "1 2454", "3 77001", "5 2322"]);
  expect(messages).toEqual([]);
});

test("all else is the server's own, and both end together", async () => {
  const project = new Project(7, FILES);
  const [ours, stock] = [
    await open(undefined, undefined, project),
    await open("tsc --lsp --stdio", undefined, project),
  ];
  const position = { line: 4, character: 1 };
  for (const method of ["definition", "documentSymbol", "foldingRange"]) {
    expect(await ours.ask(method, MAIN, { position })).toEqual(
      await stock.ask(method, MAIN, { position }),
    );
  }
  const status = new Promise((resolve) => ours.child.on("close", resolve));
  await ours.connection.sendRequest("shutdown");
  await ours.connection.sendNotification("exit");
  await status;
});

test.each([
  ["utf-16", 12],
  ["utf-8", 13],
])("positions are in %s if the editor asks for that", async (encoding, character) => {
  const { items } = await (await open(undefined, encoding)).ask("diagnostic", MAIN);
  expect(items.find(({ code }) => code === 77001).range.start).toEqual({ line: 3, character });
});

test("if the analysis fails, the editor gets the server's answers and is told once", async () => {
  const broken = 'if (!require("node:worker_threads").isMainThread) throw new Error("broken");';
  const project = new Project(7, { ...FILES, "break.cjs": broken });
  const { ask, messages } = await open(
    "env NODE_OPTIONS='--require ./break.cjs' lazyval lsp --stdio",
    undefined,
    project,
  );
  for (let time = 0; time < 2; time++) {
    expect(codesOf(await ask("diagnostic", MAIN))).toEqual(["1 2448", "1 2454", "5 2322"]);
  }
  expect(messages).toEqual([expect.stringContaining("broken")]);
});

test("on TypeScript 6 it says what to do instead", () => {
  expect(new Project(6, {}).try("lazyval lsp --stdio")).toMatchObject({
    status: 1,
    stdout: "",
    output: expect.stringContaining("the entry in tsconfig.json"),
  });
});

// VS Code does not run here, so this plays TypeScript's extension by its published types, over the real server.
test("lazyval/vscode changes the responses that it is handed", async () => {
  const project = new Project(7, FILES);
  const { ask, connection } = await open("tsc --lsp --stdio", undefined, project);
  const changers = new Map();
  const sdk = {
    packageJsonPath: join(project.home, "node_modules/typescript/package.json"),
    initializeAPIConnection: async () =>
      (await connection.sendRequest("custom/initializeAPISession", {})).pipe,
  };
  const uri = pathToFileURL(project.path(MAIN)).href;
  const active = load(load.resolve("lazyval/vscode", { paths: [project.directory] })).activate(
    {
      onLanguageServerInitialized: (listener) => (listener(sdk), { dispose() {} }),
      registerLspMiddleware: (method, change) => (changers.set(method, change), { dispose() {} }),
    },
    { openDocuments: () => [uri], warn: expect.unreachable },
  );
  onTestFinished(active.dispose);
  const change = changers.get("textDocument/diagnostic");
  const report = await change(await ask("diagnostic", MAIN), { params: { textDocument: { uri } } });
  expect(codesOf(report)).toEqual(["3 77001", "5 2322"]);
});
