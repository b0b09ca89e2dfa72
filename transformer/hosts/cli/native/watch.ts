/** `--watch` on TypeScript 7, with tsc's status lines. */
import type { Native, Sync } from "../../../compiler/native/api.js";
import { DEFAULT_LIBRARY } from "../../../compiler/native/compiler.js";
import { UserError } from "../../../errors.js";
import { stampOf } from "../../../service/stamps.js";
import type { Invocation } from "./arguments.js";
import { build, type BuildResult, type History } from "./build.js";

/** Polling, because it behaves the same on every file system and sees a folder that is replaced. */
const INTERVAL_MS = 50;
/** Listing folders costs more than looking at known files, so new files are sought less often. */
const LISTING_EVERY = 10;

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

  const compilers: History["compilers"] = new Map();

  /** False after a run that stopped early, and so may have left a project unaware of some edits. */
  let isCurrent = false;

  function run(edited: readonly string[]): void {
    // Taken first, so that an edit during the build is not missed.
    const before = new Map(last.inputs.map((name) => [name, stampOf(name)]));
    const wasListed = listed;
    listed = listing();
    const onlyEdits =
      isCurrent &&
      listed === wasListed &&
      edited.every((name) => before.get(name) && !name.endsWith(".json"));
    let errors = 1;
    isCurrent = false;
    try {
      const result = build(native, api, invocation, {
        compilers,
        edited: onlyEdits ? edited : undefined,
      });
      const isSameProjects = result.configFiles.join() === last.configFiles.join();
      ({ errors } = last = result);
      if (!isSameProjects) listed = listing();
      isCurrent = !errors || !invocation.build?.has("stopBuildOnErrors");
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      console.log(error.message);
    }
    const watched = [...last.inputs, ...last.configFiles].filter(
      (name) => !DEFAULT_LIBRARY.test(name),
    );
    stamps = new Map(watched.map((name) => [name, before.get(name) ?? stampOf(name)]));
    say(`Found ${errors} error${errors === 1 ? "" : "s"}. Watching for file changes.`);
  }

  say("Starting compilation in watch mode...");
  run([]);
  let ticks = 0;
  setInterval(() => {
    const edited = [...stamps.keys()].filter((name) => stampOf(name) !== stamps.get(name));
    if (!edited.length && (++ticks % LISTING_EVERY || listing() === listed)) return;
    say("File change detected. Starting incremental compilation...");
    run(edited);
  }, INTERVAL_MS);
}
