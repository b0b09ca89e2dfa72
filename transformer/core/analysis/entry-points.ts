/** The sources of a package whose output can be imported by code that lazyval does not compile. */
import { posix } from "node:path";
import { filesUnder, isDeclarationName, isInPackage, readManifest, readSource } from "../files.js";
import { specifiersIn } from "../typescript/specifiers.js";
import type { Compiler } from "../typescript/types.js";

export interface EntryPoint {
  readonly key: string;
  /** The file that names it: package.json, or a script beside the sources. */
  readonly namedBy: string;
  /** The text of a script that takes only the exports that it names. */
  readonly text?: string | undefined;
}

type Target = Omit<EntryPoint, "key"> & { readonly path: string };

/** Between the folder of the output and the place of a source, a build may put one of these. */
const FORMAT_FOLDER = /^(?:esm?|es\d+|esnext|mjs|module|import|lib|src|types|browser|node)\//;

/** A bundler's config is not known here, so an output is matched to a source by the rest of its path. */
export function findEntryPoints(compiler: Compiler, folder: string): EntryPoint[] {
  const targets = [...listedTargets(folder), ...importedTargets(compiler, folder)];
  const sources = (targets.length ? compiler.files() : []).flatMap(({ key, fileName }) => {
    const path = fileName.startsWith(`${folder}/`) && stemOf(fileName.slice(folder.length + 1));
    const isSource =
      path &&
      !isDeclarationName(fileName) &&
      !isInPackage(`/${path}`) &&
      !/^_*(?:test|spec)/.test(path);
    return isSource ? [{ key, stems: [path, withoutFolder(path)] }] : [];
  });
  return targets.flatMap(({ path, ...target }) => {
    const stem = withoutFolder(stemOf(path));
    const patterns = [stemOf(path), stem, stem.replace(FORMAT_FOLDER, "")].map(
      (one) => new RegExp(`^${one.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`),
    );
    const found = sources.filter(({ stems }) =>
      patterns.some((one) => stems.some((own) => one.test(own))),
    );
    // A bundle often has the name of its package.
    const usual = sources.filter(
      ({ stems }) => !target.text && /^src\/(?:index|main)$/.test(stems[0]!),
    );
    return (found.length ? found : usual).map(({ key }) => ({ key, ...target }));
  });
}

const stemOf = (path: string): string => path.replace(/\.[cm]?[jt]sx?$/, "");
const withoutFolder = (path: string): string => path.replace(/^[^/]*\//, "");

/** A target that is TypeScript has to be compiled by whoever imports it. */
function listedTargets(folder: string): Target[] {
  const leaves = (value: unknown): unknown[] =>
    typeof value === "object" && value !== null ? Object.values(value).flatMap(leaves) : [value];
  const manifest = readManifest(`${folder}/package.json`);
  return leaves(manifest.exports ?? [manifest.main, manifest.module])
    .filter(
      (path): path is string => typeof path === "string" && /(?:\.[cm]?js|\*|\/[\w-]+)$/.test(path),
    )
    .map((path) => ({ path: posix.normalize(path), namedBy: "package.json" }));
}

/** What the package's own JavaScript, such as its `bin`, imports from the output. */
function importedTargets(compiler: Compiler, folder: string): Target[] {
  const { outDir } = compiler.settings;
  if (!outDir?.startsWith(`${folder}/`)) return [];
  const output = `${outDir.slice(folder.length + 1)}/`;
  const scripts = filesUnder(folder, "{*,*/*}.{js,mjs,cjs}", { absolute: false });
  return scripts
    .filter((name) => !name.startsWith(output) && !compiler.find(`${folder}/${name}`))
    .flatMap((namedBy) => {
      const text = readSource(`${folder}/${namedBy}`) ?? "";
      return (text.includes(output) ? specifiersIn(text) : [])
        .map((specifier) => ({
          path: posix.join(posix.dirname(namedBy), specifier.text),
          namedBy,
          text,
        }))
        .filter(({ path }) => path.startsWith(output));
    });
}
