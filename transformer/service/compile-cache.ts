import nodeModule from "node:module";

/**
 * Lets Node keep the bytecode of what is loaded from now on, as tsc does, which saves most of the time
 * to load TypeScript. Node has this from 22.8. It holds for the whole process and blurs V8's coverage, so
 * it is for build tools, and not for `lazyval/register`, in whose process Node loads the user's program.
 */
export function cacheCompiledModules(): void {
  const { enableCompileCache } = nodeModule as { enableCompileCache?(): unknown };
  if (!process.env["NODE_V8_COVERAGE"]) enableCompileCache?.();
}
