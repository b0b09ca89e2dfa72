/** `@lazy(retry)` and `@lazy(weak)`. */
import { Cell, type MakeCell, type Options, type Thunk } from "./cell.js";

class OptionCell extends Cell {
  /** Counts evaluations, so that a late rejection cannot forget a newer value. */
  #generation = 0;
  #reference: WeakRef<object> | undefined;

  constructor(
    name: string,
    thunk: Thunk,
    readonly options: Options,
    readonly resettable: boolean,
  ) {
    super(name, thunk);
  }

  override get(): unknown {
    return this.#deref() ?? super.get();
  }

  override keep(result: unknown): unknown {
    const value = this.options.retry ? this.#watch(result) : result;
    if (this.options.weak && Object(value) === value) {
      this.#reference = new WeakRef(value as object);
    } else super.keep(value);
    if (!isThenable(value) || !this.options.retry) this.#release();
    return value;
  }

  override isInitialized(): boolean {
    return this.ready || this.#deref() !== undefined;
  }

  override reset(): void {
    super.reset();
    this.#reference = undefined;
  }

  #deref(): object | undefined {
    return this.#reference?.deref();
  }

  /** Drops a parameter's thunk once nothing can make it run again. */
  #release(): void {
    if (this.ready && !this.resettable) this.thunk = undefined;
  }

  #watch(value: unknown): unknown {
    const generation = ++this.#generation;
    if (!isThenable(value)) return value;
    // Readers of a native promise get the derived one, so that a rejection which none of them
    // handles is still reported. Any other thenable has members that deriving would lose.
    const derive = Object.getPrototypeOf(value) === Promise.prototype && !Object.keys(value).length;
    const watched = (derive ? value : Promise.resolve(value)).then(
      (result) => {
        this.#release();
        return result;
      },
      (error: unknown) => {
        if (generation === this.#generation) this.reset();
        if (derive) throw error;
      },
    );
    return derive ? watched : value;
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

export function withOptions(options: Options): MakeCell {
  const make: MakeCell = (name, thunk, isResettable = true) =>
    new OptionCell(name, thunk, options, isResettable);
  return Object.assign(make, { options });
}
