/** `--watch` on TypeScript 7, with tsc's status lines. */
import type { Native, Sync } from "../../../compiler/native/api.js";
import { UserError } from "../../../errors.js";
import { stampOf } from "../../stamps.js";
import type { Invocation } from "./arguments.js";
import { build, type BuildResult } from "./build.js";

/** Polling, because it behaves the same on every file system and sees a folder that is replaced. */
const INTERVAL_MS = 100;
/** Listing folders costs more than looking at known files, so new files are sought less often. */
const LISTING_EVERY = 5;

export function watch(native: Native, api: Sync.API, invocation: Invocation): void {
  const say = (text: string): void =>
    console.log(`${new Date().toLocaleTimeString("en-US")} - ${text}\n`);
  let last: Pick<BuildResult, "inputs" | "configFiles"> = {
    inputs: invocation.configFiles,
    configFiles: invocation.configFiles,
  };
  const listing = (): string =>
    last.configFiles
      .map((name) => (stampOf(name) ? api.parseConfigFile(name).fileNames.join() : ""))
      .join();
  let stamps = new Map<string, string | undefined>();
  let listed = "";

  function run(): void {
    // Taken first, so that an edit during the build is not missed.
    const before = new Map(last.inputs.map((name) => [name, stampOf(name)]));
    listed = listing();
    let errors = 1;
    try {
      const result = build(native, api, invocation);
      if (result.configFiles.join() !== last.configFiles.join()) listed = "";
      ({ errors } = last = result);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      console.log(error.message);
    }
    listed ||= listing();
    const watched = [...last.inputs, ...last.configFiles].filter(
      (name) => !/\/typescript-[^/]+\/lib\//.test(name),
    );
    stamps = new Map(watched.map((name) => [name, before.get(name) ?? stampOf(name)]));
    say(`Found ${errors} error${errors === 1 ? "" : "s"}. Watching for file changes.`);
  }

  say("Starting compilation in watch mode...");
  run();
  let ticks = 0;
  setInterval(() => {
    const isEdited = [...stamps].some(([name, stamp]) => stampOf(name) !== stamp);
    if (!isEdited && (++ticks % LISTING_EVERY || listing() === listed)) return;
    say("File change detected. Starting incremental compilation...");
    run();
  }, INTERVAL_MS);
}
