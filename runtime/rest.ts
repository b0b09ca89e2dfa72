/** A tagged rest parameter. The frozen array that the user sees is made only if it is used as a whole. */
import type { MakeCell, Thunk } from "./cell.js";
import { thunks } from "./marks.js";
import { byName, forward, lazyParameter } from "./parameters.js";

class Rest {
  #array: readonly unknown[] | undefined;

  /** `call` is as a direct call passes it: `thunks()`, and then one for each element. */
  constructor(private readonly call: readonly unknown[]) {}

  get length(): number {
    return this.call.length - 1;
  }

  /** `rest[key]` */
  at(key: PropertyKey): unknown {
    if (typeof key !== "number") return this.array()[key as never];
    const thunk = key >= 0 && Number.isInteger(key) ? (this.call[key + 1] as Thunk) : undefined;
    return thunk?.();
  }

  /** For `...rest`. */
  values(): unknown[] {
    return this.thunks().map((thunk) => thunk());
  }

  /** For a loop or a pattern, which may stop before it has read every element. */
  *[Symbol.iterator](): Iterator<unknown> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  /** For passing the elements on unevaluated. */
  thunks(): Thunk[] {
    return this.call.slice(1) as Thunk[];
  }

  array(): readonly unknown[] {
    return (this.#array ??= deferredArray(this.thunks()));
  }
}

/** The state of the parameter. A `@lazy` one gives its `name`, and `make` if its tag has options. */
export function rest(args: readonly unknown[], name?: string, make?: MakeCell): Rest {
  return new Rest(args[0] === thunks() && name === undefined ? args : asDirect(args, name, make));
}

function asDirect(args: readonly unknown[], name?: string, make?: MakeCell): unknown[] {
  const mode = args[0] === thunks() ? thunks() : undefined;
  const elements = args
    .slice(mode ? 1 : 0)
    .map((argument, index) =>
      name === undefined
        ? byName(argument)
        : forward(lazyParameter(`${name}[${index}]`, argument, mode, make)),
    );
  return [thunks(), ...elements];
}

export function deferredArray(elements: readonly Thunk[]): readonly unknown[] {
  const array: unknown[] = [];
  elements.forEach((get, index) => Object.defineProperty(array, index, { get, enumerable: true }));
  return Object.freeze(array);
}
