/** The tags that the run would not have undone by a read. */
import { cached } from "../../core/collections.js";
import type { Constant, Outline, Use } from "./outline.js";
import type { Project } from "./project.js";
import type { Safety } from "./safety.js";
import { type Place, stemOf } from "./sources.js";
import { constantOf, type Edge } from "./trace.js";

export interface Tag {
  readonly kind: "import" | "constant";
  /** The specifier, or the constant's name. */
  readonly name: string;
  /** The module that has it. */
  readonly module: string;
  /** A file may import one module in several statements. */
  readonly places: readonly Place[];
  /** Why it is not safe, if it is not. */
  obstacle(): string | undefined;
}

/** A tag pays only together with those of the constants that read what it defers. */
export type Needs = ReadonlySet<Tag>;

export interface Candidates {
  readonly imports: ReadonlyMap<Edge, Needs>;
  /** By the owner of their time. */
  readonly constants: ReadonlyMap<string, { tag: Tag; needs: Needs }>;
}

export function findCandidates({ graph, outlines, sources }: Project, safety: Safety): Candidates {
  const constants = new Map<string, { tag: Tag; needs: Needs }>();
  const visited = new Set<Constant>();
  const importedUses = new Map<string, [Outline, Use][]>();
  for (const outline of outlines.values()) {
    for (const use of outline.uses) {
      if (use.specifier !== undefined) {
        cached(importedUses, use.name, () => []).push([outline, use]);
      }
    }
  }

  /** Undefined if one of the uses ran outside any constant that could wait. */
  function needsOf(tag: Tag, uses: readonly (readonly [Outline, Use])[]): Needs | undefined {
    const needs = new Set([tag]);
    for (const [outline, { statement }] of uses.filter(([, use]) => use.hasRun)) {
      const reader = outline.constants.find((constant) => constant.statement === statement);
      const further = reader && needsOfConstant(outline, reader);
      if (!further) return undefined;
      for (const other of further) needs.add(other);
    }
    return needs;
  }

  function needsOfConstant(outline: Outline, constant: Constant): Needs | undefined {
    const { module } = outline;
    const { name } = constant;
    const place = sources.get(module)?.constants.get(name);
    if (place && !visited.has(constant)) {
      visited.add(constant);
      const tag = tagOf("constant", name, module, [place], () =>
        safety.againstConstant(outline, constant),
      );
      const own = outline.uses.filter((use) => use.name === name && use.specifier === undefined);
      const uses = [
        ...own.map((use) => [outline, use] as const),
        ...((constant.isExported && importedUses.get(name)) || []),
      ];
      const needs = needsOf(tag, uses);
      if (needs) constants.set(constantOf(module, name), { tag, needs });
    }
    return constants.get(constantOf(module, name))?.needs;
  }

  const imports = new Map<Edge, Needs>();
  for (const [module, source] of sources) {
    const outline = outlines.get(module)!;
    for (const constant of outline.constants) needsOfConstant(outline, constant);
    for (const edge of graph.edgesFrom(module)) {
      const { specifier } = edge;
      const stem = stemOf(specifier);
      const places = source.imports.get(stem);
      if (
        !places ||
        source.bare.has(stem) ||
        source.passedOn.has(stem) ||
        outline.otherwiseLoaded.has(specifier)
      ) {
        continue;
      }
      const tag = tagOf("import", specifier, module, places, () => safety.againstImport(edge));
      const uses = outline.uses.filter((use) => use.specifier === specifier);
      const needs = needsOf(
        tag,
        uses.map((use) => [outline, use]),
      );
      if (needs) imports.set(edge, needs);
    }
  }
  return { imports, constants };
}

/** The obstacle is looked for only if the tag would pay, since that may parse large packages. */
function tagOf(
  kind: Tag["kind"],
  name: string,
  module: string,
  places: readonly Place[],
  find: Tag["obstacle"],
): Tag {
  let found: { obstacle: string | undefined } | undefined;
  return { kind, name, module, places, obstacle: () => (found ??= { obstacle: find() }).obstacle };
}
