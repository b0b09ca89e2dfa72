/** Only the checker knows whether `import A = B.C` in a namespace is a value, and so hides an outer `A`. */
import { isValue } from "../../scope/namespaces.js";
import type { Context } from "../context.js";
import { lazyImportOf } from "../imports/find.js";

export function checkTypeAliases(context: Context): void {
  const { syntax, checker, tagIndex, visibility, nodeIndex, variables, report } = context;
  for (const name of nodeIndex.imports) {
    const alias = name.parent;
    if (!syntax.is(alias.parent, "ModuleBlock")) continue;
    const outer = variables.lookUp(alias.parent.parent, name.text);
    const isTagged =
      outer &&
      (visibility.bindings.has(outer) || tagIndex.tagOf(outer) || lazyImportOf(context, outer));
    if (!isTagged || !variables.referencesTo(alias).length) continue;
    const [target] = checker.symbolsAt([name]);
    if (target && !checker.declarationsOf(target).some((node) => isValue(syntax, node))) {
      report(alias, "unsupported", "An alias of a type with a tagged value's name", "Rename it");
    }
  }
}
