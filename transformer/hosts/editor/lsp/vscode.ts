/** What the extension for VS Code loads from the workspace. There, TypeScript's own extension runs the server. */
import { failureMessage, Middleware } from "./middleware.js";
import { METHODS } from "./protocol.js";

interface Disposable {
  dispose(): unknown;
}

/** The parts that we use of the API of TypeScript's extension. */
export interface TypeScriptExtension {
  onLanguageServerInitialized(
    listener: (sdk: {
      packageJsonPath: string | undefined;
      initializeAPIConnection(): Promise<string>;
    }) => unknown,
  ): Disposable;
  registerLspMiddleware(
    method: string,
    change: (result: unknown, context: { params: unknown }) => unknown,
  ): Disposable;
}

export interface Editor {
  /** The URIs of the open documents. */
  openDocuments(): string[];
  warn(message: string): void;
}

export function activate(typescript: TypeScriptExtension, editor: Editor): Disposable {
  if (!("registerLspMiddleware" in (typescript as object))) {
    editor.warn("lazyval needs a later release of the extension for TypeScript 7.");
    return { dispose() {} };
  }
  let middleware: Promise<Middleware | void> | undefined;
  const close = (): void => void middleware?.then((made) => made?.close());
  const registrations = [
    typescript.onLanguageServerInitialized((sdk) => {
      close();
      const manifest = sdk.packageJsonPath ?? require.resolve("typescript/package.json");
      middleware = sdk.initializeAPIConnection().then(
        (pipe) => new Middleware({ pipe, manifest }, editor.warn),
        (error: Error) => editor.warn(failureMessage(error.message)),
      );
    }),
    ...METHODS.map((method) =>
      typescript.registerLspMiddleware(method, async (result, { params }) => {
        const made = await middleware;
        return made
          ? made.change({
              method,
              params,
              result,
              open: editor.openDocuments(),
              countsBytes: false,
            })
          : result;
      }),
    ),
  ];
  return {
    dispose(): void {
      for (const one of registrations) one.dispose();
      close();
    },
  };
}
