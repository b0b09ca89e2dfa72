/** Why an import or a constant has to run when it does. Each reason is a clause. */
import { isBuiltin } from "node:module";
import { append, cached } from "../../core/collections.js";
import { isInPackage } from "../../core/files.js";
import { awaitsAtTop, hasTopLevelAwait } from "../../core/typescript/tree.js";
import { type Constant, Outline, type WrittenEffect } from "../../project/profiling/outline.js";
import type { Profile, Read } from "./profile.js";
import type { Project } from "./project.js";
import { stemOf } from "./sources.js";
import { constantOf, type Edge, type Effect, moduleOf } from "./trace.js";

/** Functions that tie what they make to the component or effect that is running, as in Vue, Solid, MobX and Angular. */
const TAKES_SCOPE =
  /^(?:watch\w*|computed|effect\w*|autorun|reaction|inject|provide|getOwner|getCurrent\w+|[gs]etContext|(?:use|on)[A-Z]\w*|create(?:\w*Effect|Memo|Computed|Resource|Root))$/;

/** What the runs of all commands have in common. */
export class Facts {
  /** The top-level names that any of the project's code changes, or changes a part of. */
  readonly changed: ReadonlySet<string>;
  readonly outlines: readonly Outline[];
  readonly #awaits = new Map<string, boolean>();

  constructor(
    readonly project: Project,
    profiles: readonly Profile[],
  ) {
    const modules = new Set(profiles.flatMap(({ graph }) => graph.modules));
    this.outlines = [...modules].flatMap((module) => project.outlineOf(module) ?? []);
    const uses = this.outlines.flatMap((outline) => outline.uses);
    this.changed = new Set(uses.filter(({ isChange }) => isChange).map(({ name }) => name));
  }

  hasAwait(module: string): boolean {
    const { project } = this;
    return cached(this.#awaits, module, () => {
      const outline = project.outlineOf(module);
      return outline
        ? awaitsAtTop(outline.syntax, outline.file)
        : hasTopLevelAwait(project.compiler, project.textOf(module));
    });
  }

  /** A name that a constant is built from, here or in the modules that it imports, and that the program changes. */
  changingInput(outline: Outline, name: string): string | undefined {
    const inputs = new Set([name]);
    for (const input of inputs) {
      for (const { declared, uses } of input === name ? [outline] : this.outlines) {
        const home = declared.get(input);
        for (const use of home ? uses : []) if (use.statement === home) inputs.add(use.name);
      }
    }
    return [...inputs].find((input) => input !== name && this.changed.has(input));
  }
}

/** As one command's run shows it. */
export class Safety {
  /** The imports on the way to a module that has to run early. Any later import finds it loaded. */
  readonly #pinned = new Map<Edge, string>();
  /** By module. */
  readonly #effects = new Map<string, Effect[]>();
  readonly #read: ReadonlySet<unknown>;
  private readonly project: Project;

