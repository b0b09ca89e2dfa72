/** Vitest's projects, which need not inherit the plugins of the config that lists them. */
import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import type { Command } from "../command.js";
import { Document, stringOf } from "../document.js";
import { pathOf } from "../draft.js";
import { exportOf } from "../modules.js";
import { checkPlugin, missing, type Plugin } from "../plugins.js";
import { configsIn, configsOf, follow, itemsIn, lookUp, type Value } from "../values.js";
import { unknown, type Verdict, worstOf } from "../verdicts.js";
import { withEndings } from "./tool.js";

export const VITEST_CONFIGS = ["vitest", "vite"].flatMap((name) =>
  withEndings(`${name}.config`, "ts mts cts js mjs cjs"),
);

export function checkProjects(root: Document, plugin: Plugin, { pack }: Command): Verdict {
  const { draft } = root;
  const folder = pathOf(root.name, "..");
  const inFile = (document: Document): Verdict =>
    checkPlugin(document, configsOf(document), plugin);
  const [workspace] = draft.list(folder, /^vitest\.(?:workspace|projects)\./);
  const lists = configsOf(root)
    .flat()
    .flatMap((part) =>
      ["projects", "workspace"].flatMap(
        (key) => lookUp(lookUp(part, "test") ?? undefined, key) ?? [],
      ),
    );
  const list = workspace ? exportOf(new Document(draft, workspace)) : lists[0];
  const uncertain = unknown(
    `it takes running ${workspace ?? root.name} to tell what its projects are`,
  );
  if (!list) {
    const mayHaveSome = workspace ?? /\bprojects\s*[:,]/.test(root.text);
    return mayHaveSome ? worstOf([inFile(root), uncertain]) : inFile(root);
  }

  const items = itemsIn(list);
  const patterns = items.flatMap(({ node }) => stringOf(node) ?? []);
  const paths = globSync(patterns, {
    cwd: resolve(folder),
    onlyFiles: false,
    expandDirectories: false,
    ignore: "**/node_modules/**",
  }).map((found) => pathOf(folder, found));
  const named = paths.sort().flatMap((path) => {
    if (draft.has(path)) return /\.[cm]?[jt]s$/.test(path) ? inFile(new Document(draft, path)) : [];
    const file = draft.first(path, VITEST_CONFIGS);
    return file
      ? inFile(new Document(draft, file))
      : missing(pathOf(path, "vitest.config.mjs"), plugin);
  });
  const inline = (item: Value): Verdict => {
    const own = configsIn(item);
    const base = follow(lookUp(item, "extends") ?? undefined)?.node;
    const file = stringOf(base) && draft.first(folder, [stringOf(base)!]);
    const inheritsUnasked =
      lookUp(item, "extends") === null && parseInt(pack.versionOf("vitest") ?? "") >= 5;
    const inherits = base?.type === "BooleanLiteral" ? base.value : inheritsUnasked;
    const parent = inherits ? root : file ? new Document(draft, file) : undefined;
    const verdict = checkPlugin(item.document, own, plugin);
    return parent && verdict.status !== "covered" ? inFile(parent) : verdict;
  };
  const listed = follow(list)?.node;
  const isWhole =
    listed?.type === "ArrayExpression" &&
    listed.elements.every((one) => one?.type !== "SpreadElement");
  return worstOf([
    ...named,
    ...items.filter(({ node }) => !stringOf(node)).map(inline),
    ...(isWhole ? [] : [uncertain]),
  ]);
}
