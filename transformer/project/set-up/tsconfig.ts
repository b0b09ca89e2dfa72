/** A tsconfig's options, and the file in which to change them. */
import { parseExpression } from "@babel/parser";
import { isInPackage } from "../../core/files.js";
import { MODULE, settingsOf, TARGET } from "../../core/typescript/settings.js";
import { readConfigChain } from "../compilers/tsconfig.js";
import { Document, itemsOf, parsed, stringOf } from "./document.js";
import { type Draft, pathOf, upwardsFrom } from "./draft.js";
import type { Finding } from "./verdicts.js";

const ENTRY = '{ "name": "lazyval", "transform": "lazyval", "transformProgram": true }';
const PLUGINS = ["compilerOptions", "plugins"];

export class Tsconfig {
  /** It and what it extends, in the order in which they decide an option, as far as they are the project's own. */
  readonly #chain: readonly Document[];
  /** As they are on disk. Undefined if a base cannot be found. */
  readonly #options: Readonly<Record<string, unknown>> | undefined;

  constructor(
    private readonly draft: Draft,
    readonly name: string,
  ) {
    const { options, files } = readConfigChain(name);
    const own = files.filter((file, at) => !at || !isInPackage(file));
    this.#chain = own.map((file) => new Document(draft, pathOf(file)));
    this.#options = options;
  }

  /** `path` is as tsc takes it: a file, or a folder that has a tsconfig.json. */
  static at(draft: Draft, folder: string, path = "."): Tsconfig | undefined {
    const name = draft.first(folder, [path, `${path}/tsconfig.json`]);
    return name ? new Tsconfig(draft, name) : undefined;
  }

  static nearest(draft: Draft, folder: string): Tsconfig | undefined {
    const home = upwardsFrom(folder).find((one) => draft.first(one, ["tsconfig.json"]));
    return home ? Tsconfig.at(draft, home) : undefined;
  }

  /** The tsconfigs with sources that `tsc -b` would build. */
  projects(seen = new Set<string>()): Tsconfig[] {
    if (seen.has(this.name)) return [];
    seen.add(this.name);
    const own = this.#chain[0]!;
    const references = itemsOf(own.at(["references"])).flatMap((item) => {
      const path = stringOf(own.at(["path"], item));
      return Tsconfig.at(this.draft, pathOf(this.name, ".."), path)?.projects(seen) ?? [];
    });
    const lists = [own.at(["files"]), own.at(["include"])];
    const isSolution = lists.some(Boolean) && lists.every((list) => !itemsOf(list).length);
    return isSolution ? references : [this, ...references];
  }

  setterOf(option: string): Document | undefined {
    return this.#chain.find((document) => document.at(["compilerOptions", option]));
  }

  isOn(option: string): boolean {
    const value = this.setterOf(option)?.at(["compilerOptions", option]);
    return value
      ? value.type === "BooleanLiteral" && value.value
      : this.#options?.[option] === true;
  }

  /** `target` is that of a command line. Without any, the compiler's version decides. */
  isBelowEs2015(version: string, target = this.#options?.target): boolean {
    const options = {
      ...(!!target && { target: /^es[35]$/i.test(`${target}`) ? TARGET.es5 : TARGET.esNext }),
      ...(/^node/i.test(`${this.#options?.module}`) && { module: MODULE.node16 }),
    };
    return !!this.#options && settingsOf(options, version).target === "es5";
  }

  /** Whether a path is among what it emits. */
  hasOutput(path: string): boolean {
    const outDir = this.#options?.outDir;
    return (
      typeof outDir === "string" && `${path}/`.startsWith(`${pathOf(this.name, "..", outDir)}/`)
    );
  }

  /** The text of our entry. */
  get entry(): string | undefined {
    const setter = this.setterOf("plugins");
    const texts = setter
      ? itemsOf(setter.at(PLUGINS)).map((item) => setter.textOf(item))
      : [this.#options?.plugins ?? []].flat().map((item) => JSON.stringify(item));
    return texts.find((text) => /"(?:name|transform)"\s*:\s*"lazyval"/.test(text));
  }

  /** The scripts that the entries of its projects list as settled. */
  get settled(): string[] {
    return [this, ...this.projects()].flatMap(({ entry }) => {
      const list = parsed(this.name, () => parseExpression(entry ?? "{}"));
      return itemsOf(this.#chain[0]!.at(["settled"], list)).flatMap((item) => stringOf(item) ?? []);
    });
  }

  /** Nothing if it has the entry. ts-patch needs that, and other tools only take options from it. */
  checkEntry(forTsPatch: boolean): Finding[] {
    const { entry } = this;
    if (entry && (!forTsPatch || /"transform"\s*:\s*"lazyval"/.test(entry))) return [];
    const setter = this.setterOf("plugins");
    const folder = pathOf(this.name, "..");
    const main = this.#chain.find(({ name }) => name === pathOf(folder, "tsconfig.json"));
    const home = setter ?? main ?? this.#chain[0]!;
    // A list of its own would take the place of an inherited one.
    const hides = !setter && (!this.#options || "plugins" in this.#options);
    const mend = (): void => {
      if (home.addTo(home.root, PLUGINS, ENTRY)) home.save();
    };
    const rest = hides ? ", and repeat there the plugins that it inherits" : "";
    return [
      {
        file: home.name,
        cause: "It has no full entry for lazyval, which editors and ts-patch need.",
        fix: `Put ${ENTRY} in "plugins" under "compilerOptions"${rest}.`,
        isAdvice: !forTsPatch,
        mend: hides || entry ? undefined : mend,
      },
    ];
  }
}
