/** The parts of TypeScript 7's package that we load. Its types are ours at build time only. */
import type * as Ast from "typescript-7/ast" with { "resolution-mode": "import" };
import type * as Fs from "typescript-7/fs" with { "resolution-mode": "import" };
import type * as Sync from "typescript-7/sync" with { "resolution-mode": "import" };

export type { Sync };

export interface Native {
  readonly version: string;
  readonly sync: typeof Sync;
  readonly ast: typeof Ast;
  readonly fs: typeof Fs;
}
