import { cycle, unwind } from "./cycle.js";

/** A value that is computed at its first read and then kept. A throw keeps nothing. */
export interface Lazy<T> {
  readonly value: T;
  /** Whether `value` has been computed. Does not compute it. */
  readonly isInitialized: boolean;
  map<U>(transform: (value: T) => U): Lazy<U>;
  flatMap<U>(transform: (value: T) => Lazy<U>): Lazy<U>;
}

/** How a derived value follows from its source. */
interface Derivation {
  readonly source: Lazy<unknown>;
  readonly transform: (value: never) => unknown;
  readonly flatten: boolean;
}

interface Frame {
  readonly target: Value<unknown>;
  step: Derivation;
}

const NAME = "Lazy";
const identity = (value: unknown): unknown => value;

class Value<T> implements Lazy<T> {
  /** Undefined once the value is kept, and null while it is being computed. */
  #recipe: (() => T) | Derivation | null | undefined;
  #value: T | undefined;

  constructor(recipe: (() => T) | Derivation) {
    this.#recipe = recipe;
  }

  get value(): T {
    const recipe = this.#recipe;
    if (recipe === undefined) return this.#value as T;
    if (recipe === null) throw cycle(NAME, this);
    if (typeof recipe !== "function") return Value.#derive(this, recipe) as T;
    this.#recipe = null;
    try {
      this.#value = recipe();
    } catch (error) {
      this.#recipe = recipe;
      throw unwind(error, NAME, this);
    }
    this.#recipe = undefined;
    return this.#value;
  }

  get isInitialized(): boolean {
    return this.#recipe === undefined;
  }

  /** Keeps Vue and mocking tools from wrapping or cloning it, which private state would not survive. */
  get [Symbol.toStringTag](): string {
    return NAME;
  }

  map<U>(transform: (value: T) => U): Lazy<U> {
    return new Value({ source: this, transform, flatten: false });
  }

  flatMap<U>(transform: (value: T) => Lazy<U>): Lazy<U> {
    return new Value({ source: this, transform, flatten: true });
  }

  /** Evaluates a chain on a stack of its own, so that its length is not bounded by the call stack. */
  static #derive(root: Value<unknown>, first: Derivation): unknown {
    const frames: Frame[] = [{ target: root, step: first }];
    const recipes: Derivation[] = [first];
    root.#recipe = null;
    try {
      for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
        const { source, transform, flatten } = frame.step;
        const recipe = #recipe in source ? (source as Value<unknown>).#recipe : undefined;
        if (recipe && typeof recipe !== "function") {
          frames.push({ target: source as Value<unknown>, step: recipe });
          recipes.push(recipe);
          (source as Value<unknown>).#recipe = null;
          continue;
        }
        const result = transform(source.value as never);
        if (flatten) {
          frame.step = { source: result as Lazy<unknown>, transform: identity, flatten: false };
          continue;
        }
        frame.target.#value = result;
        frame.target.#recipe = undefined;
        frames.pop();
        recipes.pop();
      }
    } catch (error) {
      for (const { target } of frames.reverse()) {
        target.#recipe = recipes.pop();
        unwind(error, NAME, target);
      }
      throw error;
    }
    return root.#value;
  }
}

/** Makes a lazy value that can be stored and returned. Needs no compiler. */
export function lazy<T>(compute: () => T): Lazy<T> {
  if (typeof compute !== "function") {
    throw new TypeError("lazyval: lazy() takes a function. Write lazy(() => value).");
  }
  return new Value(compute);
}
