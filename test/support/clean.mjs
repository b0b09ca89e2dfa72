import { rmSync } from "node:fs";
import { SCRATCH } from "./scratch.mjs";

/** Before a run, not after it, so that the projects of a failed test can be looked at. */
export function setup() {
  rmSync(SCRATCH, { recursive: true, force: true });
}
