// Packs the extension for VS Code as lazyval.vsix.
import { execFileSync, execSync } from "node:child_process";
import { cpSync } from "node:fs";

const cwd = "editors/vscode";
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", cwd], {
  stdio: "inherit",
});
cpSync("LICENSE", `${cwd}/dist/LICENSE`);
// Fetched when it is needed, since it has hundreds of dependencies. Version 4 needs Node 22.
execSync(
  "npx --yes @vscode/vsce@3 package --no-dependencies --allow-missing-repository --skip-license --out ../../lazyval.vsix",
  { cwd, stdio: "inherit" },
);
