/** Hands TypeScript's extension to the workspace's own lazyval, so that the editor and the build agree. */
import { createRequire } from "node:module";
import { join } from "node:path";
import * as vscode from "vscode";

interface Lazyval {
  activate(
    typescript: unknown,
    editor: { openDocuments(): string[]; warn(message: string): void },
  ): vscode.Disposable;
}

function findLazyval(): Lazyval | undefined {
  const { workspaceFolders = [], textDocuments } = vscode.workspace;
  const starts = [
    ...workspaceFolders.map(({ uri }) => join(uri.fsPath, "package.json")),
    ...textDocuments.filter(({ uri }) => uri.scheme === "file").map(({ uri }) => uri.fsPath),
  ];
  for (const start of starts) {
    try {
      return createRequire(start)("lazyval/vscode") as Lazyval;
    } catch {
      // Most workspaces do not use it.
    }
  }
  return undefined;
}

export async function activate({ subscriptions }: vscode.ExtensionContext): Promise<void> {
  const lazyval = findLazyval();
  const typescript: unknown =
    lazyval && (await vscode.extensions.getExtension("TypeScriptTeam.native-preview")?.activate());
  if (!lazyval || !typescript) return;
  subscriptions.push(
    lazyval.activate(typescript, {
      openDocuments: () => vscode.workspace.textDocuments.map(({ uri }) => uri.toString()),
      warn: (message) => void vscode.window.showWarningMessage(message),
    }),
  );
}
