/** Answers the calls that were put into the program's modules. */
import type { Probe } from "../../../project/profiling/probe-calls.js";
import { constantOf, type Trace } from "../trace.js";
import type { Effects } from "./effects.js";
import type { Activity, Timeline } from "./timeline.js";

export class Instrumented implements Probe {
  readonly bundled: Record<string, string> = {};
  readonly reads: Record<string, Record<number, string[]>> = {};
  /** The file that Node last started. */
  file = "";
  /** The modules of a bundle that have not ended, each with what was running before it. */
  readonly #entered: { module: string; before: Activity | undefined }[] = [];
  /** How many spans there were when the last of them ended. */
  #left = -1;

  constructor(
    private readonly timeline: Timeline,
    private readonly effects: Effects | undefined,
  ) {}

  enter(module: string): void {
    const { timeline } = this;
    const { current, spans } = timeline;
    const isInFile = !this.#entered.length && current?.phase === "run";
    const isNext = isInFile && spans.length === this.#left;
    this.bundled[module] ??= isInFile ? current.owner : this.file;
    this.#entered.push({ module, before: current });
    timeline.switchTo({ owner: module, phase: "run" });
    // Between two modules, a bundle does nothing but compile the second.
    if (isNext) spans.push({ ...spans.pop()!, owner: module });
  }

  leave(module: string, readExports?: () => unknown): void {
    if (readExports) this.variables(module, readExports);
    // One that it required may have returned or thrown before its end.
    const at = this.#entered.findLastIndex((one) => one.module === module);
    if (at >= 0) this.timeline.switchTo(this.#entered.splice(at)[0]!.before);
    this.#left = this.timeline.spans.length;
  }

  constant(module: string, name?: string): void {
    this.timeline.switchTo({ owner: name ? constantOf(module, name) : module, phase: "run" });
  }

  variables(module: string, read: () => unknown): void {
    this.effects?.addState(module, read);
  }

  read(module: string, use: number, owner = this.timeline.current?.owner ?? ""): void {
    if (!this.effects) return;
    const owners = ((this.reads[module] ??= {})[use] ??= []);
    if (!owners.includes(owner)) owners.push(owner);
  }

  table(module: string, uses: Readonly<Record<string, number>>, object: object): void {
    for (const [key, use] of this.effects ? Object.entries(uses) : []) {
      let value: unknown = Reflect.get(object, key);
      Object.defineProperty(object, key, {
        get: () => (this.read(module, use), value),
        set: (next: unknown) => {
          this.read(module, use, "");
          value = next;
        },
      });
    }
  }

  collect(): Pick<Trace, "bundled" | "reads"> {
    return { bundled: this.bundled, reads: this.reads };
  }
}
