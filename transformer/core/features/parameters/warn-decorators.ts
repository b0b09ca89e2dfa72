/** A decorator's wrapper is a plain function, which gets values. Nor could it be given thunks: it may look at them. */
import {
  FUNCTIONS,
  implementationOf,
  labelOf,
  modifiersOf,
  outermost,
  parametersOf,
} from "../../typescript/tree.js";
import type { Node, Signature } from "../../typescript/types.js";
import type { WarningContext } from "../warning-context.js";

export function checkDecorators(context: WarningContext): void {
  const { syntax, checker, plan, report } = context;
  for (const { node } of plan.sites.functions) {
    const target = syntax.is(node, "MethodDeclaration") ? node : outermost(syntax, node).parent;
    if (
      !syntax.is(node, "MethodDeclaration", "Constructor") &&
      !syntax.is(target, "PropertyDeclaration")
    ) {
      continue;
    }
    for (const decorator of modifiersOf(syntax, target)) {
      if (!syntax.is(decorator, "Decorator")) continue;
      const signatures = checker
        .signaturesOf(checker.typesAt([decorator.expression]), "call")
        .flat(2);
      if (!signatures.length || signatures.some((one) => mayReplace(context, one, target))) {
        report(decorator, "wrappingDecorator", labelOf(syntax, target) || "the class");
      }
    }
  }
}

function mayReplace(context: WarningContext, signature: Signature, target: Node): boolean {
  const { syntax, checker, settings } = context;
  if (checker.classOf(checker.returnTypeOf(signature)) !== "nullish") return true;
  if (syntax.is(target, "ClassDeclaration", "ClassExpression")) return false;
  // It may still change a legacy descriptor, or add a standard initializer that binds the function.
  const declaration = checker.declarationOf(signature);
  const parameters = declaration ? parametersOf(syntax, declaration) : [];
  const position = settings.experimentalDecorators ? 2 : 1;
  if (declaration && !parameters[position] && !parameters.at(-1)?.dotDotDotToken) return false;
  const implementation =
    syntax.is(declaration, ...FUNCTIONS) && implementationOf(syntax, declaration);
  if (!implementation) return true;
  if (!settings.experimentalDecorators) {
    return syntax.textOf(implementation).includes("addInitializer");
  }
  const taken = parametersOf(syntax, implementation);
  const descriptor = taken[position] ?? taken.at(-1);
  if (!descriptor || !syntax.is(descriptor.name, "Identifier")) return true;
  return (
    context.contextOf(descriptor.getSourceFile()).variables.referencesTo(descriptor).length > 0
  );
}
