/** Concludes one round of tsc's, be it a whole run or one rebuild of a watcher. */
import { existsSync } from "node:fs";
import type { Native, Sync } from "../../core/typescript/ts7/api.js";
import type { Installation } from "../../project/compilers/installation.js";
import { stampOf } from "../../project/files/fingerprints.js";
import type { Notes } from "../../project/reports/build-notes.js";
import type { Invocation } from "./arguments.js";
import type { Guard } from "./guard.js";
import type { ProjectBuilder } from "./project-builder.js";
import { type Changes, errorsIn, type Printed, type Style, type TscOutput } from "./tsc-output.js";

/** What one `lazyval` command works with. */
export interface Command {
  readonly installation: Installation;
  readonly native: Native;
  readonly api: Sync.API;
  readonly guard: Guard;
  readonly invocation: Invocation;
  readonly style: Style;
  readonly notes: Notes;
}

export interface Corrections extends Changes {
  /** tsc has held output back for nothing but errors that we drop. */
  readonly wasHeldBack: boolean;
}

/** Under `-b` a project is read against the outputs of its references, so it has to wait for those. */
export function mustWait({ invocation }: Command, { target }: ProjectBuilder): boolean {
  return !!invocation.build && !!target.references?.length;
}

export function hasErrors({ native }: Command, { reports }: ProjectBuilder): boolean {
  return reports.some(({ category }) => category === native.sync.DiagnosticCategory.Error);
}

/** `catchUp` analyzes a project if that is still to be done. `before` has the outputs' stamps from before the round. */
export function conclude(
  command: Command,
  builders: readonly ProjectBuilder[],
  tscOutput: TscOutput,
  before: ReadonlyMap<string, string | undefined>,
  catchUp: (builder: ProjectBuilder) => void,
): Corrections {
  const errors = errorsIn(tscOutput);
  const dropped = new Set<Printed>();
  let wasHeldBack = false;
  for (const builder of builders) {
    catchUp(builder);
    const own = errors.filter((error) => !dropped.has(error) && builder.drops(error));
    for (const error of own) dropped.add(error);
    const { noEmitOnError, noEmit } = builder.target.options;
    const isBlocked = !!noEmitOnError && (errors.length > 0 || hasErrors(command, builder));
    wasHeldBack ||=
      own.length > 0 && ((!!noEmitOnError && !noEmit) || !!command.invocation.build?.stopsOnErrors);
    builder.write(
      (output) => existsSync(output) && (!isBlocked || stampOf(output) !== before.get(output)),
    );
    builder.recordEvidence();
  }
  return { dropped, added: builders.flatMap(({ reports }) => reports), wasHeldBack };
}
