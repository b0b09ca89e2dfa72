// Lets `npm test` and `npm run demo` work on a fresh clone. Installing also builds.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isInstalled = modified("node_modules/.package-lock.json") >= modified("package-lock.json");
const command = isInstalled
  ? "npm run --silent build"
  : "npm ci --include=dev --no-audit --no-fund";
process.exit(spawnSync(command, { shell: true, stdio: "inherit" }).status ?? 1);
