/** Which of the project's exports other packages can import. lazyval may not compile those. */
import { posix } from "node:path";
import { readManifest } from "../../core/files.js";
import type { Project } from "./project.js";
import { matchSources, sourcesUnder } from "./sources.js";

const stringsIn = (value: unknown): string[] =>
  typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(stringsIn);

/** The sources of the package's entry points. Undefined if any file may be one. */
function entriesOf({ root, bundle }: Project): readonly string[] | undefined {
  if (bundle) return bundle.entries;
  const { private: isPrivate, exports, main } = readManifest(`${root}/package.json`);
  if (isPrivate || !(exports ?? main)) return [];
  const paths = stringsIn(exports).filter((path) => !/\.(?:json|d\.[cm]?ts)$/.test(path));
  const sources = sourcesUnder(root);
  const entries = paths.map(
    (path) => [...matchSources([posix.join(root, path)], sources).values()][0],
  );
  return exports && entries.every((entry) => entry !== undefined) ? entries : undefined;
}

/** Whether a source's export of that name is one of an entry point, or of any of the sources in `others`. */
export function publicNames(
  project: Project,
  others: readonly string[],
): (fileName: string, name: string) => boolean {
  const entries = entriesOf(project);
  if (!entries) return () => true;
  // "*" stands for all names.
  const found = new Map<string, Set<string>>();
  const add = (fileName: string | undefined, name: string): void => {
    if (!fileName || !project.workspace.sessionFor(fileName)) return;
    const names = found.get(fileName) ?? new Set();
    if (names.has(name) || names.has("*")) return;
    found.set(fileName, names.add(name));
    const source = project.sourceAt(fileName);
    for (const { specifier, names: listed } of source.reexports) {
      const theirs = !listed
        ? [name]
        : name === "*"
          ? listed.values()
          : [listed.get(name) ?? []].flat();
      for (const one of theirs) add(source.resolve(specifier), one);
    }
    const { syntax, uses } = source.outline;
    for (const { node, specifier } of uses) {
      if (specifier && syntax.is(node.parent, "ExportSpecifier", "ExportAssignment")) {
        add(source.resolve(specifier), "*");
      }
    }
  };
  for (const entry of [...entries, ...others]) add(entry, "*");
  return (fileName, name) => [name, "*"].some((one) => found.get(fileName)?.has(one));
}
