/** Node's module hooks: resolve imports as TypeScript does, and load lowered JavaScript. */
import { writeSync } from "node:fs";
import type { LoadFnOutput, LoadHook, ResolveFnOutput, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isDeclarationName, slashes } from "../../compiler/text.js";
import type { Session } from "../../service/session.js";
import { toJavaScript, Workspace } from "../../service/workspace.js";
import { formatOf } from "./format.js";

const workspace = new Workspace({
  target: "es2022",
  format: ({ fileName, text }) => formatOf(fileName, text),
});

/** Not through `console`, whose output from the hooks' thread is lost if the program ends first. */
const warn = (text: string): void => void writeSync(2, `${text}\n`);

function find(url: string | undefined): { session: Session; fileName: string } | undefined {
  if (!url?.startsWith("file:")) return undefined;
  const fileName = slashes(fileURLToPath(url));
  const session = workspace.sessionFor(fileName);
  return session && { session, fileName };
}

/** For what Node cannot find: `./a.js` that is `./a.ts`, a missing extension, a path alias. */
export function findSource(
  error: unknown,
  specifier: string,
  parentURL: string | undefined,
): string {
  const importer = find(parentURL);
  const written = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier;
  const found = importer?.session.project.resolve(written, importer.fileName);
  if (!found || isDeclarationName(found)) throw error;
  return found;
}

function resolveSource(...args: Parameters<typeof findSource>): ResolveFnOutput {
  return { url: pathToFileURL(findSource(...args)).href, shortCircuit: true };
}

function loadSource(url: string): LoadFnOutput | undefined {
  const found = find(url);
  if (!found) return undefined;
  const { session, fileName } = found;
  const lowered = session.lower(fileName, warn);
  if (!lowered && /\.[cm]?js$/.test(fileName)) return undefined;
  const format = formatOf(fileName, session.open(fileName).file.text);
  const { code, map } = toJavaScript(session, fileName, lowered, format);
  const withUrl = JSON.stringify({ ...JSON.parse(map), sources: [pathToFileURL(fileName).href] });
  const source = `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(withUrl).toString("base64")}\n`;
  return { format: format === "esm" ? "module" : "commonjs", source, shortCircuit: true };
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  try {
    return await next(specifier, context);
  } catch (error) {
    return resolveSource(error, specifier, parentURL);
  }
};

export const load: LoadHook = (url, context, next) => loadSource(url) ?? next(url, context);

export const synchronous = {
  load,
  resolve(...[specifier, context, next]: Parameters<ResolveHook>): ReturnType<ResolveHook> {
    const { parentURL } = context;
    try {
      return next(specifier, context);
    } catch (error) {
      return resolveSource(error, specifier, parentURL);
    }
  },
};
