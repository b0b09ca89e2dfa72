/**
 * In a bundle, a lazy import requires a small module that imports the real one. A `require` of the
 * real one could get another copy of a package than its other importers do. The small module goes
 * by its importer's name with a query, so that everything resolves as it would from there.
 */
import { basename, extname } from "node:path";
import type { ModuleFormat } from "../compiler/types.js";
import { runtimeModule } from "../emit/header.js";
import type { LazyImport, Loading } from "../features/imports/sites.js";
import { declaredFormat } from "./format.js";
import type { Workspace } from "./workspace.js";

export const SHIM = /[?&]lazyval-import=([^&]*)(&json)?(?:&names=([^&]*))?/;

export function loadingInBundle(
  { specifier, isJson, names, hidesRequire, isRequire }: LazyImport,
  importer: string,
  isCommonJs: boolean,
): Loading | undefined {
  if (hidesRequire) return undefined;
  if (isCommonJs || isRequire) return { by: "require", specifier };
  // Tools go by how a name ends: for its language, and Rolldown for what a default import gets.
  // esbuild takes a `*` for a glob.
  const encode = (text: string): string =>
    encodeURIComponent(text).replaceAll(".", "%2E").replaceAll("*", "%2A");
  const query = [
    `lazyval-import=${encode(specifier)}`,
    ...(isJson ? ["json"] : []),
    ...(names.length ? [`names=${names.map(encode).join(",")}`] : []),
    `of${extname(importer)}`,
  ];
  return { by: "shim", specifier: `./${basename(importer)}?${query.join("&")}` };
}

export const specifierIn = (query: string): string => decodeURIComponent(SHIM.exec(query)![1]!);

const namesIn = (query: string): string[] =>
  SHIM.exec(query)![3]?.split(",").map(decodeURIComponent) ?? [];

/** It names the exports that are read, so that the bundler reports a missing one as it always does. */
export function shimFor(query: string): string {
  const attributes = SHIM.exec(query)![2] ? ' with { type: "json" }' : "";
  const from = `from ${JSON.stringify(specifierIn(query))}${attributes};`;
  const checks = namesIn(query).map(
    (name, index) =>
      `export { ${/^[\w$]+$/.test(name) ? name : JSON.stringify(name)} as $${index} } ${from}\n`,
  );
  return `import * as namespace ${from}\nexport { namespace };\n${checks.join("")}`;
}

/** A bundler moves the import of an external module to the top, so that one is loaded as on Node. */
export function externalShimFor(
  bundle: Workspace,
  importer: string,
  query: string,
  output: ModuleFormat,
): string {
  const { runtime } = bundle.ownerOf(importer).pipeline.options;
  const path = JSON.stringify(specifierIn(query));
  const names = JSON.stringify(namesIn(query));
  const loaded =
    output === "esm"
      ? `importFrom(import.meta, ${path}, ${names})`
      : `interopNamespace(require(${path}), ${declaredFormat(importer) === "esm"})`;
  return `import * as lazyval from ${runtimeModule(runtime)};\nexport const namespace = lazyval.${loaded};\n`;
}

/** For a host that imports as usual. It says so once, and is no warning: nothing is wrong with the code. */
export function eagerNotice(host: string): () => undefined {
  let isSaid = false;
  return () => {
    if (!isSaid) {
      process.stderr.write(
        `lazyval: note: ${host} cannot put off loading a module, so @lazy imports load as usual here.\n`,
      );
    }
    isSaid = true;
  };
}
