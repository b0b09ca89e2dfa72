// `npm run bench [-- PATTERN]` measures everything, or what matches, and updates docs/performance.md.
import { prepare } from "../support/environments.mjs";
import { buildRows } from "./builds.mjs";
import { editorRows } from "./editor.mjs";
import { describe, record } from "./page.mjs";
import { runTimeRows } from "./run-time.mjs";
import { smallBuildRows } from "./small-build.mjs";
import { startUpRows } from "./start-up.mjs";
import { suiteRows } from "./suites.mjs";

const isWanted = (name) => new RegExp(process.argv[2] ?? "").test(name);

prepare("peers", "libraries", "libraries on 7", "incur", "suites");
for (const source of [runTimeRows, startUpRows, buildRows, smallBuildRows, suiteRows, editorRows]) {
  for await (const row of source(isWanted)) {
    console.log(describe(row));
    await record(row);
  }
}
