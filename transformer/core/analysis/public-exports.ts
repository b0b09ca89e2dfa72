/** An ES module exports a placeholder for a tagged constant. Using one throws, but nothing can catch a test of it. */
import { dirname } from "node:path";
import { cached } from "../collections.js";
import type { WarningContext } from "../features/warning-context.js";
import { manifestOf, slashes } from "../files.js";
import type { Table } from "../prefilter/module-links.js";
import { boundNames } from "../typescript/tree.js";
import type { Compiler, Node, Type } from "../typescript/types.js";
import { findEntryPoints } from "./entry-points.js";

export class PublicExports {
  /** By package, the constants that its entry points export, each with the file that names one of those. */
  readonly #exposed = new Map<string, Map<Node, string>>();

  constructor(
    private readonly compiler: Compiler,
    private readonly exportsOf: (key: string) => Table,
  ) {}

  check(context: WarningContext): void {
    const { syntax, checker, file, plan, report } = context;
    const constants = plan.sites.constants.filter(
      ({ exported, statement }) => exported.length && statement.parent === file,
    );
    const manifest =
      constants.length > 0 && !context.output.exportsObject && manifestOf(file.fileName);
    if (!manifest) return;
    const exposed = cached(this.#exposed, manifest, () =>
      this.#findExposed(slashes(dirname(manifest))),
    );
    const names = constants
      .flatMap(({ declaration }) => boundNames(syntax, declaration.name))
      .filter(({ parent }) => exposed.has(parent));
    checker.typesAt(names).forEach((type, index) => {
      const name = names[index]!;
      if (mayBeTested(context, type)) {
        report(name, "publicPlaceholder", name.text, exposed.get(name.parent)!);
      }
    });
  }

  #findExposed(folder: string): Map<Node, string> {
    const exposed = new Map<Node, string>();
    for (const { key, namedBy, text } of findEntryPoints(this.compiler, folder)) {
      const modules = new Set([key]);
      for (const module of modules) {
        for (const [name, tagged] of this.exportsOf(module)) {
          if (text !== undefined && name !== "default" && !text.includes(name)) continue;
          if (tagged.kind === "module") modules.add(tagged.key);
          else if (tagged.kind === "constant") exposed.set(tagged.declaration, namedBy);
        }
      }
    }
    return exposed;
  }
}

/** A placeholder is a function, and so passes for an object unless that has to be told from a function or an array. */
function mayBeTested({ checker }: WarningContext, type: Type): boolean {
  const alternatives = checker.alternativesOf(type);
  const isObject = (one: Type): boolean =>
    checker.partsOf(one, "members").every((part) => checker.classOf(part) === "object");
  const isSpecial = (one: Type): boolean =>
    checker.signaturesOf([one], "call").flat(2).length > 0 || !!checker.propertyOf(one, "length");
  return !alternatives.every(isObject) || (alternatives.length > 1 && alternatives.some(isSpecial));
}
