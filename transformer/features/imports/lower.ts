/**
 * Lowers a lazy import to a function that loads the module, and each of its names to a property.
 *
 *     @lazy import { parse } from "yaml";   =>   function yaml$module() { return yaml$load(); }
 *                                                function yaml$load() { const $module = require("yaml"); yaml$load = () => $module; return $module; }
 *     parse(text)                           =>   (0, yaml$module().parse)(text)
 *
 * Both functions are hoisted, as the import was. V8 folds the closure that replaces the second into a
 * constant, but only at a call that has seen no other callee. So reads go through the first, for which
 * V8 keeps no feedback yet when the module loads.
 */
import { cached } from "../../collections.js";
import { isCallee } from "../../compiler/tree.js";
import { type Code, join, js, member, quote } from "../../emit/code.js";
import { identifierFrom } from "../../emit/names.js";
import type { Lowering } from "../lowering.js";
import type { LazyImport, Loading } from "./sites.js";

export function lowerImport(lowering: Lowering, planned: LazyImport, loading: Loading): void {
  const { syntax, plan, names, rewrites } = lowering;
  const { statement, specifier, reads } = planned;
  const base = identifierFrom(
    specifier
      .replace(/\.\w+$/, "")
      .split("/")
      .at(-1)!,
  );
  const declarations: Code[] = [];
  const views = new Map<boolean, Code>();
  const view = (isNamespace: boolean): Code =>
    cached(views, isNamespace, () => {
      const [module, load] = [names.fresh(`${base}$module`), names.fresh(`${base}$load`)];
      const loaded = names.stable("$module");
      const value = loader(lowering, planned, loading, isNamespace);
      declarations.push(
        `function ${module}() { return ${load}(); }`,
        js`function ${load}() { const ${loaded} = ${value}; ${load} = () => ${loaded}; return ${loaded}; }`,
      );
      return `${module}()`;
    });

  for (const { node, name } of reads) {
    const isNamespace = loading.by === "node" || name === undefined || name === "default";
    const module = view(isNamespace && !planned.isRequire);
    const value = name === undefined ? module : js`${module}${member(name)}`;
    lowering.imported.set(node, isCallee(syntax, node) ? js`(0, ${value})` : value);
  }
  // Without its last import, a file would no longer be a module.
  const isModuleAnyway =
    planned.isRequire ||
    plan.file.statements.some((node) => syntax.is(node, "ExportAssignment")) ||
    planned !== plan.sites.imports[0];
  if (!isModuleAnyway) declarations.push("export {};");
  if (declarations.length) rewrites.replace(statement, join(declarations, "\n"));
  else rewrites.displace(statement);
}

function loader(
  lowering: Lowering,
  planned: LazyImport,
  { by, specifier, isBare }: Loading,
  isNamespace: boolean,
): Code {
  const path = quote(specifier);
  if (by === "shim") {
    const loaded = lowering.call("bundled", `require(${path})`, quote(planned.specifier));
    return isNamespace && isBare ? lowering.call("interopNamespace", loaded) : loaded;
  }
  if (by === "require") {
    return isNamespace && lowering.settings.hasInterop
      ? lowering.call("interopNamespace", `require(${path})`)
      : `require(${path})`;
  }
  if (planned.isRequire) return lowering.call("requireFrom", "import.meta.url", path);
  const url = `import.meta.resolve(${path})`;
  return lowering.call("importFrom", "import.meta.url", path, url, ...planned.names.map(quote));
}
