// The suites run on Node 20, and start other releases where their module loader or V8 makes a difference.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { HOME } from "./environments.mjs";

/**
 * The path of a release of Node, such as 24 or "22.17". 20 is the one that runs the tests. Any other
 * is the one that `NODE_24` or `NODE_22_17` names, or else conda-forge's build, installed at the first call.
 */
export function nodeOf(release) {
  if (String(release) === "20") return process.execPath;
  const variable = `NODE_${String(release).replaceAll(".", "_")}`;
  const path = process.env[variable] || join(installed(`nodejs=${release}`, variable), "bin/node");
  const { stdout } = spawnSync(path, ["--version"], { encoding: "utf8" });
  if (!`${stdout?.trim()}.`.startsWith(`v${release}.`)) {
    throw new Error(`${path} is not Node ${release}. Set ${variable} to the path of one.`);
  }
  return path;
}

/** The path of another program: the one that the variable of its name in capitals gives, or else conda-forge's. */
export function programOf(name) {
  const variable = name.toUpperCase().replace("-", "_");
  return process.env[variable] || join(installed(name, variable), "bin", name);
}

function installed(wanted, variable) {
  const link = join(HOME, `conda-${wanted.replace("=", "-")}`);
  if (existsSync(link)) return link;
  // Test files run side by side, so each installs in a folder of its own, and the first to finish links it.
  const prefix = join(mkdtempSync(`${link}-`), "prefix");
  const { status, error, stderr } = spawnSync(
    "micromamba",
    ["create", "-qy", "-p", prefix, "--override-channels", "-c", "conda-forge", wanted],
    { encoding: "utf8" },
  );
  if (status !== 0) {
    throw new Error(
      `${wanted} could not be installed. Install micromamba, or set ${variable} to the path of that program.\n${error?.message ?? stderr}`,
    );
  }
  try {
    symlinkSync(prefix, link);
  } catch (failure) {
    if (failure.code !== "EEXIST") throw failure;
  }
  return link;
}
