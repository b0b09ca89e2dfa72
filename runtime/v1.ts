/**
 * What generated code calls: format version 1, described in docs/compiled-format.md.
 *
 * Compiled libraries depend on these for good. Add to them, but never change or remove one.
 */
export { argumentList, bindable, box, callable, defer, indirect, parentOf } from "./calls.js";
export { lazyConst } from "./cell.js";
export { unwind } from "./cycle.js";
export { withDefault } from "./defaults.js";
export { byNameExport, exportState, expose, lazyExport, read, view } from "./exports.js";
export { byNameStatic, lazyField, lazyStatic, privateField } from "./fields.js";
export { byNameValue, lazyGetter, lazyValue, method, object } from "./literals.js";
export { inherit, mark, markDecorator, markMethod, setUpDecorator } from "./marks.js";
export { optionCell } from "./options.js";
export {
  byNameParameter,
  byNameRest,
  forward,
  lazyParameter,
  lazyRest,
  optionParameter,
  settle,
} from "./parameters.js";
export { key, keyFor, parameterProperty, propertyState, store } from "./properties.js";
export { anchor, shared } from "./proxies.js";
export { bitmap, sideTable } from "./storage.js";
