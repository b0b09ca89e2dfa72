/** The modules of a run, and who imported which. */
import { cached } from "../../core/collections.js";
import { isInProject } from "../../core/files.js";
import { type Edge, packageOf, type Trace } from "./trace.js";

export class Graph {
  readonly edges: readonly Edge[];
  /** The entry, and what was preloaded. */
  readonly roots: readonly string[];
  readonly #from = new Map<string, Edge[]>();
  readonly #to = new Map<string, Edge[]>();
  /** The import by which each module was first reached, in the order in which Node runs them. */
  readonly #firstEdges = new Map<string, Edge | undefined>();

  constructor(
    readonly root: string,
    { modules, edges }: Trace,
  ) {
    const loaded = new Set(modules);
    this.edges = edges.filter(({ from, to }) => loaded.has(from) && loaded.has(to));
    for (const edge of this.edges) {
      cached(this.#from, edge.from, () => []).push(edge);
      cached(this.#to, edge.to, () => []).push(edge);
    }
    const roots: string[] = [];
    const visit = (module: string, edge?: Edge): void => {
      if (this.#firstEdges.has(module)) return;
      this.#firstEdges.set(module, edge);
      if (!edge) roots.push(module);
      for (const next of this.edgesFrom(module)) visit(next.to, next);
    };
    for (const module of modules) visit(module);
    this.roots = roots;
  }

  get modules(): string[] {
    return [...this.#firstEdges.keys()];
  }

  edgesFrom(module: string): readonly Edge[] {
    return this.#from.get(module) ?? [];
  }

  edgesTo(module: string): readonly Edge[] {
    return this.#to.get(module) ?? [];
  }

  /** The imports that led to a module, from the entry on. */
  chainTo(module: string): Edge[] {
    const edge = this.#firstEdges.get(module);
    return edge ? [...this.chainTo(edge.from), edge] : [];
  }

  reachable(starts: Iterable<string>, isCut: (edge: Edge) => boolean = () => false): Set<string> {
    const found = new Set(starts);
    for (const module of found) {
      for (const edge of this.edgesFrom(module)) if (!isCut(edge)) found.add(edge.to);
    }
    return found;
  }

  isOwn(module: string): boolean {
    return isInProject(this.root, module);
  }

  packageOf(module: string): string {
    return packageOf(this.root, module);
  }
}
