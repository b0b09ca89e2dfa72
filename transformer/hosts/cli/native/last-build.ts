/** What our last build of a project left, and whether that still holds. */
import { existsSync } from "node:fs";
import { staysBystander } from "../../../analyze/graph/bystanders.js";
import { importsInBuild } from "../../../compiler/native/build-info.js";
import { readSource } from "../../../compiler/text.js";
import { digest, stampOf } from "../../../service/stamps.js";
import { type Ledger, readLedger, writeLedger } from "./ledger.js";
import type { Target } from "./targets.js";

export class LastBuild {
  #ledger: Ledger | undefined;
  /** The stamps of the edited files that were found to need no analysis. */
  #skipped: Ledger["inputs"] = {};

  /** A watcher reads the target anew for each round. */
  constructor(private readonly target: () => Target) {
    const { buildInfo } = target();
    this.#ledger = buildInfo ? readLedger(buildInfo) : undefined;
  }

  get ledger(): Ledger | undefined {
    return this.#ledger;
  }

  get hasSameSettings(): boolean {
    return this.#ledger?.settings === this.#settings();
  }

  get hasSkippedEdits(): boolean {
    return Object.keys(this.#skipped).length > 0;
  }

  /** The inputs that have changed since they were read. Undefined if more has changed than their texts. */
  findEdits(): string[] | undefined {
    if (!this.hasSameSettings) return undefined;
    const { inputs } = this.#ledger!;
    const edited = Object.keys(inputs).filter((name) => stampOf(name) !== inputs[name]);
    return edited.every((name) => stampOf(name) && !name.endsWith(".json")) ? edited : undefined;
  }

  /** Whether only bystanders have been edited since. */
  mayHold(): boolean {
    const edits = this.findEdits();
    this.#skipped = Object.fromEntries(edits?.map((name) => [name, stampOf(name)]) ?? []);
    return !!edits?.every(
      (name) => this.#ledger!.bystanders.includes(name) && staysBystander(readSource(name) ?? ""),
    );
  }

  /** Whether tsc, having run, found nothing that concerns us either. */
  holds(): boolean {
    if (!this.mayHold()) return false;
    const { built, imports, outputs } = this.#ledger!;
    const isSameBuild = this.hasSkippedEdits
      ? imports !== undefined && imports === this.#imports()
      : built === this.#built();
    return isSameBuild && Object.entries(outputs).every(([name, stamp]) => stampOf(name) === stamp);
  }

  /** For a build that needed no analysis. */
  renew(): void {
    if (!this.hasSkippedEdits) return;
    this.record({ ...this.#ledger!, inputs: { ...this.#ledger!.inputs, ...this.#skipped } }, true);
  }

  record(found: Omit<Ledger, "settings" | "built" | "imports">, isWorthKeeping: boolean): void {
    const [settings, built, imports] = [this.#settings(), this.#built(), this.#imports()];
    this.#ledger = { ...found, settings, built, imports };
    const { buildInfo } = this.target();
    if (buildInfo && existsSync(buildInfo)) {
      writeLedger(buildInfo, isWorthKeeping ? this.#ledger : undefined);
    }
  }

  #settings(): string {
    const { options, plugins, rootFiles, references } = this.target();
    return digest([options, plugins, rootFiles, references]);
  }

  #imports(): string | undefined {
    const imports = importsInBuild(this.target().buildInfo);
    return imports === undefined ? undefined : digest(imports);
  }

  #built(): string {
    return digest(readSource(this.target().buildInfo ?? "") ?? "");
  }
}
