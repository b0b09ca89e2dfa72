/** What our last build of a project left, and whether that still holds. */
import { existsSync } from "node:fs";
import { readSource } from "../../../compiler/text.js";
import { importsInBuild } from "../../../compiler/ts7/build-info.js";
import { digest, stampOf } from "../../../service/stamps.js";
import { staysUnaffected } from "../../../service/unaffected-files.js";
import { type BuildManifest, readManifest, writeManifest } from "./build-manifest.js";
import type { Target } from "./targets.js";

export class LastBuild {
  #manifest: BuildManifest | undefined;
  /** The stamps of the edited files that were found to need no analysis. */
  #skipped: BuildManifest["inputs"] = {};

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

  get hasSkippedEdits(): boolean {
    return Object.keys(this.#skipped).length > 0;
  }

  /** The inputs that have changed since they were read. Undefined if more has changed than their texts. */
  findEdits(): string[] | undefined {
    if (!this.hasSameSettings) return undefined;
    const { inputs } = this.#manifest!;
    const edited = Object.keys(inputs).filter((name) => stampOf(name) !== inputs[name]);
    return edited.every((name) => stampOf(name) && !name.endsWith(".json")) ? edited : undefined;
  }

  /** Whether only bystanders have been edited since. */
  mayHold(): boolean {
    const edits = this.findEdits();
    this.#skipped = Object.fromEntries(edits?.map((name) => [name, stampOf(name)]) ?? []);
    return !!edits?.every(
      (name) =>
        this.#manifest!.unaffected.includes(name) && staysUnaffected(readSource(name) ?? ""),
    );
  }

  /** Whether tsc, having run, found nothing that concerns us either. */
  holds(): boolean {
    if (!this.mayHold()) return false;
    const { built, imports, outputs } = this.#manifest!;
    const isSameBuild = this.hasSkippedEdits
      ? imports !== undefined && imports === this.#imports()
      : built === this.#built();
    return isSameBuild && Object.entries(outputs).every(([name, stamp]) => stampOf(name) === stamp);
  }

  /** For a build that needed no analysis. */
  renew(): void {
    if (!this.hasSkippedEdits) return;
    this.record(
      { ...this.#manifest!, inputs: { ...this.#manifest!.inputs, ...this.#skipped } },
      true,
    );
  }

  record(
    found: Omit<BuildManifest, "settings" | "built" | "imports">,
    isWorthKeeping: boolean,
  ): void {
    const [settings, built, imports] = [this.#settings(), this.#built(), this.#imports()];
    this.#manifest = { ...found, settings, built, imports };
    const { buildInfo } = this.target();
    if (buildInfo && existsSync(buildInfo)) {
      writeManifest(buildInfo, isWorthKeeping ? this.#manifest : undefined);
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
