/** Finds the project that a file belongs to, for hosts that are handed files one by one. */
import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { cached } from "../../core/collections.js";
import { UserError } from "../../core/diagnostics/problems.js";
import { findConfig, isJavaScriptName, mayBeSource } from "../../core/files.js";
import { findEntry, type Options, readOptions } from "../../core/options.js";
import type { Overrides } from "../../core/pipeline.js";
import { configFileAt } from "../../core/typescript/ts7/references.js";
import { findTypeScript, openProject } from "../compilers/installation.js";
import { type Reporting, Session } from "./session.js";

export class Workspace {
  readonly #sessions = new Map<string | undefined, Session>();
  readonly #owners = new Map<string, Session>();

  /** Without `tsconfig`, each file goes by the one nearest to it. */
  constructor(
    private readonly overrides: Overrides,
    private readonly tsconfig?: string,
    private readonly reporting: Reporting = {},
  ) {}

  get sessions(): Session[] {
    return [...this.#sessions.values()];
  }

  /** Undefined for a file that is not ours to compile. */
  sessionFor(fileName: string): Session | undefined {
    if (!mayBeSource(fileName)) return undefined;
    const owner = this.ownerOf(fileName);
    return isJavaScriptName(fileName) && !owner.project.allowsJs ? undefined : owner;
  }

  /** The project that a file of any kind lies in. */
  ownerOf(fileName: string): Session {
    return cached(this.#owners, fileName, () => this.#findOwner(fileName));
  }

  refresh(fileNames?: readonly string[], filesAdded?: boolean): void {
    this.#owners.clear();
    for (const session of this.sessions) session.refresh(fileNames, filesAdded);
  }

  close(): void {
    for (const session of this.sessions) session.project.close();
    this.#sessions.clear();
    this.#owners.clear();
  }

  #findOwner(fileName: string): Session {
    // A package's sources are compiled as part of the project that imports them.
    const root = this.#open(
      this.tsconfig
        ? explicitConfig(this.tsconfig)
        : findConfig(dirname(fileName.replace(/\/node_modules\/.*/, "/_"))),
      dirname(fileName),
    );
    const candidates = new Set([root]);
    for (const candidate of candidates) {
      if (candidate.lists(fileName)) return candidate;
      for (const reference of candidate.project.references) {
        if (existsSync(reference)) candidates.add(this.#open(reference, dirname(reference), root));
      }
    }
    // A root that only has references has no options either. The largest of them is the application.
    const bySize = [...candidates].sort(
      (a, b) => b.project.fileNames.length - a.project.fileNames.length,
    );
    return (
      bySize.find((session) => session.has(fileName)) ??
      (root.project.fileNames.length ? root : bySize[0]!)
    );
  }

  #open(configFile: string | undefined, directory: string, root?: Session): Session {
    let session = this.#sessions.get(configFile);
    if (!session) {
      const project = openProject(
        findTypeScript(configFile ? dirname(configFile) : directory),
        configFile,
      );
      const options = (): Options =>
        readOptions(findEntry(project.plugins) ?? findEntry(root?.project.plugins));
      this.#sessions.set(
        configFile,
        (session = new Session(project, options, this.overrides, this.reporting)),
      );
    }
    return session;
  }
}

function explicitConfig(path: string): string {
  const configFile = configFileAt(resolve(path));
  if (statSync(configFile, { throwIfNoEntry: false })?.isFile()) return configFile;
  throw UserError.of(
    "foreignSource",
    `There is no ${configFile} to describe this file`,
    "Correct the path of the tsconfig",
  );
}
