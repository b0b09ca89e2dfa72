import { cached } from "../../collections.js";
import { Bundle, type Host } from "../../service/bundle.js";

/** A loader is a bare function, so what it knows of a project has to live in a module. */
const bundles = new Map<string, Bundle>();

export function bundleFor(tsconfig: string | undefined, host: Host): Bundle {
  return cached(
    bundles,
    `${host.name} ${host.eagerCase} ${tsconfig}`,
    () => new Bundle(tsconfig, host),
  );
}

export function bundlesOf(hostName: string): Bundle[] {
  return [...bundles].flatMap(([key, bundle]) => (key.startsWith(`${hostName} `) ? [bundle] : []));
}

/** webpack allows no `require` in JavaScript that Node would take for an ES module. */
export function webpackHost(compiler: object): Host {
  return {
    name: "rspack" in compiler ? "Rspack" : "webpack",
    eagerCase: "in a .js or .mjs file",
    loadsBy: ({ fileName }) => (/\.m?js$/.test(fileName) ? undefined : "shim"),
    hasBareNamespaces: true,
  };
}
