/**
 * What the output of format 1 calls, described in docs/compiled-format.md. Today's output calls `v2.ts`.
 *
 * Compiled libraries depend on these for good. Never change or remove one.
 */
export { box } from "./box.js";
export { argumentList, bindable, calledBy, defer, parentOf, relay } from "./calls.js";
export { lazyConst } from "./cell.js";
export { cycle, unwind } from "./cycle.js";
export { withDefault } from "./defaults.js";
export { inTurn } from "./direct.js";
export { placeholder as byNameExport, expose, read } from "./exports.js";
export { functionCell, functionState, rename } from "./functions.js";
export { bundled, interopNamespace, nodeNamespace, requireFrom } from "./imports.js";
export { inherit } from "./marks.js";
export {
  exportState,
  exportState as memberState,
  globbed,
  imported,
  moduleView,
  required,
  view,
} from "./modules.js";
export { withOptions as optionCell } from "./options.js";
export { ParameterProperty } from "./parameter-properties.js";
export { byName as byNameParameter, forward, lazyParameter, settle } from "./parameters.js";
export {
  bindGetter as byNameStatic,
  key,
  memberState as methodState,
  memberState as propertyState,
  reclaim,
} from "./properties.js";
export { anchor } from "./proxies.js";
export {
  accepts,
  acceptsFree,
  adapt,
  adaptCall,
  adaptOn,
  call,
  later,
  marker,
  site,
  strings,
} from "./v1/direct.js";
export { lazyExport, readAt } from "./v1/exports.js";
export { lazyField, lazyStatic, privateField } from "./v1/fields.js";
export {
  byNameRest,
  callable,
  indirect,
  keyFor,
  lazyRest,
  parameterProperty,
  store,
} from "./v1/first-release.js";
export { compute, lazyMethod, ownMethod } from "./v1/functions.js";
export {
  byNameValue,
  lazyAccessor,
  lazyGetter,
  lazyValue,
  literalMethod,
  method,
  object,
  properties,
} from "./v1/literals.js";
export { mark, markDecorator, markFree, markMethod, setUpDecorator } from "./v1/marks.js";
export { force, lazyThunk, optionParameter } from "./v1/parameters.js";
export { lazyPicksOf, picksOf, thunksOf } from "./v1/picker-rest.js";
export {
  pickAll,
  pickArray,
  pickAt,
  pickCount,
  pickEach,
  pickIndices,
  pickNth,
  pickThunks,
} from "./v1/picks.js";
export {
  byNameAt,
  byNameLast,
  lazyAt,
  lazyGetterAt,
  lazyGetterLast,
  lazyIn,
  lazyLast,
} from "./v1/plain-literals.js";
export { shared } from "./v1/proxies.js";
export { bitmap, cellSlot, sideTable } from "./v1/storage.js";
