/** What the transformer needs from the analysis of a project. Jobs and results are plain data, so a worker can send them. */
import { utimesSync } from "node:fs";
import type { SourceMap } from "../../core/emit/pieces.js";
import { readSource, slashes } from "../../core/files.js";
import type { Host } from "../../project/bundles/bundle.js";
import { bundleFor, bundlesOf } from "../../project/bundles/shared-bundles.js";
import { digest } from "../../project/files/fingerprints.js";
import { printLine } from "../../project/reports/notices.js";
import { importsIn } from "../../project/sessions/resolution-check.js";
import type { Session } from "../../project/sessions/session.js";
import { toJavaScript } from "../../project/sessions/to-javascript.js";
import { hoistMocks } from "./hoist.js";
import type { Result } from "./inner.js";
import { createResolver, type ResolverConfig } from "./resolver.js";

export interface Job {
  readonly path: string;
  readonly code: string;
  readonly tsconfig: string | undefined;
  readonly isEsm: boolean;
  readonly config: ResolverConfig;
  /** What is wanted besides the lowered code. */
  readonly wants: "settings" | "map" | "javascript" | "falseErrors";
}

export interface Done {
  /** Undefined if the file needs no change. */
  readonly lowered?: string | undefined;
  /** A digest of the tsconfig. */
  readonly settings?: string;
  readonly map?: SourceMap | undefined;
  readonly javascript?: Result;
  /** The numbers of TypeScript's errors that the file has only where a tag makes them false. */
  readonly falseErrors?: readonly number[];
}

const FOR_COMMONJS: Host = {
  name: "Jest",
  loadsBy: () => "require",
  exportsObject: () => "module.exports",
};
const FOR_MODULES: Host = { name: "Jest", eagerCase: "for ES modules", loadsBy: () => undefined };

export function perform({ path, code, tsconfig, isEsm, config, wants }: Job): Done {
  const bundle = bundleFor(tsconfig, isEsm ? FOR_MODULES : FOR_COMMONJS);
  const module = { fileName: slashes(path), query: "", isOnDisk: true };
  const session = bundle.sessionOf(module);
  if (!session) return {};
  const output = bundle.lower(session, module, code, printLine);
  const lowered = output?.code;
  if (wants === "falseErrors") return { falseErrors: falseErrorsIn(session, module.fileName) };
  if (wants === "settings") {
    const { resolution } = bundle;
    const imports = [...importsIn(path, code), ...resolution.unresolvedAround(module.fileName)];
    resolution.checkAllNow(imports, createResolver(config));
    return { lowered, settings: digest(session.project.configFiles.map(readSource)) };
  }
  if (wants === "map") return { lowered, map: output?.map() };
  const emitted = toJavaScript(session, module.fileName, output, isEsm ? "esm" : "commonjs");
  return { lowered, javascript: isEsm ? emitted : hoistMocks(session.pipeline.compiler, emitted) };
}

function falseErrorsIn(session: Session, fileName: string): number[] {
  const file = session.parse(fileName);
  const { compiler, analysis } = session.pipeline;
  const errors = compiler.typeErrors(file);
  const kept = errors.filter(({ code, start }) => !analysis.drops(file, code, start));
  return errors.map(({ code }) => code).filter((code) => !kept.some((one) => one.code === code));
}

/** Takes in what has changed on disk. */
export function refresh(filesAdded: boolean): void {
  for (const bundle of bundlesOf("Jest")) bundle.refresh(undefined, filesAdded);
}

/**
 * Between the runs of a watcher, Jest's main process keeps what it has transformed by the file's time, and
 * does not ask for a key. So a file that a tag elsewhere has changed gets a new time.
 */
export function touchStale(): void {
  const now = new Date();
  for (const session of bundlesOf("Jest").flatMap(({ sessions }) => sessions)) {
    for (const fileName of session.findStale()) utimesSync(fileName, now, now);
  }
}
