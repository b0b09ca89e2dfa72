/** The project as one run of the command has shown it. */
import type { Compiler } from "../../core/typescript/types.js";
import { UsageError } from "../../project/reports/usage-error.js";
import type { Workspace } from "../../project/sessions/workspace.js";
import { Draft, pathOf } from "../../project/set-up/draft.js";
import { Package } from "../../project/set-up/packages.js";
import { Graph } from "./graph.js";
import { Outline } from "./outline.js";
import { matchSources, Source, sourcesUnder } from "./sources.js";
import type { Trace } from "./trace.js";

export class Project {
  readonly graph: Graph;
  /** By module. JavaScript that was written by hand has an outline and no source. */
  readonly sources = new Map<string, Source>();
  readonly outlines = new Map<string, Outline>();
  readonly esModules: ReadonlySet<string>;
  readonly compiler: Compiler;
  /** Other packages may import it. */
  readonly isLibrary: boolean;

  constructor(
    readonly workspace: Workspace,
    root: string,
    trace: Trace,
  ) {
    this.graph = new Graph(root, trace);
    const { manifest } = new Package(new Draft(), pathOf(root));
    this.isLibrary =
      !manifest?.at(["private"]) && !!(manifest?.at(["exports"]) ?? manifest?.at(["main"]));
    this.esModules = new Set(trace.esModules);
    const modules = Object.keys(trace.texts);
    const matches = matchSources(modules, sourcesUnder(root));
    for (const fileName of matches.values()) workspace.ownerOf(fileName).include([fileName]);
    for (const [module, fileName] of matches) {
      this.sources.set(module, new Source(workspace, fileName));
    }
    const bundled = [...this.sources].filter(([module, source]) =>
      source.isBundledIn(trace.texts[module]!),
    );
    // One file among many may only have lost its import of a const enum.
    if (bundled.length * 2 >= matches.size) {
      throw new UsageError(
        `${pathOf(bundled[0]?.[0] ?? modules[0]!)} is a bundle, or has no TypeScript source here. ` +
          "Start output that has a file for each source, or the sources with: node --import lazyval/register",
      );
    }
    this.compiler = workspace.ownerOf([...matches.values()][0]!).pipeline.compiler;
    for (const module of modules) {
      this.outlines.set(
        module,
        new Outline(this.compiler, module, trace.texts[module]!, trace.coverage[module]),
      );
    }
  }

  /** As a reader knows it: a package, or the source of a file. */
  nameOf(module: string): string {
    const name = this.sources.get(module)?.fileName ?? this.graph.packageOf(module);
    return /^(?:\/|\w:\/)/.test(name) ? pathOf(name) : name;
  }
}
