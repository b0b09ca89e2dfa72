// The compiler finds calls of these by the `@lazyvalIntrinsic` mark, however they were imported.

function notCompiled(name: string): Error {
  return new Error(
    `lazyval: ${name}() ran uncompiled: the plugin did not run, so @lazy and @byName are ignored. ` +
      `Build with the lazyval command, or with tspc and { "name": "lazyval", "transform": "lazyval", ` +
      `"transformProgram": true } under "plugins" in tsconfig.json, or add lazyval's plugin to your bundler.`,
  );
}

/**
 * Whether a `@lazy` constant, parameter, property, function or method holds its value. Does not evaluate it.
 * @lazyvalIntrinsic
 */
export function isInitialized(_target: unknown): boolean {
  throw notCompiled("isInitialized");
}

/**
 * Forgets the value of a `@lazy` constant, property, function or method, so that it is evaluated again.
 * @lazyvalIntrinsic
 */
export function reset(_target: unknown): void {
  throw notCompiled("reset");
}

/**
 * Compiles to nothing, and throws if the file was built without lazyval.
 * @lazyvalIntrinsic
 */
export function assertCompiled(): void {
  throw notCompiled("assertCompiled");
}
