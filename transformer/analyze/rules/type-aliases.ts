/** Only the checker knows whether `import A = B.C` in a namespace is a value, and so hides an outer `A`. */
import type { Context } from "../context.js";
import { lazyImportOf } from "../uses/lazy-imports.js";
import { isValue } from "../uses/namespaces.js";

export function checkTypeAliases(context: Context): void {
  const { syntax, checker, catalog, sight, survey, variables, report } = context;
  for (const name of survey.imports) {
    const alias = name.parent;
    if (!syntax.is(alias.parent, "ModuleBlock")) continue;
    const outer = variables.lookUp(alias.parent.parent, name.text);
    const isTagged =
      outer && (sight.bindings.has(outer) || catalog.tagOf(outer) || lazyImportOf(context, outer));
    if (!isTagged || !variables.referencesTo(alias).length) continue;
    const [target] = checker.symbolsAt([name]);
    if (target && !checker.declarationsOf(target).some((node) => isValue(syntax, node))) {
      report(alias, "unsupported", "An alias of a type with a tagged value's name", "Rename it");
    }
  }
}
