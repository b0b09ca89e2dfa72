/** The tags that a command's run would not have undone by a read. */
import { append } from "../../core/collections.js";
import type { Use } from "../../project/profiling/outline.js";
import type { Profile, Read } from "./profile.js";
import type { Project } from "./project.js";
import { stemOf } from "./sources.js";
import type { Tag, Tags } from "./tags.js";
import { constantOf, type Edge, moduleOf } from "./trace.js";

/** A tag pays only together with those of the constants and properties that read what it defers. */
export type Needs = ReadonlySet<Tag>;

export class Candidates {
  readonly imports = new Map<Edge, Needs>();
  /** By the owner of their time. */
  readonly constants = new Map<string, { tag: Tag; needs: Needs }>();
  readonly #visited = new Set<string>();
  readonly #byModule = new Map<string, Read[]>();
  /** The reads of imports, by the imported name. */
  readonly #byName = new Map<string, Read[]>();

  /** `namesRead` are those that any of the commands reads. */
  constructor(
    private readonly project: Project,
    private readonly tags: Tags,
    readonly profile: Profile,
    private readonly namesRead: ReadonlySet<string>,
  ) {
    const { graph, reads, loaded } = profile;
    for (const read of reads) {
      append(this.#byModule, read.module, read);
      if (read.use.specifier !== undefined) append(this.#byName, read.use.name, read);
    }
    for (const module of graph.modules) {
      const outline = project.outlineOf(module);
      if (!outline) continue;
      for (const { name } of loaded.has(module) ? outline.constants : []) {
        this.#needsOfConstant(constantOf(module, name));
      }
      for (const edge of graph.edgesFrom(module)) {
        const needs = this.#needsOfImport(edge);
        if (needs) this.imports.set(edge, needs);
      }
    }
  }

  #needsOfImport(edge: Edge): Needs | undefined {
    const { from, specifier } = edge;
    const tag = this.tags.ofImport(edge);
    if (!tag || this.#isReadThrough(edge, new Set())) return undefined;
    const { uses } = this.project.outlineOf(from)!;
    const source = this.project.sources.get(from);
    const isBare = source
      ? source.bare.has(stemOf(specifier))
      : !uses.some((use) => use.specifier === specifier);
    // That is how a script starts the program.
    if (isBare && this.profile.graph.isOwn(edge.to)) return undefined;
    const entries = this.profile.loaded.has(from)
      ? uses.filter((use) => use.entry && use.specifier === specifier)
      : [];
    const reads = (this.#byModule.get(from) ?? []).filter(({ use }) => use.specifier === specifier);
    return union([
      [tag],
      this.#needsOfReads(reads),
      ...entries.map((use) => this.#needsOfEntry(from, use)),
    ]);
  }

  /** Whether anything is read that a barrel passes on by this import. */
  #isReadThrough({ from, to, specifier }: Edge, seen: Set<string>): boolean {
    const { project, profile } = this;
    const isRead = (name: string): boolean => this.#byName.has(name);
    return !!project.sources
      .get(from)
      ?.reexportsOf(specifier)
      .some(({ names }) => {
        if (names) return [...names.keys()].some(isRead);
        if (seen.has(to)) return false;
        const declared = project.sources.get(to)?.outline.declared;
        seen.add(to);
        return (
          !declared ||
          [...declared.keys()].some(isRead) ||
          profile.graph.edgesFrom(to).some((next) => this.#isReadThrough(next, seen))
        );
      });
  }

  /** A table that no command looks into waits as a whole. Otherwise its entries wait one by one. */
  #needsOfEntry(module: string, use: Use): Iterable<Tag> | undefined {
    const { name } = this.project
      .outlineOf(module)!
      .constants.find(({ statement }) => statement === use.statement)!;
    const whole = this.namesRead.has(name)
      ? undefined
      : this.#needsOfConstant(constantOf(module, name));
    const tag = whole ? undefined : this.tags.ofProperty(module, use);
    return whole ?? (tag && [tag]);
  }

  /** Undefined if one of them happened outside any constant that could wait. */
  #needsOfReads(reads: readonly Read[]): Needs | undefined {
    const owners = new Set(reads.flatMap((read) => read.owners));
    return union([...owners].map((owner) => this.#needsOfConstant(owner)));
  }

  #needsOfConstant(owner: string): Needs | undefined {
    if (!this.#visited.has(owner)) {
      this.#visited.add(owner);
      const module = moduleOf(owner);
      const constant = this.project
        .outlineOf(module)
        ?.constants.find(({ name }) => owner === constantOf(module, name));
      const tag = constant && this.tags.ofConstant(module, constant);
      if (!tag) return undefined;
      const own = this.#byModule
        .get(module)
        ?.filter(({ use }) => use.name === tag.name && use.specifier === undefined);
      const others = constant.isExported ? this.#byName.get(tag.name) : undefined;
      const needs = union([[tag], this.#needsOfReads([...(own ?? []), ...(others ?? [])])]);
      if (needs) this.constants.set(owner, { tag, needs });
    }
    return this.constants.get(owner)?.needs;
  }
}

function union(parts: readonly (Iterable<Tag> | undefined)[]): Needs | undefined {
  return parts.includes(undefined) ? undefined : new Set(parts.flatMap((part) => [...part!]));
}
