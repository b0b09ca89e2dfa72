/** What the transformer needs from the analysis of a project. Jobs and results are plain data, so a worker can send them. */
import { readSource, slashes } from "../../compiler/text.js";
import type { SourceMap } from "../../emit/pieces.js";
import type { Host } from "../../service/bundle.js";
import { toJavaScript } from "../../service/javascript.js";
import { digest } from "../../service/stamps.js";
import { bundleFor, bundlesOf } from "../bundlers/shared-bundles.js";
import { hoistMocks } from "./hoist.js";
import type { Result } from "./inner.js";

export interface Job {
  readonly path: string;
  readonly code: string;
  readonly tsconfig: string | undefined;
  readonly isEsm: boolean;
  /** What is wanted besides the lowered code. */
  readonly wants: "settings" | "map" | "javascript";
}

export interface Done {
  /** Undefined if the file needs no change. */
  readonly lowered?: string | undefined;
  /** A digest of the tsconfig. */
  readonly settings?: string;
  readonly map?: SourceMap | undefined;
  readonly javascript?: Result;
}

const FOR_COMMONJS: Host = { name: "Jest", loadsBy: () => "require" };
const FOR_MODULES: Host = { name: "Jest", eagerCase: "for ES modules", loadsBy: () => undefined };

export function perform({ path, code, tsconfig, isEsm, wants }: Job): Done {
  const bundle = bundleFor(tsconfig, isEsm ? FOR_MODULES : FOR_COMMONJS);
  const module = { fileName: slashes(path), query: "", isOnDisk: true };
  const session = bundle.sessionOf(module);
  if (!session) return {};
  const output = bundle.lower(session, module, code, (text) => process.stderr.write(`${text}\n`));
  const lowered = output?.code;
  if (wants === "settings") {
    return { lowered, settings: digest(session.project.configFiles.map(readSource)) };
  }
  if (wants === "map") return { lowered, map: output?.map() };
  const emitted = toJavaScript(session, module.fileName, output, isEsm ? "esm" : "commonjs");
  return { lowered, javascript: isEsm ? emitted : hoistMocks(session.pipeline.compiler, emitted) };
}

/** Takes in what has changed on disk. */
export function refresh(filesAdded: boolean): void {
  for (const bundle of bundlesOf("Jest")) bundle.refresh(undefined, filesAdded);
}
