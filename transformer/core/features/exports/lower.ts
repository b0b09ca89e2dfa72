/**
 * Exchanges a module object that may have tagged exports for a view that gives their values.
 *
 *     use(ns)                 =>   use(moduleView(ns))
 *     await import("./a")     =>   moduleView(await import("./a"))
 *     () => import(path)      =>   () => import(path).then(imported)
 */
import { type Code, join, js, SELF } from "../../emit/code.js";
import { outermost } from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";
import { replaceValue } from "../reads/lower.js";
import type { ModuleValue } from "./sites.js";

const FOR_UNKNOWN = { import: "imported", require: "required" };

export function lowerModuleValue(lowering: Lowering, value: ModuleValue): void {
  const { syntax, format, rewrites, names } = lowering;
  const { node, source, nested } = value;
  if (source === "glob" || source === "eagerGlob") {
    return rewrites.wrap(node, (table) =>
      lowering.call("globbed", table, String(source === "eagerGlob")),
    );
  }
  const helper = nested || source === "name" ? "moduleView" : FOR_UNKNOWN[source];
  const paths = (nested ?? []).map((path) => JSON.stringify(path));
  const open = (module: Code): Code => lowering.call(helper, module, ...paths);
  const [module, runtime] = [names.stable("$module"), names.stable("$runtime")];
  const { parent } = outermost(syntax, node);

  if (source === "name") replaceValue(lowering, node, open(lowering.imported.get(node) ?? SELF));
  else if (format === "script") {
    // A global script cannot import the runtime, but can load it the way that it loads the module.
    const late = (from: Code, given: Code): Code =>
      js`${from}.${helper}(${join([given, ...paths])})`;
    rewrites.wrap(node, (call) =>
      source === "require"
        ? late(`require(${lowering.runtimeModule})`, call)
        : js`${call}.then((${module}) => import(${lowering.runtimeModule}).then((${runtime}) => ${late(runtime, module)}))`,
    );
  } else if (source === "require") rewrites.wrap(node, open);
  else if (syntax.is(parent, "AwaitExpression")) rewrites.wrap(parent, open);
  else {
    const callback = paths.length ? js`(${module}) => ${open(module)}` : lowering.runtime(helper);
    rewrites.wrap(node, (promise) => js`${promise}.then(${callback})`);
  }
}
