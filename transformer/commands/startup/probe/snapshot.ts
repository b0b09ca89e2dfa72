/** Notices changes to objects, without running any getter or trap. */
import { types } from "node:util";

/** How much of a module's state is watched. */
const DEPTH = 4;
const MOST_OBJECTS = 200;

interface Seen {
  readonly label: string;
  readonly object: object;
  readonly values: Map<PropertyKey, unknown>;
  readonly size: number;
}

const isObject = (value: unknown): value is object =>
  Object(value) === value && !types.isProxy(value);

function sizeOf(object: object): number {
  if (types.isMap(object)) return Reflect.get(Map.prototype, "size", object);
  return types.isSet(object) ? Reflect.get(Set.prototype, "size", object) : 0;
}

function valuesOf(object: object, withAccessors: boolean): Map<PropertyKey, unknown> {
  const values = new Map<PropertyKey, unknown>();
  if (ArrayBuffer.isView(object)) return values;
  if (Array.isArray(object) && object.length > MOST_OBJECTS) {
    return values.set("length", object.length);
  }
  try {
    for (const key of Reflect.ownKeys(object)) {
      const { value, get } = Reflect.getOwnPropertyDescriptor(object, key)!;
      values.set(key, get ? withAccessors && get : value);
    }
  } catch {
    // A module's namespace, before all of it has run.
  }
  return values;
}

/** The usual case, without making a map. */
function isSame(object: object, values: ReadonlyMap<PropertyKey, unknown>): boolean {
  const keys = Reflect.ownKeys(object);
  return (
    keys.length === values.size &&
    keys.every((key) => {
      const { value, get } = Reflect.getOwnPropertyDescriptor(object, key)!;
      return Object.is(get ?? value, values.get(key));
    })
  );
}

/** Such a getter may keep its result in a property of the object, as those of zod's schemas do. */
function inheritsGetter(object: object, key: PropertyKey): boolean {
  const above: unknown = Reflect.getPrototypeOf(object);
  return (
    isObject(above) &&
    (!!Reflect.getOwnPropertyDescriptor(above, key)?.get || inheritsGetter(above, key))
  );
}

export interface Change {
  readonly label: string;
  readonly key: PropertyKey | undefined;
  readonly isAdded: boolean;
}

export class Snapshot {
  readonly #seen: Seen[] = [];

  /** `isExact` counts a getter that has been replaced. Otherwise that is taken for a cache being filled. */
  private constructor(private readonly isExact: boolean) {}

  /** Of these objects alone. */
  static of(objects: Iterable<readonly [label: string, object: object]>): Snapshot {
    const snapshot = new Snapshot(true);
    for (const [label, object] of objects) snapshot.#add(label, object);
    return snapshot;
  }

  /** Of what can be reached from the roots in a few steps. */
  static from(label: string, roots: readonly unknown[]): Snapshot {
    const snapshot = new Snapshot(false);
    const depths = new Map(roots.filter(isObject).map((root) => [root, 1]));
    for (const [object, depth] of depths) {
      for (const value of snapshot.#add(label, object).values()) {
        const isWanted = depth < DEPTH && depths.size < MOST_OBJECTS && isObject(value);
        if (isWanted && !depths.has(value)) depths.set(value, depth + 1);
      }
    }
    return snapshot;
  }

  #add(label: string, object: object): Map<PropertyKey, unknown> {
    const values = valuesOf(object, this.isExact);
    this.#seen.push({ label, object, values, size: sizeOf(object) });
    return values;
  }

  changes(): Change[] {
    return this.#seen.flatMap(({ label, object, values, size }): Change[] => {
      if (sizeOf(object) !== size) return [{ label, key: undefined, isAdded: false }];
      if (this.isExact && isSame(object, values)) return [];
      const now = valuesOf(object, this.isExact);
      const differs = (key: PropertyKey): boolean =>
        values.has(key) !== now.has(key) ||
        (!Object.is(values.get(key), now.get(key)) && (this.isExact || values.get(key) !== false));
      const changed: Change[] = [];
      for (const key of now.keys()) {
        const isAdded = !values.has(key);
        const isCache = isAdded && !this.isExact && inheritsGetter(object, key);
        if (differs(key) && !isCache) changed.push({ label, key, isAdded });
      }
      for (const key of values.keys()) {
        if (!now.has(key)) changed.push({ label, key, isAdded: false });
      }
      return changed;
    });
  }
}
