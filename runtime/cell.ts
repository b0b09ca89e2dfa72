/** The state of one lazy value that does not live in a class's bitmap. */
import { cycle, unwind } from "./cycle.js";

export type Thunk = () => unknown;

/** What `isInitialized` and `reset` act on. Shared between copies of the runtime. */
export interface State {
  isInitialized(): boolean;
  reset(): void;
}

export interface Memo extends State {
  get(): unknown;
}

/** Makes the cell for a tag: `lazyConst` for a plain `@lazy`, `withOptions(…)` for one with options. */
export interface MakeCell {
  (name: string, thunk: Thunk, isResettable?: boolean): Cell;
  readonly options?: Options;
}

export interface Options {
  readonly retry?: boolean;
  readonly weak?: boolean;
}

export class Cell implements Memo {
  ready = false;
  running = false;
  value: unknown = undefined;

  constructor(
    readonly name: string,
    public thunk: Thunk | undefined,
  ) {}

  get(): unknown {
    return this.ready ? this.value : this.force();
  }

  /** For a lazy function: `body` belongs to the call that is under way, with its `this`. */
  getWith(body: Thunk): unknown {
    this.thunk = body;
    return this.get();
  }

  force(): unknown {
    if (this.running) throw cycle(this.label(), this);
    // Called bare, so that no cell turns up as a receiver in stack traces.
    const thunk = this.thunk!;
    this.running = true;
    try {
      return this.keep(thunk());
    } catch (error) {
      throw unwind(error, this.label(), this);
    } finally {
      this.running = false;
    }
  }

  /** Its name in a cycle's message. */
  label(): string {
    return this.name;
  }

  keep(value: unknown): unknown {
    this.ready = true;
    return (this.value = value);
  }

  isInitialized(): boolean {
    return this.ready;
  }

  reset(): void {
    this.ready = false;
    this.value = undefined;
  }
}

export const lazyConst: MakeCell = (name, thunk) => new Cell(name, thunk);
