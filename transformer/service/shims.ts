/**
 * In a bundle, a lazy import requires a small module that imports the real one. A `require` of the
 * real one could get another copy of a package than its other importers do. The small module goes
 * by its importer's name with a query, so that everything resolves as it would from there.
 */
import { basename, extname } from "node:path";
import type { LazyImport } from "../analyze/plan.js";
import type { ModuleFormat } from "../compiler/types.js";
import { RUNTIME } from "../lower/header.js";
import type { Loading } from "../lower/imports.js";
import { declaredFormat } from "./format.js";

export const SHIM = /[?&]lazyval-import=([^&]*)(&json)?/;

export function loadingInBundle(
  { specifier, isJson, hidesRequire, isRequire }: LazyImport,
  importer: string,
  isCommonJs: boolean,
): Loading | undefined {
  if (hidesRequire) return undefined;
  if (isCommonJs || isRequire) return { by: "require", specifier };
  // Tools go by how a name ends: for its language, and Rolldown for what a default import gets.
  const encoded = encodeURIComponent(specifier).replaceAll(".", "%2E");
  return {
    by: "shim",
    specifier: `./${basename(importer)}?lazyval-import=${encoded}${isJson ? "&json" : ""}&of${extname(importer)}`,
  };
}

export const specifierIn = (query: string): string => decodeURIComponent(SHIM.exec(query)![1]!);

export function shimFor(query: string): string {
  const attributes = SHIM.exec(query)![2] ? ' with { type: "json" }' : "";
  return `import * as namespace from ${JSON.stringify(specifierIn(query))}${attributes};\nexport { namespace };\n`;
}

/** A bundler moves the import of an external module to the top, so that one is loaded as on Node. */
export function externalShimFor(importer: string, query: string, output: ModuleFormat): string {
  const path = JSON.stringify(specifierIn(query));
  const loaded =
    output === "esm"
      ? `lazyval.requireFrom(import.meta.url, ${path}, import.meta.resolve(${path}))`
      : `require(${path})`;
  const isAsOnNode = output === "esm" || declaredFormat(importer) === "esm";
  const view = isAsOnNode ? "nodeNamespace" : "interopNamespace";
  return `import * as lazyval from ${RUNTIME};\nexport const namespace = lazyval.${view}(${loaded});\n`;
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
