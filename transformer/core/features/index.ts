/** The list of features. */
import { calls } from "./calls/index.js";
import { constants } from "./constants/index.js";
import { deferred } from "./deferred/index.js";
import { enums } from "./enums/index.js";
import { taggedExports } from "./exports/index.js";
import type { Feature } from "./feature.js";
import { lazyFunctions } from "./functions/index.js";
import { lazyImports } from "./imports/index.js";
import { intrinsics } from "./intrinsics/index.js";
import { literals } from "./literals/index.js";
import { loggers } from "./loggers/index.js";
import { members } from "./members/index.js";
import { parameters } from "./parameters/index.js";
import type { Sites } from "./plan.js";
import { reads } from "./reads/index.js";

/** In the order of lowering: what is put at the top of a scope runs in it, and a later wrapper goes outside. */
const LISTED = [
  parameters,
  lazyFunctions,
  reads,
  enums,
  taggedExports,
  lazyImports,
  constants,
  members,
  literals,
  calls,
  intrinsics,
  loggers,
  deferred,
] as const;

type KindsOf<Each> = Each extends { find: infer Finders } ? keyof Finders : never;
type Unlisted = Exclude<keyof Sites, KindsOf<(typeof LISTED)[number]>>;

/** If a feature is left out of the list, this fails the type check and names its kinds of site. */
export const FEATURES: [Unlisted] extends [never] ? readonly Feature<never>[] : Unlisted = LISTED;
