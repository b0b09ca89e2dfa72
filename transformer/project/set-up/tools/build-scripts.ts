/** Scripts of the project's own that call esbuild or `Bun.build`. */
import { Document } from "../document.js";
import { type Draft, pathOf } from "../draft.js";
import type { Package } from "../packages.js";
import { checkPlugin, missing } from "../plugins.js";
import { configsIn } from "../values.js";
import type { Verdict } from "../verdicts.js";

const CALLS_BUNDLER = /["']esbuild["']|\bBun\.build\b/;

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
  return checkPlugin(document, configs, plugin);
}

/** Those that no script of the package runs. */
export function checkOtherBuildScripts({ draft, folder, scripts }: Package): Verdict[] {
  const lines = [...scripts.values()].join("\n");
  return [folder, pathOf(folder, "scripts")]
    .flatMap((one) => draft.list(one, /\.[cm]?[jt]s$/))
    .filter((file) => !lines.includes(file.split("/").at(-1)!))
    .flatMap((file) => checkBuildScript(draft, file) ?? []);
}
