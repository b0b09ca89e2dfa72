/** What the thread that faces the editor sends to the one that analyzes. */
import type * as Lsp from "typescript-7/vscode" with { "resolution-mode": "import" };

export type { Lsp };

/** The responses that we change. */
export const METHODS = [
  "textDocument/diagnostic",
  "textDocument/hover",
  "textDocument/signatureHelp",
  "textDocument/inlayHint",
  "textDocument/codeAction",
] as const;

export type Method = (typeof METHODS)[number];

export interface Connection {
  /** Where the server's API listens. */
  readonly pipe: string;
  /** The package.json of the server's own TypeScript. */
  readonly manifest: string;
}

export interface Exchange {
  readonly method: Method;
  readonly params: unknown;
  /** The server's own answer. */
  readonly result: unknown;
  /** The URIs of the documents whose text is the editor's, and not the disk's. */
  readonly open: readonly string[];
  readonly countsBytes: boolean;
}

export type Reply = { readonly result: unknown } | { readonly failure: string };
