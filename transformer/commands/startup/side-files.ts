/** Shows a lazy import as one step from its importer to its module, without the side files between. */
import { posix } from "node:path";
import { SIDE_FOLDER } from "../../project/lazy-imports/side-files.js";
import type { Edge, Trace } from "./trace.js";

const isSideFile = (module: string): boolean => module.includes(`/${SIDE_FOLDER}/`);

/** What the files of one import have in common. */
const importOf = (module: string): string => module.replace(/(?:\/choice)?(\/[^/.]+)[^/]*$/, "$1");
const folderOf = (module: string): string => module.replace(/(?:\/choice)?\/[^/]+$/, "");

export function withoutSideFiles(trace: Trace): Trace {
  const entering = trace.edges.filter(({ from, to }) => isSideFile(to) && !isSideFile(from));
  const edges = trace.edges.flatMap((edge): Edge[] => {
    if (isSideFile(edge.to)) return [];
    if (!isSideFile(edge.from)) return [edge];
    const { from } = entering.find(({ to }) => importOf(to) === importOf(edge.from)) ?? {};
    if (!from) return [];
    const path = posix.relative(posix.dirname(from), posix.join(edge.from, "..", edge.specifier));
    const specifier = edge.specifier.startsWith(".")
      ? path.replace(/^(?!\.\.\/)/, "./")
      : edge.specifier;
    const calls = edge.stack ?? trace.edges.find(({ to }) => to === edge.from)?.stack;
    const stack = calls?.filter((frame) => !isSideFile(frame));
    return [{ from, to: edge.to, specifier, isRead: true, ...(stack && { stack }) }];
  });
  const importers = new Map(entering.map(({ from, to }) => [folderOf(to), from]));
  return {
    ...trace,
    modules: trace.modules.filter((module) => !isSideFile(module)),
    edges,
    texts: Object.fromEntries(
      Object.entries(trace.texts).filter(([module]) => !isSideFile(module)),
    ),
    spans: trace.spans.map((span) => ({
      ...span,
      owner: importers.get(folderOf(span.owner)) ?? span.owner,
    })),
  };
}
