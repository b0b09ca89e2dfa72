import { cached } from "../../core/collections.js";
import { problem } from "../../core/diagnostics/problems.js";
import { Bundle, type Host } from "./bundle.js";

/** A loader is a bare function, so what it knows of a project has to live in a module. */
const bundles = new Map<string, Bundle>();

export function bundleFor(tsconfig: string | undefined, host: Host): Bundle {
  return cached(
    bundles,
    `${host.name} ${host.eagerCase} ${!host.refusal} ${tsconfig}`,
    () => new Bundle(tsconfig, host),
  );
}

export function bundlesOf(hostName: string): Bundle[] {
  return [...bundles].flatMap(([key, bundle]) => (key.startsWith(`${hostName} `) ? [bundle] : []));
}

/** Without this option, a lazily imported module that threw stays in the cache, and a second read gets the half that ran. */
const refuseLazyImports: Host["refusal"] = ({ sites, tags }) =>
  sites.imports[0] &&
  problem(
    tags.get(sites.imports[0].statement)!.span,
    "unfitHost",
    "output.strictModuleErrorHandling off",
    "a lazy import",
    "Turn it on, as lazyval/webpack and lazyval/rspack do",
  );

export interface WebpackCompiler {
  readonly options: { readonly output: { strictModuleErrorHandling?: boolean } };
}

export function webpackHost(compiler: WebpackCompiler): Host {
  return {
    name: "rspack" in compiler ? "Rspack" : "webpack",
    eagerCase: "in a .js or .mjs file",
    // webpack allows no `require` in JavaScript that Node would take for an ES module.
    loadsBy: ({ fileName }) => (/\.m?js$/.test(fileName) ? undefined : "shim"),
    hasBareNamespaces: true,
    refusal: compiler.options.output.strictModuleErrorHandling ? undefined : refuseLazyImports,
  };
}
