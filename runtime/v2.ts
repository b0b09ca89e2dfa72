/**
 * What generated code calls: format 2, described in docs/compiled-format.md.
 *
 * Compiled libraries depend on these for good. Once released, never change or remove one.
 */

// Constants, functions and members.
export { lazyConst as lazy } from "./cell.js";
export { functionCell, functionState, rename } from "./functions.js";
export { byNameProperty, lazyMember, lazyProperty, object, superMethod } from "./literals.js";
export { members, statics } from "./members.js";
export { withOptions } from "./options.js";
export { bindGetter, keepState, key, memberState, reclaim } from "./properties.js";
export { anchor, targetOf } from "./proxies.js";

// Parameters.
export { withDefault } from "./defaults.js";
export { inherit, mark, markMethod, mixin, thunks } from "./marks.js";
export { ParameterProperty } from "./parameter-properties.js";
export { byName, forward, lazyParameter, settle } from "./parameters.js";
export { rest } from "./rest.js";

// Calls.
export { argumentList, bindable, calledBy, defer, parentOf, relay } from "./calls.js";
export { adapt, inTurn } from "./direct.js";
export { takes } from "./loggers.js";

// Modules.
export { exportGetters, expose, inspect, placeholder, read } from "./exports.js";
export { bundled, importFrom, interopNamespace, requireFrom } from "./imports.js";
export { exportState, globbed, imported, moduleView, required, view } from "./modules.js";
