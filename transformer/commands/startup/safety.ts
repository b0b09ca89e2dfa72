/** Why an import or a constant has to run when it does. Each reason is a clause. */
import { isBuiltin } from "node:module";
import { cached } from "../../core/collections.js";
import { readSource } from "../../core/files.js";
import { hasTopLevelAwait } from "../../core/typescript/tree.js";
import { type Constant, Outline } from "./outline.js";
import type { Project } from "./project.js";
import { stemOf } from "./sources.js";
import { constantOf, type Edge, type Effect } from "./trace.js";

export class Safety {
  /** The imports on the way to a module that has to run early. Any later import finds it loaded. */
  readonly #pinned = new Map<Edge, string>();
  readonly #awaits = new Map<string, boolean>();
  /** The top-level names that any of the project's code changes, or changes a part of. */
  readonly #changed: ReadonlySet<string>;

  constructor(
    private readonly project: Project,
    private readonly effects: readonly Effect[],
  ) {
    const { graph, outlines } = project;
    const uses = [...outlines.values()].flatMap((outline) => outline.uses);
    this.#changed = new Set(uses.filter(({ isChange }) => isChange).map(({ name }) => name));
    for (const module of graph.modules) {
      const what = this.#effectOf(module);
      for (const edge of what ? graph.chainTo(module) : []) {
        if (!this.#pinned.has(edge)) this.#pinned.set(edge, `${project.nameOf(module)} ${what}`);
      }
    }
  }

  againstImport(edge: Edge): string | undefined {
    const { project } = this;
    if (this.#pinned.has(edge)) return this.#pinned.get(edge);
    const behind = project.graph.reachable([edge.to]);
    if (behind.has(edge.from)) {
      return `${project.nameOf(edge.to)} is in an import cycle with this file`;
    }
    const waiting = [...behind].find((module) =>
      cached(this.#awaits, module, () => this.#hasAwait(module)),
    );
    return waiting && `${project.nameOf(waiting)} has a top-level await`;
  }

  againstConstant(outline: Outline, { name, statement, isExported }: Constant): string | undefined {
    const { outlines } = this.project;
    const seen = this.effects.find(({ owner }) => owner === constantOf(outline.module, name));
    const written = outline.effects.find((effect) => effect.statement === statement);
    if (seen ?? written) return `it ${seen ? this.#describe(seen) : written!.what}`;
    // A value may be built from others, in this module and in those that it imports.
    const inputs = new Set([name]);
    for (const input of inputs) {
      for (const { declared, uses } of input === name ? [outline] : outlines.values()) {
        const home = declared.get(input);
        for (const use of home ? uses : []) if (use.statement === home) inputs.add(use.name);
      }
    }
    const changing = [...inputs].find((input) => input !== name && this.#changed.has(input));
    if (changing) return `it depends on ${changing}, which the program changes`;
    return isExported && this.#isPublic(outline.module)
      ? "it is exported to code that lazyval may not compile"
      : undefined;
  }

  /** Whether its exports reach JavaScript of the project's, or may be among those of the package. */
  #isPublic(module: string): boolean {
    const { graph, sources, isLibrary } = this.project;
    const barrels = new Set([module]);
    for (const barrel of barrels) {
      for (const { from, specifier } of graph.edgesTo(barrel)) {
        if (!sources.has(from)) return true;
        if (sources.get(from)!.passedOn.has(stemOf(specifier))) barrels.add(from);
      }
    }
    // A barrel that this command does not load may pass it on as well.
    return isLibrary;
  }

  #describe({ what, target }: Effect): string {
    return target ? `${what} ${this.project.nameOf(target)}` : what;
  }

  #effectOf(module: string): string | undefined {
    const { graph, outlines, sources } = this.project;
    const outline = outlines.get(module);
    const seen = this.effects.find(
      (effect) => effect.owner.replace(/#[^/]*$/, "") === module && this.#matters(module, effect),
    );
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
        isAtTop && specifier?.startsWith(".") && this.#changed.has(name),
    );
    return outline.effects[0]?.what ?? (taken && `reads ${taken.name}, which the program changes`);
  }

  #matters(module: string, { isSteady, target, privateName }: Effect): boolean {
    const { graph, outlines } = this.project;
    // What a package reads as it loads is mostly a setting, or a seed.
    if (isSteady !== undefined) return !isSteady && graph.isOwn(module);
    if (graph.isOwn(module)) return true;
    if (target) return this.#isShared(target, module);
    // TypeScript's helpers are declared in each file that has them, and by tslib as globals.
    const isUsedIn = ({ text, declared }: Outline): boolean =>
      text.includes(privateName!) && !declared.has(privateName!);
    return !privateName || [...outlines.values()].some(isUsedIn);
  }

  /** Whether anything but the module's own package imports the target's. */
  #isShared(target: string, module: string): boolean {
    const { graph } = this.project;
    const [theirs, own] = [graph.packageOf(target), graph.packageOf(module)];
    return graph.edges.some(
      ({ from, to }) =>
        graph.packageOf(to) === theirs && ![theirs, own].includes(graph.packageOf(from)),
    );
  }

  /** A package may keep what is registered with it where the probe cannot see. */
  #registrationIn(module: string): string | undefined {
    const { graph, compiler } = this.project;
    const outward = graph
      .edgesFrom(module)
      .filter(({ to }) => !isBuiltin(to) && graph.packageOf(to) !== graph.packageOf(module));
    const text = outward.length ? (readSource(module) ?? "") : "";
    if (!/^\S.*\b(?:register\w*|add\w*|use|on|once|subscribe|install\w*)\)?\(/m.test(text)) {
      return undefined;
    }
    return new Outline(compiler, module, text).effects.find((effect) =>
      outward.some(
        ({ specifier, to }) => specifier === effect.specifier && this.#isShared(to, module),
      ),
    )?.what;
  }

  #hasAwait(module: string): boolean {
    const { compiler, outlines } = this.project;
    const text = outlines.get(module)?.text ?? readSource(module) ?? "";
    return this.project.esModules.has(module) && hasTopLevelAwait(compiler, text);
  }
}
