export { LazyCycleError } from "./cycle.js";
export { assertCompiled, isInitialized, reset } from "./intrinsics.js";
export { lazy, type Lazy } from "./lazy.js";
