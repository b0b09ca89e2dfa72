/** Defines the getters of a literal, by the fastest means. */
import type { State } from "../cell.js";
import { type Getter, STATE, type Stateful } from "../properties.js";

/** The property stays enumerable. The old method is the faster one. */
export function defineOwnGetter(
  literal: object,
  name: PropertyKey,
  get: Stateful,
  stateOf?: (receiver: object) => State,
): void {
  if (stateOf) get[STATE] = stateOf;
  (Object.prototype as LegacyAccessors).__defineGetter__.call(literal, name, get);
}

/** As `getterOf`, but makes no descriptor, which saves about 100 ns for each literal. */
export function ownGetterOf(literal: object, name: PropertyKey): Getter {
  return (Object.prototype as LegacyAccessors).__lookupGetter__.call(literal, name);
}

interface LegacyAccessors {
  __lookupGetter__(name: PropertyKey): Getter;
  __defineGetter__(name: PropertyKey, get: Getter): void;
}
