/** Checks Nest, Angular, Bun and Deno. */
import { findTypeScript } from "../../../compiler/load.js";
import { chainOf, isOn, leafConfigs, setterOf } from "./compiler.js";
import { Document, itemsOf, stringOf } from "./document.js";
import type { Check, Draft, Finding } from "./draft.js";
import { Manifest } from "./manifest.js";

export const checkNest: Check = (draft) => {
  const file = "nest-cli.json";
  const commands = new Manifest(draft).commands("nest");
  if (draft.read(file) === undefined && !commands.length) return [];
  const config = draft.read(file) === undefined ? undefined : new Document(draft, file);
  const option = (name: string): string => {
    const node = config?.at(["compilerOptions", name]);
    return node ? config!.textOf(node) : "";
  };
  const settings = [
    option("builder"),
    option("webpack") === "true" ? "webpack" : "",
    ...commands.map(({ text }) => text),
  ].join(" ");
  const builder = /\b(?:swc|webpack|rspack)\b/.exec(settings)?.[0];
  if (builder === "swc") {
    return [
      { file, cause: "Nest builds with SWC, which ignores tags.", fix: 'Use the "tsc" builder.' },
    ];
  }
  if (builder) {
    const fix = `Add a ${builder}.config.js with lazyval/${builder} among its plugins.`;
    return draft.list(new RegExp(`^${builder}\\.config\\.`)).length
      ? []
      : [{ file, cause: `Nest builds with ${builder}, which ignores tags.`, fix }];
  }
  const path = ["compilerOptions", "plugins"];
  if (
    itemsOf(config?.at(path)).some(
      (item) => stringOf(config!.at(["name"], item) ?? item) === "lazyval",
    )
  ) {
    return [];
  }
  const mend = (): void => {
    if (!config) draft.write(file, "{}\n");
    const document = new Document(draft, file);
    if (document.addTo(document.root, path, '"lazyval"')) document.save();
  };
  return [
    {
      file,
      cause: "Nest would compile the sources with their tags ignored.",
      fix: 'Add "lazyval" to "plugins" under "compilerOptions".',
      mend,
    },
  ];
};

function isPatched(draft: Draft): boolean {
  try {
    return !!draft
      .read(`${findTypeScript(process.cwd()).directory}/lib/typescript.js`)
      ?.startsWith("/// tsp");
  } catch {
    return false;
  }
}

export const checkAngular: Check = (draft) => {
  if (draft.read("angular.json") === undefined) return [];
  const manifest = new Manifest(draft);
  const isolated = leafConfigs(draft).filter((name) => isOn(draft, name, "isolatedModules"));
  const findings = [
    ...new Set(isolated.map((name) => setterOf(chainOf(draft, name), "isolatedModules")!.name)),
  ].map((file): Finding => ({
    file,
    cause: "Under isolatedModules, Angular emits without TypeScript, and so ignores tags.",
    fix: 'Set "isolatedModules" to false.',
    mend() {
      const document = new Document(draft, file);
      if (document.set(document.root, ["compilerOptions", "isolatedModules"], "false")) {
        document.save();
      }
    },
  }));
  const file = manifest.name;
  const cause = "Angular runs a TypeScript that ts-patch has not patched, which ignores tags.";
  if (!manifest.patchesTypeScript) {
    const mend = (): void => {
      const now = new Manifest(draft);
      const script = [stringOf(now.at(["scripts", "prepare"])), "ts-patch install -s"]
        .filter(Boolean)
        .join(" && ");
      if (now.set(now.root, ["scripts", "prepare"], JSON.stringify(script))) now.save();
    };
    findings.push({ file, cause, fix: 'Add the script "prepare": "ts-patch install -s".', mend });
  } else if (!isPatched(draft)) {
    findings.push({
      file,
      cause,
      fix: "Run: npm install --save-dev ts-patch && npx ts-patch install",
    });
  }
  return findings;
};

export const checkBun: Check = (draft) => {
  const manifest = new Manifest(draft);
  const file = "bunfig.toml";
  const runsSources = manifest
    .commands("bun")
    .some(({ text }) => /^bun test|\.[cm]?tsx?\b/.test(text) && !text.includes("lazyval/"));
  if (!runsSources && !manifest.rangeOf("@types/bun") && !manifest.rangeOf("bun-types")) return [];
  const PRELOAD = 'preload = ["lazyval/bun"]\n';
  /** The file's top level and each of its TOML tables, with their headings. */
  const read = (): string[] => `\n${draft.read(file) ?? ""}`.split(/^(?=\[)/m);
  return ["", "[test]"].flatMap((heading): Finding[] => {
    const indexIn = (tables: string[]): number =>
      tables.findIndex((table) => table.startsWith(heading));
    if (/^[^#\n]*lazyval\/(?:bun|register)/m.test(read()[indexIn(read())] ?? "")) return [];
    const mend = (): void => {
      const tables = read();
      const index = indexIn(tables);
      const list = /^(\s*preload\s*=\s*\[)/m;
      if (index < 0) tables.push(`\n${heading}\n${PRELOAD}`);
      else if (list.test(tables[index]!)) {
        tables[index] = tables[index]!.replace(list, '$1"lazyval/bun", ');
      } else if (!/^\s*preload\b/m.test(tables[index]!)) {
        tables[index] = tables[index]!.replace(
          /.*\r?\n?/,
          (line) => `${line.trimEnd()}\n${PRELOAD}`,
        );
      }
      draft.write(file, tables.join("").slice(1));
    };
    return [
      {
        file,
        cause: `Bun would run ${heading ? "tests" : "the sources"} with their tags ignored.`,
        fix: `Put ${PRELOAD.trim()} ${heading ? `under ${heading}` : "at the top"}.`,
        mend,
      },
    ];
  });
};

export const checkDeno: Check = (draft) =>
  draft.list(/^deno\.jsonc?$/).map((file) => ({
    file,
    cause: "Deno runs TypeScript itself, with the tags ignored.",
    fix: "Compile with lazyval first, and give Deno the output.",
  }));
