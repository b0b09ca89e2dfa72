/** Scripts of the project's own that call esbuild or `Bun.build`, and esbuild's command line, which has to become one. */
import { type Command, namesBuild } from "../command.js";
import { Document } from "../document.js";
import { type Draft, pathOf } from "../draft.js";
import type { Package } from "../packages.js";
import { checkPlugin, missing } from "../plugins.js";
import { configsIn } from "../values.js";
import { IDLE, unknown, type Verdict, worstOf } from "../verdicts.js";
import { type Tool, unlessGivenOutput } from "./tool.js";

const CALLS_BUNDLER = /["']esbuild["']|\bBun\.build\b/;
const STARTS_OTHERS =
  /["'](?:(?:node:)?child_process|execa|tinyexec|zx|shelljs|cross-spawn|typescript|tsup|tsdown|unbuild|vite|vitest\/node|rollup|rolldown|webpack|@(?:rspack|swc|babel)\/core)["']|\bBun\.spawn|\$`/;

/** Undefined for any other file. */
export function checkBuildScript(draft: Draft, file: string): Verdict | undefined {
  if (!/\.[cm]?[jt]s$/.test(file) || !CALLS_BUNDLER.test(draft.read(file) ?? "")) return undefined;
  const document = new Document(draft, file);
  const tool = document.strings.includes("esbuild") ? "esbuild" : "bun";
  // A function of the script's own may have one of these names.
  const own = document.nodes.flatMap((node) =>
    node.type === "FunctionDeclaration" ||
    (node.type === "VariableDeclarator" && node.id.type === "Identifier")
      ? [node.id && document.textOf(node.id)]
      : [],
  );
  const calls = document.nodes.flatMap((node) => {
    if (node.type !== "CallExpression" || !node.arguments[0]) return [];
    const callee = document.textOf(node.callee);
    const isBuild = /^(?:(?:esbuild|Bun|require\(.*\))\s*\.)?(?:build|buildSync|context)$/.test(
      callee,
    );
    return isBuild && !own.includes(callee) ? [{ callee, options: node.arguments[0] }] : [];
  });
  if (!calls.length) return undefined;
  const plugin = { tool, specifier: `lazyval/${tool}`, path: ["plugins"] };
  // `buildSync` takes no plugins.
  if (calls.some(({ callee }) => callee.endsWith("Sync"))) return missing(file, plugin);
  const configs = calls.flatMap(({ options }) => configsIn({ document, node: options }));
  const verdict = checkPlugin(document, configs, plugin);
  return STARTS_OTHERS.test(document.text)
    ? worstOf([verdict, unknown(`${file} may run another compiler too`)])
    : verdict;
}

/** For a file that is no build script. A loader compiles what a program imports, and not what that hands to another tool. */
export function checkLoadedProgram({ pack, script }: Command, file: string | undefined): Verdict {
  const text = file && pack.draft.read(file);
  if (!text) return IDLE;
  const isInDoubt = namesBuild(script) || STARTS_OTHERS.test(text) || CALLS_BUNDLER.test(text);
  return isInDoubt ? unknown(`${file} may run a compiler of its own`) : IDLE;
}

/** Those that no script of the package runs. */
export function checkOtherBuildScripts({ draft, folder, scripts }: Package): Verdict[] {
  const lines = [...scripts.values()].join("\n");
  return [folder, pathOf(folder, "scripts")]
    .flatMap((one) => draft.list(one, /\.[cm]?[jt]s$/))
    .filter((file) => !lines.includes(file.split("/").at(-1)!))
    .flatMap((file) => checkBuildScript(draft, file) ?? []);
}

/** The options of esbuild's API for the words of its command line. */
function optionsOf(words: readonly string[]): object {
  const options: Record<string, unknown> = { entryPoints: words.filter((word) => word[0] !== "-") };
  for (const word of words) {
    const [, flag, key, value] = /^--([\w-]+)(?::([^=]*))?(?:=(.*))?$/s.exec(word) ?? [];
    if (!flag || /^(?:watch|serve)/.test(flag)) continue;
    const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const isList = /^(?:target|mainFields|conditions|resolveExtensions)$/.test(name);
    if (key === undefined) {
      options[name] = isList
        ? value!.split(",")
        : /^(?:true|false|)$/.test(value ?? "")
          ? value !== "false"
          : value;
    } else if (value === undefined) options[name] = [...((options[name] as string[]) ?? []), key];
    else options[name] = { ...(options[name] as object), [key]: value };
  }
  return options;
}

export const ESBUILD: Tool = {
  programs: "esbuild",
  check(command) {
    const options = JSON.stringify(optionsOf(command.words.slice(1).map(({ value }) => value)));
    const script = `import { build } from "esbuild";\nimport lazyval from "lazyval/esbuild";\nawait build({ ...${options}, plugins: [lazyval()] });`;
    return unlessGivenOutput(
      command,
      `Its command line takes no plugins. Run 'node build.mjs' in its place, with:\n${script}`,
    );
  },
};
