import { cached } from "../../collections.js";
import { Bundle } from "../../service/bundle.js";

/** A loader is a bare function, so what it knows of a project has to live in a module. */
const bundles = new Map<string | undefined, Bundle>();

export function bundleFor(tsconfig: string | undefined): Bundle {
  return cached(bundles, tsconfig, () => new Bundle(tsconfig));
}
