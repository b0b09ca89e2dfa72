/** Gives each moment of start-up to one module or constant, or to none. */
import type { Span } from "../trace.js";

/** Taken before `Effects` starts to count each reading of the clock. */
const { uptime } = process;
const now = (): number => uptime() * 1000;

export type Activity = Pick<Span, "owner" | "phase">;

export class Timeline {
  readonly spans: Span[] = [];
  current: Activity | undefined;
  #since = 0;
  /** The ES modules that wait to be linked, with their sizes. */
  readonly #unlinked = new Map<string, number>();

  /** `onSwitch` is not timed. */
  constructor(private readonly onSwitch?: (next: Activity | undefined) => void) {}

  switchTo(next: Activity | undefined): void {
    const { current } = this;
    if (current) this.spans.push({ ...current, start: this.#since, end: now() });
    this.onSwitch?.(next);
    this.current = next;
    this.#since = now();
  }

  awaitsLinking(module: string, size: number): void {
    this.#unlinked.set(module, size);
  }

  /** Node links a whole graph after it has loaded the last module, so all of them share that time. */
  startModule(module: string): void {
    const isLinking = this.current && this.current.phase !== "run" && this.#unlinked.size > 0;
    this.switchTo({ owner: module, phase: "run" });
    if (!isLinking) return;
    const last = this.spans.pop()!;
    const total = [...this.#unlinked.values()].reduce((sum, size) => sum + size);
    let { start } = last;
    for (const [owner, size] of this.#unlinked) {
      const end = start + ((last.end - last.start) * size) / total;
      this.spans.push({ owner, phase: "load", start, end });
      start = end;
    }
    this.#unlinked.clear();
  }
}
