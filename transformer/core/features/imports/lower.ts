/**
 * Lowers a lazy import to a function that loads the module, and each of its names to a property.
 *
 *     import { parse } from @lazy "yaml";   =>   var $context = context();
 *                                                function yaml$module() {
 *                                                  const $module = load("yaml", $context, () => require("yaml"));
 *                                                  yaml$module = () => $module;
 *                                                  return $module;
 *                                                }
 *     parse(text)                           =>   (0, yaml$module().parse)(text)
 *
 * The function is hoisted, as the import was.
 */
import { cached } from "../../collections.js";
import { block, type Code, join, js, list, member, PURE, quote } from "../../emit/code.js";
import { identifierFrom } from "../../emit/names.js";
import { hasModifier, isCallee } from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";
import { type LazyImport, type Loading, SIDE_IMPORT } from "./sites.js";

/** A word for a module, from the last step of its specifier. */
export const nameOfModule = (specifier: string): string =>
  identifierFrom(
    specifier
      .replace(/\.\w+$/, "")
      .split("/")
      .at(-1)!,
  );

function call({ header }: Lowering, name: string, ...args: (Code | false)[]): Code {
  return js`${header.runtime(name, "$lazyvalImports")}(${join(args)})`;
}

export function lowerImports(lowering: Lowering): void {
  const { plan, names, rewrites, scopes } = lowering;
  const { imports } = plan.sites;
  const isRead = imports.some(({ reads }) => reads.length);
  if (isRead) {
    // A `var`, since an import cycle can lead to a read before this has run.
    scopes.prepend(
      plan.file,
      js`var ${names.stable("$context")} = ${PURE}${call(lowering, "context")};`,
    );
  }
  for (const [index, planned] of imports.entries()) {
    const declarations = lowerImport(lowering, planned, index);
    const importsRuntime = isRead && lowering.format === "esm";
    if (!index && !importsRuntime && needsEmptyExport(lowering)) declarations.push("export {};");
    if (declarations.length) rewrites.replace(planned.statement, join(declarations, "\n"));
    else rewrites.displace(planned.statement);
  }
}

/** Without its last import, a file would no longer be a module. */
function needsEmptyExport({ syntax, plan }: Lowering): boolean {
  const { imports } = plan.sites;
  return (
    !imports.every(({ isRequire }) => isRequire) &&
    !plan.file.statements.some(
      (node) =>
        hasModifier(syntax, node, "ExportKeyword") ||
        (syntax.is(node, "ExportAssignment", "ExportDeclaration", "ImportDeclaration") &&
          !imports.some(({ statement }) => statement === node)),
    )
  );
}

/** The statements that take the import's place. */
function lowerImport(lowering: Lowering, planned: LazyImport, index: number): Code[] {
  const { syntax, names } = lowering;
  const { specifier, reads } = planned;
  const loading = lowering.loadingOf(planned);
  const base = nameOfModule(specifier);
  const declarations: Code[] = [];

  const throughSideFiles = (): Code => {
    const name = names.fresh(`${base}$load`);
    declarations.push(
      `import { ${SIDE_IMPORT}${index} as ${name} } from ${quote(loading.specifier)};`,
    );
    return js`${name}(${lowering.header.runtime("importBeside", "$lazyvalImports")})`;
  };
  const views = new Map<boolean, Code>();
  const view = (isNamespace: boolean): Code =>
    cached(views, isNamespace, () => {
      const [module, loaded] = [names.fresh(`${base}$module`), names.stable("$module")];
      const value =
        loading.by === "side files"
          ? throughSideFiles()
          : loader(lowering, planned, loading, isNamespace);
      const { packagesKey } = loading;
      const get = packagesKey
        ? block([js`${call(lowering, "loadPackages", quote(packagesKey))};`, js`return ${value};`])
        : value;
      const context = names.stable("$context");
      const body: Code[] = [
        js`const ${loaded} = ${call(lowering, "load", quote(specifier), context, js`() => ${get}`)};`,
        `${module} = () => ${loaded};`,
        `return ${loaded};`,
      ];
      declarations.push(js`function ${module}() ${block(body)}`);
      return `${module}()`;
    });

  const isAlwaysNamespace = loading.by === "node" || loading.by === "side files";
  for (const { node, name } of reads) {
    const isNamespace = isAlwaysNamespace || name === undefined || name === "default";
    const module = view(isNamespace && !planned.isRequire);
    const value = name === undefined ? module : js`${module}${member(name)}`;
    lowering.imported.set(node, isCallee(syntax, node) ? js`(0, ${value})` : value);
  }
  return declarations;
}

function loader(
  lowering: Lowering,
  planned: LazyImport,
  { by, specifier, isBare }: Loading,
  isNamespace: boolean,
): Code {
  const path = quote(specifier);
  // A bundler gives the module of an `import()` its own file. The host then replaces that call.
  if (by === "shim file") return call(lowering, "fromShimFile", `import(${path})`);
  if (by === "shim") {
    const loaded = call(lowering, "bundled", `require(${path})`, quote(planned.specifier));
    return isNamespace && isBare ? call(lowering, "interopNamespace", loaded) : loaded;
  }
  if (by === "require") {
    return isNamespace && lowering.settings.hasInterop
      ? call(lowering, "interopNamespace", `require(${path})`)
      : `require(${path})`;
  }
  if (planned.isRequire) return call(lowering, "requireFrom", "import.meta.url", path);
  const names = planned.names.length > 0 && list("[]", planned.names.map(quote));
  return call(lowering, "importFrom", "import.meta", path, names);
}
