import type { Bundle } from "../bundles/bundle.js";
import type { ProfiledBuild } from "./profiled-build.js";

/** The variable that holds the path of a `BuildRequest`. */
export const BUILD_REQUEST = "LAZYVAL_PROFILED_BUILD";

/** Undefined in an ordinary build, which loads nothing of this. */
export function profiledBuild(bundle: Bundle): ProfiledBuild | undefined {
  const path = process.env[BUILD_REQUEST];
  if (!path) return undefined;
  const loaded = require("./profiled-build.js") as typeof import("./profiled-build.js");
  return new loaded.ProfiledBuild(path, bundle);
}
