// Lets `npm test` and `npm run demo` work on a fresh clone, and builds only after an edit. Installing also builds.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) =>
  process.exit(spawnSync(command, { shell: true, stdio: "inherit" }).status ?? 1);

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  run("npm ci --include=dev --no-audit --no-fund");
}
const sources = ["transformer", "runtime", "scripts"].flatMap((folder) =>
  ["", ...readdirSync(folder, { recursive: true })].map((name) => `${folder}/${name}`),
);
// The last file that a build writes.
const built = modified("dist/.built");
if (
  [...sources, "docs/errors.md", "package.json", "tsconfig.json"].some(
    (path) => modified(path) > built,
  )
) {
  run("npm run --silent build");
}
