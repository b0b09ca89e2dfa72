/**
 * CommonJS that a hook delivers to `import` gets, on most releases of Node, a `require` that lacks
 * much. So we deliver a call of `_compile`, which gives the real one. The code follows that call but
 * never runs: Node reads the names of the exports from it.
 */
import type { LoadFnOutput, LoadHookContext } from "node:module";
import type { Compiled, SourceLoader } from "./sources.js";

/** Before these releases, Node treats a file that a synchronous hook passes on as if the hook had supplied it. */
const PASSES_ON_SINCE: Readonly<Record<number, readonly [minor: number, patch: number]>> = {
  22: [22, 3],
  23: [Infinity, 0],
  24: [11, 1],
  25: [1, 0],
};

function passesOn(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split(".").map(Number);
  const [sinceMinor, sincePatch] = PASSES_ON_SINCE[major] ?? [0, 0];
  return (minor - sinceMinor || patch - sincePatch) >= 0;
}

export const isRequired = ({ conditions }: LoadHookContext): boolean =>
  [...(conditions ?? [])].includes("require");
const compileCall = (source: string): string =>
  `module._compile(${JSON.stringify(source)}, __filename, "commonjs");`;
const withoutShebang = (code: string): string => code.replace(/^#!/, "//");
const afterReturn = (code: string): string => `return;\n${withoutShebang(code)}`;

/** How TypeScript emits `export *`. A false match would only add names. */
const REEXPORT = /(?<=^(?:\w+\.)?__exportStar\(require\(["'])[^"']+/gm;

/**
 * Newer releases parse what comes from a TypeScript file as TypeScript, which has no `return` at the
 * top. Node follows `export *` only at the top, and on older releases not into TypeScript.
 */
function inFunctions(
  sources: SourceLoader,
  path: string,
  code: string,
  seen: Set<string>,
): string[] {
  seen.add(path);
  const reexported = (code.match(REEXPORT) ?? []).flatMap((specifier) => {
    const found = sources.resolve(specifier, path, false);
    if (found && seen.has(found)) return [];
    const compiled = found && sources.compile(found);
    if (!compiled) return [`0 && __exportStar(require(${JSON.stringify(found ?? specifier)}));`];
    return compiled.format === "esm" ? [] : inFunctions(sources, found, compiled.code, seen);
  });
  return [`(function () {\n${withoutShebang(code)}\n});`, ...reexported];
}

/** What to deliver for a file that we compiled. */
export function delivered(
  sources: SourceLoader,
  path: string,
  { code, source }: Compiled,
  context: LoadHookContext,
): string {
  if (isRequired(context)) return source;
  const unreached = /\.c?tsx?$/.test(path)
    ? inFunctions(sources, path, code, new Set())
    : [afterReturn(code)];
  return [compileCall(source), ...unreached].join("\n");
}

/** What a synchronous hook gives back for a file that is not ours. */
export function passedOn(loaded: LoadFnOutput, context: LoadHookContext): LoadFnOutput {
  const { format, source } = loaded;
  if (format !== "commonjs" || !source || isRequired(context) || passesOn()) return loaded;
  const code = typeof source === "string" ? source : new TextDecoder().decode(source);
  return { ...loaded, source: `${compileCall(code)}\n${afterReturn(code)}` };
}
