/** The tools that run a patched TypeScript, and then do not use all that it emits. */
import type ts from "typescript";
import { problem } from "../../core/diagnostics/problems.js";
import { needsLowering } from "../../core/features/plan.js";
import { slashes } from "../../core/files.js";
import type { Overrides } from "../../core/pipeline.js";
import { sharedTags } from "../../project/sessions/exported-tags.js";

const inAngular: Overrides["refusal"] = (plan, pipeline) =>
  needsLowering(plan)
    ? problem(
        pipeline.firstUse(plan),
        "unfitHost",
        "isolatedModules, under which Angular emits without TypeScript",
        "a tag",
        'Set "isolatedModules" to false',
      )
    : undefined;

/** A cache on disk keeps a file's output when a tag changes elsewhere. */
const inCachedTsLoader: Overrides["refusal"] = (plan, pipeline) => {
  const [shared] = sharedTags(pipeline, pipeline.compiler.keyOf(plan.file));
  return (
    shared &&
    problem(
      plan.tags.get(shared)!.span,
      "unfitHost",
      "ts-loader and a cache on disk",
      "a tag that other files see",
      'Put lazyval/webpack among the plugins, and give ts-loader no "compiler"',
    )
  );
};

export function refusalFor(program: ts.Program): Overrides["refusal"] {
  if (program.getCompilerOptions()._useTypeScriptTranspilation === false) return inAngular;
  // ts-patch tells us nothing of the tool that runs it. webpack loads its cache on disk only to use it.
  const isLoaded = (part: string): boolean =>
    Object.keys(require.cache).some((path) => slashes(path).includes(part));
  if (!isLoaded("/ts-loader/dist/")) return undefined;
  const mayKeep =
    isLoaded("/webpack/lib/cache/PackFileCacheStrategy") || !isLoaded("/webpack/lib/Compiler");
  return mayKeep ? inCachedTsLoader : undefined;
}
