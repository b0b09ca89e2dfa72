/** Checks the versions, and the entry in tsconfig.json. */
import { dirname, join, posix } from "node:path";
import { findTypeScript, loadNative } from "../../../compiler/load.js";
import { UserError } from "../../../diagnostics/problems.js";
import { Document, itemsOf, stringOf } from "./document.js";
import type { Check, Draft, Finding } from "./draft.js";
import { Manifest } from "./manifest.js";

const ENTRY =
  '{ "name": "lazyval", "transform": "lazyval", "transformProgram": true, "strict": true }';

export const checkVersions: Check = (draft) => {
  const manifest = new Manifest(draft);
  const findings: Finding[] = [];
  const file = manifest.name;
  if (!manifest.rangeOf("lazyval")) {
    findings.push({
      file,
      cause: "It does not list lazyval, whose runtime compiled code imports.",
      fix: "Install lazyval as a dependency.",
      isAdvice: true,
    });
  }
  const range = manifest.rangeOf("typescript") ?? "";
  const isPinned = /^[~=]?7\.0\b/.test(range);
  if (isPinned) {
    const mend = (): void => {
      const now = new Manifest(draft);
      now.replace(
        (now.at(["dependencies", "typescript"]) ?? now.at(["devDependencies", "typescript"]))!,
        '"^7.1.0"',
      );
      now.save();
    };
    return [
      ...findings,
      {
        file,
        cause: `TypeScript ${range} lacks the API that lazyval needs.`,
        fix: "Run: npm install --save-dev typescript@^7.1",
        mend,
      },
    ];
  }
  try {
    const installation = findTypeScript(process.cwd());
    if (installation.isNative) loadNative(installation);
    const needsTs5 = ["@types/bun", "@nestjs/cli"].find((name) => manifest.rangeOf(name));
    if (installation.isNative && needsTs5) {
      const cause = `With ${needsTs5}, lazyval cannot use the API of TypeScript 7.`;
      findings.push({ file, cause, fix: "Run: npm install --save-dev typescript@6" });
    }
    if (installation.isNative && manifest.uses("ts-patch", "tspc")) {
      findings.push({
        file,
        cause: "ts-patch does not work on TypeScript 7.",
        fix: "Run lazyval in place of tspc, or install typescript@6.",
      });
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const cause = error.reason.text.replace(/^lazyval: | Install typescript@.*/gs, "");
    findings.push({
      file,
      cause,
      fix: /^\^7\.[1-9]/.test(range)
        ? "Run: npm install"
        : "Run: npm install --save-dev typescript@6",
    });
  }
  return findings;
};

/** The tsconfigs that compile sources: the root, or what it references if it has no files of its own. */
export function leafConfigs(draft: Draft): string[] {
  if (draft.read("tsconfig.json") === undefined) return [];
  const root = new Document(draft, "tsconfig.json");
  const references = itemsOf(root.at(["references"]))
    .map((item) => posix.normalize(stringOf(root.at(["path"], item)) ?? ""))
    .map((path) => (path.endsWith(".json") ? path : posix.join(path, "tsconfig.json")))
    .filter((name) => draft.read(name) !== undefined);
  const isSolution =
    root.at(["files"]) && !itemsOf(root.at(["files"])).length && !root.at(["include"]);
  return isSolution ? references : ["tsconfig.json"];
}

/** A tsconfig and those that it extends, in the order in which they decide an option. */
export function chainOf(draft: Draft, name: string, depth = 0): Document[] {
  const document = new Document(draft, name);
  const bases = itemsOf(document.at(["extends"])).flatMap((item) => {
    const path = stringOf(item) ?? "";
    const stem = path.startsWith(".")
      ? posix.join(dirname(name), path)
      : join("node_modules", path);
    return (
      [stem, `${stem}.json`, join(stem, "tsconfig.json")].find(
        (one) => draft.read(one) !== undefined,
      ) ?? []
    );
  });
  return [
    document,
    ...(depth < 10 ? bases.reverse().flatMap((base) => chainOf(draft, base, depth + 1)) : []),
  ];
}

/** The first tsconfig of the chain that sets an option. */
export function setterOf(chain: readonly Document[], option: string): Document | undefined {
  return chain.find((document) => document.at(["compilerOptions", option]));
}

export function isOn(draft: Draft, name: string, option: string): boolean {
  const value = setterOf(chainOf(draft, name), option)?.at(["compilerOptions", option]);
  return value?.type === "BooleanLiteral" && value.value;
}

export const checkEntry: Check = (draft) => {
  const isAdvice = !new Manifest(draft).uses("ts-patch", "tspc|ng");
  const path = ["compilerOptions", "plugins"];
  /** The tsconfig that should get our entry. Undefined if it has one. */
  const homeFor = (name: string): Document | undefined => {
    const chain = chainOf(draft, name);
    const setter = setterOf(chain, "plugins");
    const names = itemsOf(setter?.at(path)).flatMap((item) =>
      ["name", "transform"].map((key) => stringOf(setter!.at([key], item))),
    );
    if (names.includes("lazyval")) return undefined;
    // A `plugins` list in this file would hide the inherited one.
    return setter ?? chain.find((document) => document.name === "tsconfig.json") ?? chain[0];
  };
  const declaringFiles = new Map(
    leafConfigs(draft).flatMap((leaf) => (homeFor(leaf) ? [[homeFor(leaf)!.name, leaf]] : [])),
  );
  return [...declaringFiles].map(([file, leaf]) => ({
    file,
    cause: "It has no entry for lazyval, which editors and ts-patch need.",
    fix: `Add ${ENTRY} to "plugins" under "compilerOptions".`,
    isAdvice,
    mend() {
      const home = homeFor(leaf);
      if (home && !/^(?:\.\.|node_modules)/.test(home.name) && home.addTo(home.root, path, ENTRY)) {
        home.save();
      }
    },
  }));
};
