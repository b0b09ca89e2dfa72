/** Where side files would not work, so that lazy imports have to stay ordinary ones. */
import nodeModule from "node:module";
import { dirname, join, posix, relative } from "node:path";
import { manifestOf, readManifest, slashes } from "../../core/files.js";
import { eagerNotice, notice } from "../reports/notices.js";
import { SIDE_FOLDER } from "./side-files.js";

/** Before Node 22.15, what `require` loads goes past the loader hooks. */
export const REQUIRE_CALLS_HOOKS = "registerHooks" in nodeModule;

/** A test of the folder that output goes to. It says once why it fails. */
export function sideFileCheck(): (root: string) => boolean {
  const underYarn = eagerNotice("Yarn PnP, before Node 22.15,");
  const unpacked = notice(
    `"files" in package.json leaves out the folder ${SIDE_FOLDER} of the output, so @lazy imports load as usual. Add it there.`,
  );
  return (root) => {
    if (process.versions.pnp && !REQUIRE_CALLS_HOOKS) return !!underYarn();
    return isPackedAlong(root) || !!unpacked();
  };
}

/** False if the package lists files of the output, and not the side files. */
function isPackedAlong(root: string): boolean {
  const manifest = manifestOf(join(root, SIDE_FOLDER));
  const patterns = [readManifest(manifest).files]
    .flat()
    .filter((one) => one && typeof one === "string") as string[];
  if (!manifest || !patterns.length) return true;
  // Loaded late, since most builds have no lazy import.
  const picomatch = require("picomatch") as typeof import("picomatch");
  const output = slashes(relative(dirname(manifest), root));
  const isPacked = (name: string): boolean => {
    const last = patterns.findLast((pattern) => {
      const glob = posix.join(".", pattern.replace(/^!|\/+$/g, ""));
      return picomatch.isMatch(posix.join(output, name), [glob, `${glob}/**`], { dot: true });
    });
    return !!last && !last.startsWith("!");
  };
  const choice = `${SIDE_FOLDER}/main.js.imports/choice`;
  const listsOutput =
    isPacked("main.js") ||
    patterns.some((pattern) => posix.join(".", pattern).startsWith(output && `${output}/`));
  return !listsOutput || [`${choice}/package.json`, `${choice}/later.js`].every(isPacked);
}
