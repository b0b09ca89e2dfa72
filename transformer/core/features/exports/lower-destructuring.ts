/**
 * Lowers a pattern that takes tagged exports out of a module object.
 *
 *     const { x } = ns;   =>   const { x } = view(ns);
 */
import { js } from "../../emit/code.js";
import { identifierFrom } from "../../emit/names.js";
import type { Lowering } from "../lowering.js";
import type { Destructuring } from "./sites.js";

export function lowerDestructuring(lowering: Lowering, { source, elements }: Destructuring): void {
  const { syntax, names, rewrites } = lowering;
  if (source) return rewrites.wrap(source, (module) => lowering.call("view", module));
  // In a nested pattern or a parameter, a default is the only place for code. It runs for a key
  // that is missing, and no module that `import()` can deliver has one named `then`.
  for (const { propertyName, name, initializer } of elements) {
    const base = identifierFrom(syntax.textOf(name));
    const placeholder = names.fresh(`${base}$export`);
    const take = js`${propertyName ?? syntax.textOf(name)}: ${placeholder}`;
    const read = lowering.call("read", placeholder);
    const value = initializer && names.fresh(`${base}$value`);
    rewrites.replace(
      name.parent,
      value
        ? js`${take}, then: ${value} = ${read},\nthen: ${name} = ${value} === void 0 ? ${initializer} : ${value}`
        : js`${take}, then: ${name} = ${read}`,
    );
  }
}
