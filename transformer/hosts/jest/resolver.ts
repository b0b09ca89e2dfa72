/** Resolves imports as Jest does. A transformer is given Jest's settings, and not its resolver. */
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Resolve } from "../../project/sessions/resolution-check.js";

/** The part of a project's config that resolution goes by. */
export interface ResolverConfig {
  readonly rootDir: string;
  readonly moduleFileExtensions?: readonly string[] | undefined;
  readonly moduleNameMapper?: readonly (readonly [string, unknown])[] | undefined;
}
const KEY = /^(?:rootDir|resolver|module(?:Directories|FileExtensions|NameMapper|Paths))$/;

interface Resolver {
  resolveModule(from: string, name: string): string;
  resolveStubModuleName(from: string, name: string, options: object): string | null;
}

/** Jest's list of the modules and manual mocks that it has found by name. */
const NO_MODULES = { getModule: () => null, getPackage: () => null, getMockModule: () => null };

export function resolverConfigOf(config: ResolverConfig): ResolverConfig {
  const entries = Object.entries(config).filter(([key]) => KEY.test(key));
  return Object.fromEntries(entries) as unknown as ResolverConfig;
}

/** A `require` for the packages that Jest brings along, even where the project cannot see them. */
export function requireOfJest(rootDir: string): NodeJS.Require {
  return ["jest", "jest-cli", "jest-config"].reduce(
    (load, step) => createRequire(load.resolve(step)),
    createRequire(join(rootDir, "package.json")),
  );
}

export function createResolver(config: ResolverConfig): Resolve {
  const { rootDir, moduleFileExtensions = [], moduleNameMapper = [] } = config;
  let resolver: Resolver | undefined;
  const create = (): Resolver => {
    const { default: JestResolver } = requireOfJest(rootDir)("jest-resolve") as {
      default: new (modules: object, options: object) => Resolver;
    };
    return new JestResolver(NO_MODULES, {
      ...config,
      extensions: moduleFileExtensions.map((ending) => `.${ending}`),
      hasCoreModules: true,
      moduleNameMapper: moduleNameMapper.map(([pattern, moduleName]) => ({
        regex: new RegExp(pattern),
        moduleName,
      })),
    });
  };
  return ({ importer, specifier }) => {
    resolver ??= create();
    return (
      resolver.resolveStubModuleName(importer, specifier, {}) ??
      resolver.resolveModule(importer, specifier)
    );
  };
}
