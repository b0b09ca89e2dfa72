/** The bundler's modules as lazyval sees them: which are ours, and what each becomes. */
import { existsSync } from "node:fs";
import { candidatePattern } from "../../analyze/tags/mentions.js";
import { forCoverage } from "../../apply/coverage.js";
import type { SourceMap } from "../../apply/pieces.js";
import { slashes, stripBom } from "../../compiler/text.js";
import type { ModuleFormat, SourceFile } from "../../compiler/types.js";
import { UserError } from "../../errors.js";
import type { Session, Warn } from "../../service/session.js";
import { toJavaScript, Workspace } from "../../service/workspace.js";

export const SCRIPT = /\.[cm]?[jt]sx?(?:[?&]|$)/;

export interface Build {
  /** Told of each file before it is lowered, so that the host can watch what the file depends on. */
  watch(session: Session, fileName: string): void;
  readonly warn: Warn;
  readonly measuresCoverage: boolean;
}

export function createWorkspace(tsconfig: string | undefined): Workspace {
  // A bundler lowers syntax for its own targets.
  return new Workspace({ target: "es2022", format: formatOf }, tsconfig);
}

/** Bundlers take `import` in any file that does not export as CommonJS does. */
function formatOf({ fileName, text }: SourceFile): ModuleFormat {
  const assignsExports = /^\s*(?:module\.exports\b|exports\.|export\s*=)/m.test(text);
  const imports = /^\s*import\s[^=\n]*$/m.test(text);
  return /\.c[jt]s$/.test(fileName) || (assignsExports && !imports) ? "commonjs" : "esm";
}

function sessionFor(workspace: Workspace, path: string): Session | undefined {
  return !path.includes("\0") && existsSync(path) ? workspace.sessionFor(slashes(path)) : undefined;
}

/** Lowers the code that a bundler has read, and leaves the types in. */
export function transformModule(
  workspace: Workspace,
  id: string,
  code: string,
  build: Build,
): { code: string; map: SourceMap } | undefined {
  const [path = "", query = ""] = id.split("?");
  const fileName = slashes(path);
  const session = sessionFor(workspace, path);
  if (!session) return refuseTagsIn(id, code);

  const isSource = (): boolean => session.open(fileName).file.text === stripBom(code);
  if (!isSource()) workspace.refresh([fileName]);
  // `?raw` and its like make other code of the file.
  if (!isSource() && /\b(raw|url|inline|(shared)?worker)\b/.test(query)) return undefined;
  build.watch(session, fileName);
  const lowered = session.lower(fileName, build.warn);
  if (lowered && !isSource()) {
    const cause = `Another plugin changed ${fileName} before lazyval saw it`;
    throw UserError.of("foreignSource", cause, "Put lazyval() first among the plugins");
  }
  if (!lowered || !build.measuresCoverage) {
    return lowered && { code: lowered.code, map: lowered.map() };
  }
  const { pipeline, file } = session.open(fileName);
  return forCoverage(pipeline.compiler, file, lowered);
}

/** Reads a module that needs lowering, and delivers it as JavaScript. */
export function loadModule(
  workspace: Workspace,
  id: string,
  build: Build,
): { code: string; map: string } | undefined {
  const fileName = slashes(id);
  const session = SCRIPT.test(id) ? sessionFor(workspace, id) : undefined;
  if (!session) return undefined;
  build.watch(session, fileName);
  const lowered = session.lower(fileName, build.warn);
  return lowered && toJavaScript(session, fileName, lowered, "esm");
}

/** A virtual module, or the script of a component file, is not in TypeScript's program. */
function refuseTagsIn(id: string, code: string): undefined {
  const tag = new RegExp(String.raw`/\*\*[\s*]*${candidatePattern().source}`, "iu");
  if (!/\.[cm]?tsx?$/.test(id) || id.includes("/node_modules/") || !tag.test(code)) return;
  throw UserError.of(
    "foreignSource",
    `${id} is not a TypeScript file on disk`,
    "Move the tagged code to a .ts file",
  );
}
