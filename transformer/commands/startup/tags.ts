/** The tags that could be added. Each is made once, however many commands it would serve. */
import { cached } from "../../core/collections.js";
import { staticName } from "../../core/typescript/tree.js";
import type { Constant, Use } from "../../project/profiling/outline.js";
import type { Profile } from "./profile.js";
import type { Project } from "./project.js";
import { publicNames } from "./public-names.js";
import { Facts, Safety } from "./safety.js";
import { type Place, stemOf } from "./sources.js";
import type { Edge } from "./trace.js";

/** Why a tag cannot be added, as a clause, and the change that would get its gain, as a sentence. */
export interface Obstacle {
  readonly reason: string;
  readonly fix: string;
}

export interface Tag {
  readonly kind: "import" | "constant" | "property";
  /** The specifier, or the name. */
  readonly name: string;
  /** The module that has it. */
  readonly module: string;
  /** A file may import one module in several statements. */
  readonly places: readonly Place[];
  /** One for each comment. A change of the code costs more, so that the report prefers a tag. */
  readonly price: number;
  /** It is looked for only if the tag would pay, since that may parse large packages. */
  obstacle(): Obstacle | undefined;
}

const MOVE = "Move what has to run early to a small module of its own.";
const UNSAFE = `${MOVE} If it can run late, or never, add the tag yourself.`;
const OBSTACLES = {
  javaScript: {
    reason: "the command does not use it, but JavaScript cannot take a tag",
    fix: "Move this code to TypeScript, or load the module with import() where it is used.",
  },
  reexport: {
    reason: "the command does not use it, but a re-export cannot take a tag",
    fix: "Import from the module itself, and not through this file.",
  },
  bare: {
    reason: "it is imported for its effect",
    fix: "Load it with import() in the command that needs it.",
  },
  shorthand: {
    reason: "a shorthand property cannot take a tag",
    fix: "Write it as `name: name`.",
  },
  public: {
    reason: "it is exported to code that lazyval may not compile",
    fix: "Move it to a module that the command does not import.",
  },
} satisfies Record<string, Obstacle>;

export class Tags {
  readonly #made = new Map<string, Tag>();
  readonly #safeties: readonly (readonly [Profile, Safety])[];
  readonly #facts: Facts;
  #isPublic: ReturnType<typeof publicNames> | undefined;

  constructor(
    private readonly project: Project,
    private readonly profiles: readonly Profile[],
  ) {
    this.#facts = new Facts(project, profiles);
    this.#safeties = profiles.map((profile) => [profile, new Safety(this.#facts, profile)]);
  }

  /** Undefined if no statement stands for the import, or if it has a tag. */
  ofImport({ from, specifier }: Edge): Tag | undefined {
    const { project } = this;
    const source = project.sources.get(from);
    const stem = stemOf(specifier);
    const place = project.placeOfImport(from, specifier);
    if (
      !place ||
      source?.lazy.has(stem) ||
      project.outlineOf(from)?.otherwiseLoaded.has(specifier)
    ) {
      return undefined;
    }
    const noPlace = !source
      ? OBSTACLES.javaScript
      : source.bare.has(stem)
        ? OBSTACLES.bare
        : source.reexportsOf(specifier).length
          ? OBSTACLES.reexport
          : undefined;
    const find: Tag["obstacle"] = () => {
      const unsafe = this.#against(({ graph }, safety) => {
        const edge = graph.edgesFrom(from).find((one) => one.specifier === specifier);
        return edge && safety.againstImport(edge);
      });
      return unsafe ? { ...unsafe, ...(noPlace && { fix: MOVE }) } : noPlace;
    };
    return this.#tag(
      "import",
      specifier,
      from,
      source?.imports.get(stem) ?? [place],
      find,
      !noPlace,
    );
  }

  ofConstant(module: string, constant: Constant): Tag | undefined {
    const { name, isExported } = constant;
    const place = this.project.sources.get(module)?.constants.get(name);
    return (
      place &&
      this.#tag(
        "constant",
        name,
        module,
        [place],
        () =>
          this.#against((_, safety) => safety.againstConstant(module, constant)) ??
          (isExported && this.#isExposed(place.fileName, name) ? OBSTACLES.public : undefined),
      )
    );
  }

  /** For the entry of a table that a use is the value of. */
  ofProperty(module: string, use: Use): Tag | undefined {
    const source = this.project.sources.get(module);
    const outline = this.project.outlineOf(module)!;
    const entry = source?.origin(outline, use)?.entry;
    if (!entry) return undefined;
    const { syntax } = outline;
    const table = outline.constants.find(({ statement }) => statement === use.statement)!;
    return this.#tag(
      "property",
      staticName(syntax, entry.name)!,
      module,
      [source.placeOf(entry)],
      () => {
        const changed = [table.name, use.name].find((name) => this.#facts.changed.has(name));
        if (changed) return { reason: `the program changes ${changed}`, fix: UNSAFE };
        if (table.isExported && this.#isExposed(source.fileName, table.name)) {
          return OBSTACLES.public;
        }
        return syntax.is(entry, "ShorthandPropertyAssignment") ? OBSTACLES.shorthand : undefined;
      },
    );
  }

  /** A tag has to be safe in the run of every command. */
  #against(find: (profile: Profile, safety: Safety) => string | undefined): Obstacle | undefined {
    for (const [profile, safety] of this.#safeties) {
      const reason = find(profile, safety);
      if (reason) return { reason, fix: UNSAFE };
    }
    return undefined;
  }

  #isExposed(fileName: string, name: string): boolean {
    const { sources } = this.project;
    this.#isPublic ??= publicNames(
      this.project,
      // What the project's plain JavaScript imports.
      this.profiles.flatMap(({ graph }) =>
        graph.edges.flatMap(
          ({ from, to }) => (!sources.has(from) && sources.get(to)?.fileName) || [],
        ),
      ),
    );
    return this.#isPublic(fileName, name);
  }

  #tag(
    kind: Tag["kind"],
    name: string,
    module: string,
    places: readonly Place[],
    find: Tag["obstacle"],
    hasPlace = true,
  ): Tag {
    return cached(this.#made, `${module} ${places[0]!.position}`, () => {
      let found: { obstacle: Obstacle | undefined } | undefined;
      return {
        kind,
        name,
        module,
        places,
        price: hasPlace ? places.length : 2,
        obstacle: () => (found ??= { obstacle: find() }).obstacle,
      };
    });
  }
}
