/** What our last build of a project left, and whether that still holds. */
import { existsSync } from "node:fs";
import { readSource } from "../../core/files.js";
import { digest, stampOf } from "../../project/files/fingerprints.js";
import { type BuildManifest, readManifest, writeManifest } from "./build-manifest.js";
import type { Target } from "./targets.js";

export class LastBuild {
  #manifest: BuildManifest | undefined;

  /** A watcher reads the target anew for each round. */
  constructor(private readonly target: () => Target) {
    const { buildInfo } = target();
    this.#manifest = buildInfo ? readManifest(buildInfo) : undefined;
  }

  get manifest(): BuildManifest | undefined {
    return this.#manifest;
  }

  get hasSameSettings(): boolean {
    return this.#manifest?.settings === this.#settings();
  }

  /** The inputs that have changed since they were read. Undefined if more has changed than their texts. */
  findEdits(): string[] | undefined {
    if (!this.hasSameSettings) return undefined;
    const { inputs } = this.#manifest!;
    const edited = Object.keys(inputs).filter((name) => stampOf(name) !== inputs[name]);
    return edited.every((name) => stampOf(name) && !name.endsWith(".json")) ? edited : undefined;
  }

  get hasSameInputs(): boolean {
    return this.findEdits()?.length === 0;
  }

  /** Whether tsc, having run, found nothing to do either. */
  holds(): boolean {
    if (!this.hasSameInputs) return false;
    const { built, outputs } = this.#manifest!;
    return (
      built === this.#built() &&
      Object.entries(outputs).every(([name, stamp]) => stampOf(name) === stamp)
    );
  }

  record(found: Omit<BuildManifest, "settings" | "built">, isWorthKeeping: boolean): void {
    this.#manifest = { ...found, settings: this.#settings(), built: this.#built() };
    const { buildInfo } = this.target();
    if (buildInfo && existsSync(buildInfo)) {
      writeManifest(buildInfo, isWorthKeeping ? this.#manifest : undefined);
    }
  }

  #settings(): string {
    const { options, plugins, rootFiles, references } = this.target();
    return digest([options, plugins, rootFiles, references]);
  }

  #built(): string {
    return digest(readSource(this.target().buildInfo ?? "") ?? "");
  }
}
