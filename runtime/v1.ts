/**
 * What generated code calls: format version 1, described in docs/compiled-format.md.
 *
 * Compiled libraries depend on these for good. Add to them, but never change or remove one.
 */
export { box } from "./box.js";
export { argumentList, bindable, calledBy, defer, parentOf, relay } from "./calls.js";
export { lazyConst } from "./cell.js";
export { cycle, unwind } from "./cycle.js";
export { lazyDecorator } from "./decorated.js";
export { withDefault } from "./defaults.js";
export {
  accepts,
  acceptsFree,
  adapt,
  adaptCall,
  adaptOn,
  call,
  inTurn,
  later,
  marker,
  site,
  strings,
} from "./direct.js";
export { byNameExport, exportState, expose, lazyExport, read, readAt } from "./exports.js";
export { byNameStatic, lazyField, lazyStatic, privateField } from "./fields.js";
export {
  compute,
  functionCell,
  functionState,
  lazyMethod,
  methodState,
  ownMethod,
  rename,
} from "./functions.js";
export { bundled, importFrom, interopNamespace, nodeNamespace, requireFrom } from "./imports.js";
export {
  byNameValue,
  lazyAccessor,
  lazyGetter,
  lazyValue,
  literalMethod,
  method,
  object,
  properties,
} from "./literals.js";
export { consolaTakes, nestTakes, winstonTakes } from "./loggers.js";
export { inherit, mark, markDecorator, markFree, markMethod, setUpDecorator } from "./marks.js";
export { globbed, imported, memberState, moduleView, required, view } from "./modules.js";
export { optionCell } from "./options.js";
export { ParameterProperty } from "./parameter-properties.js";
export {
  byNameParameter,
  force,
  forward,
  lazyParameter,
  lazyThunk,
  optionParameter,
  settle,
} from "./parameters.js";
export {
  pickAll,
  pickArray,
  pickAt,
  pickCount,
  pickEach,
  pickIndices,
  pickNth,
  pickThunks,
} from "./picks.js";
export {
  byNameAt,
  byNameLast,
  lazyAt,
  lazyGetterAt,
  lazyGetterLast,
  lazyIn,
  lazyLast,
} from "./plain-literals.js";
export { key, propertyState, reclaim } from "./properties.js";
export { anchor, shared } from "./proxies.js";
export {
  byNameRest,
  callable,
  indirect,
  keyFor,
  lazyRest,
  parameterProperty,
  store,
} from "./released.js";
export {
  lazyRestOf,
  restArray,
  restAt,
  restIterator,
  restOf,
  restValues,
} from "./released-rest.js";
export { lazyPicksOf, picksOf, thunksOf } from "./rest.js";
export { bitmap, cellSlot, sideTable } from "./storage.js";