  constructor(
    private readonly facts: Facts,
    private readonly profile: Profile,
  ) {
    const { graph, effects, reads } = profile;
    this.project = facts.project;
    this.#read = new Set(reads.map(({ use }) => use.node));
    for (const effect of [...effects, ...reads.flatMap((read) => this.#surroundingsTaken(read))]) {
      append(this.#effects, moduleOf(effect.owner), effect);
    }
    for (const module of graph.modules) {
      const what = this.#effectOf(module);
      for (const edge of what ? graph.chainTo(module) : []) {
        if (!this.#pinned.has(edge)) {
          this.#pinned.set(edge, `${this.project.nameOf(module)} ${what}`);
        }
      }
    }
  }

  againstImport(edge: Edge): string | undefined {
    const { project, facts } = this;
    const { graph, real } = this.profile;
    if (this.#pinned.has(edge)) return this.#pinned.get(edge);
    const behind = graph.reachable([edge.to]);
    if (behind.has(edge.from)) {
      return `${project.nameOf(edge.to)} is in an import cycle with this file`;
    }
    const commonJs = new Set(real.modules);
    for (const module of real.esModules) commonJs.delete(module);
    const waiting = [...behind].find((module) => !commonJs.has(module) && facts.hasAwait(module));
    return waiting && `${project.nameOf(waiting)} has a top-level await`;
  }

  againstConstant(module: string, { name, statement }: Constant): string | undefined {
    const seen = this.#effects.get(module)?.find(({ owner }) => owner === constantOf(module, name));
    const written = this.#written(module).find((effect) => effect.statement === statement);
    if (seen ?? written) return `it ${seen ? this.#describe(seen) : written!.what}`;
    const changing = this.facts.changingInput(this.project.outlineOf(module)!, name);
    return changing && `it depends on ${changing}, which the program changes`;
  }

  /** Code that runs late would find another scope, or another value of a variable, than it did. */
  #surroundingsTaken({ module, use, owners }: Read): Effect[] {
    const { graph } = this.profile;
    const { name, specifier, isCalled, isOfVariable, isAtTop } = use;
    if (isOfVariable && !isAtTop) {
      const what = `reads ${name}, which the program changes`;
      return owners.filter((owner) => moduleOf(owner) !== module).map((owner) => ({ owner, what }));
    }
    const isTaken =
      isCalled &&
      TAKES_SCOPE.test(name) &&
      graph.edgesFrom(module).some((edge) => edge.specifier === specifier && isInPackage(edge.to));
    const what = `calls ${name}() of '${specifier}', which belongs to the scope that it is called in`;
    return isTaken ? owners.map((owner) => ({ owner, what })) : [];
  }

  /** Without calls of imports that did not happen. */
  #written(module: string): WrittenEffect[] {
    const { effects = [], uses = [] } = this.project.outlineOf(module) ?? {};
    return effects.filter(
      ({ root }) => this.#read.has(root) || !uses.some(({ node }) => node === root),
    );
  }

  #describe({ what, target }: Effect): string {
    return target ? `${what} ${this.project.nameOf(target)}` : what;
  }

  #effectOf(module: string): string | undefined {
    const { sources } = this.project;
    const { graph } = this.profile;
    const outline = this.project.outlineOf(module);
    const seen = this.#effects.get(module)?.find((effect) => this.#matters(module, effect));
    if (seen) return this.#describe(seen);
    if (
      graph
        .edgesTo(module)
        .some(({ from, specifier }) => sources.get(from)?.bare.has(stemOf(specifier)))
    ) {
      return "is imported for its effect";
    }
    if (!outline) return this.#registrationIn(module);
    const taken = outline.uses.find(
      ({ name, specifier, isAtTop }) =>
        isAtTop && specifier?.startsWith(".") && this.facts.changed.has(name),
    );
    return (
      this.#written(module)[0]?.what ?? (taken && `reads ${taken.name}, which the program changes`)
    );
  }

  #matters(module: string, { isSteady, target, privateName }: Effect): boolean {
    const { graph } = this.profile;
    // What a package reads as it loads is mostly a setting, or a seed.
    if (isSteady !== undefined) return !isSteady && graph.isOwn(module);
    if (graph.isOwn(module)) return true;
    if (target) return this.#isShared(target, module);
    // TypeScript's helpers are declared in each file that has them, and by tslib as globals.
    const isUsedIn = ({ file, declared }: Outline): boolean =>
      file.text.includes(privateName!) && !declared.has(privateName!);
    return !privateName || this.facts.outlines.some(isUsedIn);
  }

  /** Whether anything but the module's own package imports the target's. */
  #isShared(target: string, module: string): boolean {
    const { graph } = this.profile;
    const [theirs, own] = [graph.packageOf(target), graph.packageOf(module)];
    return graph.edges.some(
      ({ from, to }) =>
        graph.packageOf(to) === theirs && ![theirs, own].includes(graph.packageOf(from)),
    );
  }

  /** A package may keep what is registered with it where the probe cannot see. */
  #registrationIn(module: string): string | undefined {
    const { graph } = this.profile;
    const outward = graph
      .edgesFrom(module)
      .filter(({ to }) => !isBuiltin(to) && graph.packageOf(to) !== graph.packageOf(module));
    const text = outward.length ? this.project.textOf(module) : "";
    if (!/^\S.*\b(?:register\w*|add\w*|use|on|once|subscribe|install\w*)\)?\(/m.test(text)) {
      return undefined;
    }
    const { syntax, parse } = this.project.compiler;
    return new Outline(syntax, parse("/outline.js", text)).effects.find((effect) =>
      outward.some(
        ({ specifier, to }) => specifier === effect.specifier && this.#isShared(to, module),
      ),
    )?.what;
  }
}
