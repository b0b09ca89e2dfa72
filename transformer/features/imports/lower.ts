/**
 * Lowers a lazy import to a function that loads the module, and each of its names to a property.
 *
 *     @lazy import { parse } from "yaml";   =>   function yaml$module() {
 *                                                  const $module = require("yaml");
 *                                                  yaml$module = () => $module;
 *                                                  return $module;
 *                                                }
 *     parse(text)                           =>   (0, yaml$module().parse)(text)
 *
 * The function is hoisted, as the import was.
 */
import { cached } from "../../collections.js";
import { isCallee } from "../../compiler/tree.js";
import { block, type Code, join, js, list, member, quote } from "../../emit/code.js";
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
      const [module, loaded] = [names.fresh(`${base}$module`), names.stable("$module")];
      const value = loader(lowering, planned, loading, isNamespace);
      const body: Code[] = [
        js`const ${loaded} = ${value};`,
        `${module} = () => ${loaded};`,
        `return ${loaded};`,
      ];
      declarations.push(js`function ${module}() ${block(body)}`);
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
  return lowering.call(
    "importFrom",
    "import.meta",
    path,
    planned.names.length > 0 && list("[]", planned.names.map(quote)),
  );
}
