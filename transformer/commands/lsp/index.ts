/** `lazyval lsp --stdio`: stands between an editor and TypeScript 7's language server. */
import {
  Message,
  type NotificationMessage,
  type ResponseMessage,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-jsonrpc/node";
import { failureMessage, Middleware } from "../../hosts/editor/lsp/middleware.js";
import { type Method, METHODS } from "../../hosts/editor/lsp/protocol.js";
import { startStock } from "../../hosts/tsc7/stock.js";
import { findTypeScript, loadNative } from "../../project/compilers/installation.js";
import { UsageError } from "../../project/reports/usage-error.js";
import { misuse, parseOptions } from "../usage.js";

/** The id of our one request to the server. */
const SESSION = "lazyval:session";

const DIAGNOSTIC = "textDocument/diagnostic";
/** How long typing has to pause before diagnostics are pushed, in milliseconds. */
const PAUSE = 150;

interface Capabilities {
  positionEncoding?: string;
  codeActionProvider?: { codeActionKinds?: string[] };
}

export function lsp(args: string[]): Promise<number> {
  // Editors add `--clientProcessId` unasked.
  const options = { stdio: { type: "boolean" }, clientProcessId: { type: "string" } } as const;
  if (!parseOptions("lsp", args, options).values.stdio) {
    throw misuse("lsp", "lsp needs --stdio.");
  }
  const installation = findTypeScript(process.cwd());
  const manifest = `${installation.directory}/package.json`;
  if (!installation.isNative) {
    throw new UsageError(
      `lsp is for TypeScript 7. With ${installation.version}, the entry in tsconfig.json loads lazyval into the editor.`,
    );
  }
  loadNative(installation);
  const server = startStock(installation, ["--lsp", "--stdio"], "pipe", "pipe");
  const [toEditor, toServer] = [
    new StreamMessageWriter(process.stdout),
    new StreamMessageWriter(server.stdin!),
  ];
  // A side that has gone is noticed by the end of its stream.
  const send = (to: StreamMessageWriter, message: Message | NotificationMessage): void =>
    void to.write(message).catch(() => {});
  const tell = (message: string): void =>
    send(toEditor, { jsonrpc: "2.0", method: "window/showMessage", params: { type: 2, message } });

  const requests = new Map<unknown, { method: string; params?: unknown }>();
  const open = new Set<string>();
  let countsBytes = false;
  let connect: (made: Middleware | undefined) => void;
  const middleware = new Promise<Middleware | undefined>((resolve) => (connect = resolve));

  /** For an editor that does not pull diagnostics, we pull them: the document that each request is for, by its id. */
  let pulls: Map<unknown, string> | undefined;
  let timer: NodeJS.Timeout | undefined;
  let rounds = 0;
  const publish = (uri: string, diagnostics: unknown): void =>
    send(toEditor, {
      jsonrpc: "2.0",
      method: "textDocument/publishDiagnostics",
      params: { uri, diagnostics },
    });
  function pullAll(): void {
    rounds++;
    for (const uri of open) {
      const request = {
        jsonrpc: "2.0",
        id: `lazyval:${rounds}:${uri}`,
        method: DIAGNOSTIC,
        params: { textDocument: { uri } },
      };
      pulls!.set(request.id, uri);
      requests.set(request.id, request);
      send(toServer, request);
    }
  }

  new StreamMessageReader(process.stdin).listen((message) => {
    send(toServer, message);
    if (Message.isRequest(message)) requests.set(message.id, message);
    if (Message.isRequest(message) && message.method === "initialize") {
      const { capabilities } = message.params as {
        capabilities?: { textDocument?: { diagnostic?: object } };
      };
      if (!capabilities?.textDocument?.diagnostic) pulls = new Map();
    }
    if (!Message.isNotification(message)) return;
    const { uri = "" } =
      (message.params as { textDocument?: { uri: string } } | undefined)?.textDocument ?? {};
    if (message.method === "textDocument/didOpen") open.add(uri);
    else if (message.method === "textDocument/didClose") open.delete(uri);
    else if (message.method === "initialized") {
      send(toServer, {
        jsonrpc: "2.0",
        id: SESSION,
        method: "custom/initializeAPISession",
        params: {},
      } as Message);
    }
    if (!pulls || !/^(?:textDocument|workspace)\/did/.test(message.method)) return;
    if (message.method === "textDocument/didClose") publish(uri, []);
    clearTimeout(timer);
    timer = setTimeout(pullAll, PAUSE).unref();
  });

  async function respond(response: ResponseMessage): Promise<void> {
    const { id, error, result } = response;
    const { method, params } = requests.get(id) ?? {};
    requests.delete(id);
    if (id === SESSION) {
      if (error) tell(failureMessage(error.message));
      return connect(
        error
          ? undefined
          : new Middleware({ pipe: (result as { pipe: string }).pipe, manifest }, tell),
      );
    }
    if (method === "initialize" && !error) {
      const { capabilities } = result as { capabilities: Capabilities };
      countsBytes = capabilities.positionEncoding === "utf-8";
      capabilities.codeActionProvider?.codeActionKinds?.push("refactor.rewrite");
    }
    const changer = !error && METHODS.includes(method as Method) && (await middleware);
    const exchange = { method: method as Method, params, result, open: [...open], countsBytes };
    const changed = changer ? await changer.change(exchange) : result;
    const uri = pulls?.get(id);
    if (uri === undefined) {
      return send(
        toEditor,
        changer ? ({ ...response, result: changed ?? null } as Message) : response,
      );
    }
    pulls!.delete(id);
    // The answer of an earlier round is for text that has changed since.
    const isCurrent = open.has(uri) && id === `lazyval:${rounds}:${uri}`;
    if (isCurrent && !error) publish(uri, (changed as { items: unknown }).items);
  }
  new StreamMessageReader(server.stdout!).listen((message) =>
    Message.isResponse(message) ? void respond(message) : send(toEditor, message),
  );

  process.stdin.on("end", () => server.kill());
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => server.kill());
  return new Promise((resolve, reject) => {
    server.on("error", reject).on("close", (code) => {
      connect(undefined);
      void middleware.then((made) => made?.close());
      process.stdin.destroy();
      resolve(code ?? 0);
    });
  });
}
