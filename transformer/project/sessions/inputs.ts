/** The paths whose change can change how a file is lowered, for hosts that watch or keep a cache. */
import { dirname, join, resolve } from "node:path";
import { cached } from "../../core/collections.js";
import { isInPackage, slashes } from "../../core/files.js";
import type { Pipeline } from "../../core/pipeline.js";
import { Project } from "../compilers/project.js";
import { stampOf } from "../files/fingerprints.js";

export interface Inputs {
  readonly files: readonly string[];
  /** Files that are not there, and that an import would refer to if they were. */
  readonly absent: readonly string[];
}

const OUR_MANIFEST = slashes(join(__dirname, "../../../package.json"));
const ENDINGS = [".ts", ".tsx", ".d.ts", "/index.ts", "/index.tsx"];

/** Of one program. */
export class InputFinder {
  #common: string[] | undefined;
  readonly #absent = new Map<string, string[]>();

  constructor(
    private readonly project: Project,
    private readonly pipeline: Pipeline,
  ) {}

  /** Without a file, those of all files. Of a package, only the files that are imported or have tags. */
  find(key?: string): Inputs {
    const { compiler, analysis } = this.pipeline;
    const isFollowed = (other: string): boolean =>
      !isInPackage(other) || analysis.tagIndex.files.has(other);
    const followed = key
      ? [key, ...analysis.graph.dependenciesOf(key, isFollowed)]
      : compiler
          .files()
          .map((file) => file.key)
          .filter(isFollowed);
    const all = new Set(followed);
    for (const other of followed) {
      for (const imported of compiler.importsOf(other)) all.add(imported.key);
    }
    return {
      files: [
        ...(this.#common ??= this.#findCommon()),
        ...[...all].map((other) => compiler.find(other)!.fileName),
      ],
      absent: [
        ...new Set(
          followed.flatMap((other) => cached(this.#absent, other, () => this.#findAbsent(other))),
        ),
      ],
    };
  }

  /** A package that is upgraded may gain a tag in any file, and lazyval may compile differently. */
  #findCommon(): string[] {
    const packages = this.pipeline.compiler
      .files()
      .flatMap(({ fileName }) => /.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(fileName) ?? []);
    const manifests = [...new Set(packages)].map((folder) => `${folder}/package.json`);
    return [...this.project.configFiles, OUR_MANIFEST, ...manifests.filter(stampOf)];
  }

  #findAbsent(key: string): string[] {
    const { fileName } = this.pipeline.compiler.find(key)!;
    if (isInPackage(fileName)) return [];
    return this.pipeline.analysis.graph.specifiersOf(key).flatMap(({ text: path }) => {
      const bases = path.startsWith(".")
        ? [resolve(dirname(fileName), path)]
        : this.project.aliasesOf(path);
      const tried = bases.flatMap((base) =>
        /\.[cm]?tsx?$/.test(base)
          ? [base]
          : ENDINGS.map((ending) => base.replace(/\.jsx?$/, "") + ending),
      );
      // An import that does not resolve is mostly of an asset, such as a style sheet.
      const winner = tried.findIndex(
        (name) => this.pipeline.compiler.find(slashes(name)) ?? stampOf(name),
      );
      return (winner < 0 ? tried.slice(0, 1) : tried.slice(0, winner)).map(slashes);
    });
  }
}
