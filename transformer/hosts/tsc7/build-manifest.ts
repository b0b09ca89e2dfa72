/**
 * What we replaced in a project's last build. An incremental tsc rewrites only the files that changed,
 * so this is how we know which outputs to restore when a tag has gone, and when nothing is to be done.
 */
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import type { Sync } from "../../core/typescript/ts7/api.js";
import { VERSION } from "../../project/version.js";

/** The outputs that are ours, and not tsc's. */
export interface Replaced {
  /** By source, a digest of the text and plan that its JavaScript was made from. */
  readonly scripts: Readonly<Record<string, string>>;
  /** The stamp of each output as we left it. */
  readonly outputs: Readonly<Record<string, string | undefined>>;
}

export interface BuildManifest extends Replaced {
  /** A digest of the options and the list of files. */
  readonly settings: string;
  /** The stamp of each file that was read. */
  readonly inputs: Readonly<Record<string, string | undefined>>;
  /** A digest of tsc's build info. */
  readonly built: string;
  /** The errors of tsc's that we dropped, by their places. */
  readonly dropped: readonly string[];
  readonly reports: readonly Sync.Diagnostic[];
}

/** Named like build info, so that whatever ignores or cleans that takes this along. */
export const manifestBeside = (buildInfo: string): string =>
  `${buildInfo.replace(/\.tsbuildinfo$/, "")}.lazyval.tsbuildinfo`;

export function readManifest(buildInfo: string): BuildManifest | undefined {
  try {
    const { version, ...manifest } = JSON.parse(readFileSync(manifestBeside(buildInfo), "utf8"));
    // After an upgrade it still says what to restore.
    return version === VERSION ? manifest : { ...manifest, settings: "" };
  } catch {
    return undefined;
  }
}

export function writeManifest(buildInfo: string, manifest: BuildManifest | undefined): void {
  if (manifest) {
    writeFileSync(manifestBeside(buildInfo), JSON.stringify({ version: VERSION, ...manifest }));
  } else rmSync(manifestBeside(buildInfo), { force: true });
}
