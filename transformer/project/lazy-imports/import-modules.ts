/**
 * In a bundle, a lazy import requires a small module that imports the real one. A `require` of the
 * real one could get another copy of a package than its other importers do. The small module goes
 * by its importer's name with a query, so that everything resolves as it would from there.
 */
import { basename, extname, relative } from "node:path";
import type { LazyImport, Loading } from "../../core/features/imports/sites.js";
import { slashes } from "../../core/files.js";
import { digest } from "../files/fingerprints.js";

export const SHIM = /[?&]lazyval-import=([^&]*)(&json)?(?:&names=([^&]*))?(?:&key=(\w+))?/;

export function loadingInBundle(
  { specifier, isJson, names, hidesRequire, isRequire }: LazyImport,
  importer: string,
  by: Loading["by"],
  defersPackages: boolean,
): Loading | undefined {
  if (hidesRequire) return undefined;
  if (by === "require" || isRequire) return { by: "require", specifier };
  // Tools go by how a name ends: for its language, and Rolldown for what a default import gets.
  // esbuild takes a `*` for a glob.
  const encode = (text: string): string =>
    encodeURIComponent(text).replaceAll(".", "%2E").replaceAll("*", "%2A");
  // The same on any machine, so that builds can be compared.
  const key = defersPackages && digest([slashes(relative("", importer)), specifier, names]);
  const query = [
    `lazyval-import=${encode(specifier)}`,
    ...(isJson ? ["json"] : []),
    ...(names.length ? [`names=${names.map(encode).join(",")}`] : []),
    ...(key ? [`key=${key}`] : []),
    `of${extname(importer)}`,
  ];
  const shim = `./${basename(importer)}?${query.join("&")}`;
  return { by, specifier: shim, ...(key && { packagesKey: packagesKeyOf(shim) }) };
}

export const specifierIn = (query: string): string => decodeURIComponent(SHIM.exec(query)![1]!);

const namesIn = (query: string): string[] =>
  SHIM.exec(query)![3]?.split(",").map(decodeURIComponent) ?? [];

/** A module, and the exports that are read of it. */
export type Imported = Pick<LazyImport, "specifier" | "isJson" | "names">;

/** It names the exports that are read, so that a missing one is reported as it always is. */
export function shimOf({ specifier, isJson, names }: Imported): string {
  const from = `from ${JSON.stringify(specifier)}${isJson ? ' with { type: "json" }' : ""};`;
  const checks = names.map(
    (name, index) =>
      `export { ${/^[\w$]+$/.test(name) ? name : JSON.stringify(name)} as $${index} } ${from}\n`,
  );
  return `import * as namespace ${from}\nexport { namespace };\n${checks.join("")}`;
}

export const shimFor = (query: string): string =>
  shimOf({ specifier: specifierIn(query), isJson: !!SHIM.exec(query)![2], names: namesIn(query) });

/** Undefined for a module that is no shim. */
export function packagesKeyOf(id: string): string | undefined {
  const found = SHIM.exec(id);
  return found ? `lazyval:packages:${found[4] ?? id}` : undefined;
}
