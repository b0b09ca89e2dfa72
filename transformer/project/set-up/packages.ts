/** The packages of a project, and the package manager that it uses. */
import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import { parse as parseYaml } from "yaml";
import { readManifest } from "../../core/files.js";
import { Document, itemsOf, keyOf, parsed, propertiesOf, stringOf } from "./document.js";
import { type Draft, pathOf, upwardsFrom } from "./draft.js";

const LOCKFILES = {
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "yarn.lock": "yarn",
  "package-lock.json": "npm",
};
const EXECUTORS: Readonly<Record<string, string>> = {
  npm: "npx",
  pnpm: "pnpm exec",
  yarn: "yarn",
  bun: "bunx",
};

export class Package {
  readonly file: string;
  readonly manifest: Document | undefined;
  readonly scripts: ReadonlyMap<string, string>;

  constructor(
    readonly draft: Draft,
    readonly folder: string,
  ) {
    this.file = pathOf(folder, "package.json");
    this.manifest = draft.has(this.file) ? new Document(draft, this.file) : undefined;
    this.scripts = new Map(
      propertiesOf(this.manifest?.at(["scripts"])).map((script) => [
        keyOf(script)!,
        stringOf(script.value) ?? "",
      ]),
    );
  }

  /** The one that the working directory is in. */
  static around(draft: Draft): Package {
    return new Package(
      draft,
      upwardsFrom(".").find((one) => draft.first(one, ["package.json"])) ?? ".",
    );
  }

  get name(): string {
    return stringOf(this.manifest?.at(["name"])) ?? "";
  }

  rangeOf(name: string): string | undefined {
    const { manifest } = this;
    return stringOf(
      manifest?.at(["dependencies", name]) ?? manifest?.at(["devDependencies", name]),
    );
  }

  /** Undefined if it is not installed. */
  versionOf(name: string): string | undefined {
    const found = upwardsFrom(this.folder).flatMap(
      (one) => this.draft.first(one, [`node_modules/${name}/package.json`]) ?? [],
    )[0];
    return found && String(readManifest(found).version);
  }

  setScript(name: string, text: string): void {
    const manifest = new Document(this.draft, this.file);
    if (manifest.set(manifest.root, ["scripts", name], JSON.stringify(text))) manifest.save();
  }

  get manager(): string {
    for (const folder of upwardsFrom(this.folder)) {
      const text = this.draft.read(pathOf(folder, "package.json")) ?? "";
      const named = /"packageManager"\s*:\s*"(npm|pnpm|yarn|bun)@/.exec(text)?.[1];
      const locked = Object.entries(LOCKFILES).find(([name]) => this.draft.first(folder, [name]));
      if (named ?? locked) return named ?? locked![1];
    }
    return "npm";
  }

  /** The command line that runs a program of a dependency. */
  exec(command: string): string {
    return `${EXECUTORS[this.manager]} ${command}`;
  }

  add(name: string, isDev = true): string {
    const { manager } = this;
    if (manager === "npm") return `npm install ${isDev ? "--save-dev " : ""}${name}`;
    const isRoot = manager === "pnpm" && this.workspaces.length > 0;
    return `${manager} add ${isRoot ? "-w " : ""}${isDev ? "-D " : ""}${name}`;
  }

  /** The folders of the packages that this is the root of. */
  get workspaces(): string[] {
    const { draft, manifest, folder } = this;
    const file = pathOf(folder, "pnpm-workspace.yaml");
    const listed = manifest?.at(["workspaces", "packages"]) ?? manifest?.at(["workspaces"]);
    const patterns: unknown[] = [
      parsed(file, () => parseYaml(draft.read(file) ?? ""))?.packages,
      itemsOf(listed).map(stringOf),
    ].flat();
    const manifests = patterns.flatMap((pattern) =>
      typeof pattern === "string" ? `${pattern.replace(/\/+$/, "")}/package.json` : [],
    );
    return globSync(manifests, { cwd: resolve(folder), ignore: "**/node_modules/**" })
      .map((found) => pathOf(folder, found, ".."))
      .filter((found) => found !== folder)
      .sort();
  }
}
