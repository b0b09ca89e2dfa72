/** `debug(() => x)` still type-checks once the parameter is tagged, if its type takes anything. */
import type ts from "typescript";
import { labelOf, parametersOf, unwrap, walk } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import { parameterFor } from "../deferred/escape-analysis.js";
import type { WarningContext } from "../warning-context.js";
import type { Call } from "./sites.js";

export function checkLeftoverThunks(context: WarningContext): void {
  const { syntax, plan, report } = context;
  for (const call of plan.sites.calls) {
    call.arguments.forEach(({ node, mode }, index) => {
      const literal = unwrap(syntax, node);
      const isThunk =
        syntax.is(literal, "ArrowFunction", "FunctionExpression") &&
        !literal.parameters.length &&
        !literal.asteriskToken;
      const parameter = mode === "deferred" && isThunk && parameterFor(context, call, index);
      if (parameter && takesAnything(context, call, parameter)) {
        const { start } = syntax.spanOf(node);
        const end = (unwrap(syntax, node) as ts.ArrowFunction).body.pos;
        report({ start, end }, "leftoverThunk", labelOf(syntax, parameter));
      }
    });
  }
}

function takesAnything(
  context: WarningContext,
  call: Call,
  parameter: ts.ParameterDeclaration,
): boolean {
  const { syntax, checker } = context;
  const [whole] = checker.typesAt([parameter.name]);
  const [type = whole!] = parameter.dotDotDotToken ? checker.partsOf(whole!, "typeArguments") : [];
  if (checker.isTop(type)) return true;

  const written = syntax.is(parameter.type, "ArrayType")
    ? parameter.type.elementType
    : parameter.type;
  if (!syntax.is(written, "TypeReference") || call.node.typeArguments) return false;
  const signature = parameter.parent;
  const name = syntax.textOf(written.typeName);
  const generic = syntax.is(signature, "Constructor") ? signature.parent : signature;
  const variable = generic.typeParameters?.find((candidate) => candidate.name.text === name);
  return !!variable && !variable.constraint && !isFunctionExpected(context, call, parameter, name);
}

/** Whether the call's context, or another argument, says that the type parameter is a function. */
function isFunctionExpected(
  context: WarningContext,
  call: Call,
  parameter: ts.ParameterDeclaration,
  variable: string,
): boolean {
  const { syntax, checker } = context;
  const mentions = (type: Node | undefined): boolean => {
    let found = false;
    if (type) {
      walk(
        syntax,
        type,
        (part) => void (found ||= syntax.is(part, "Identifier") && part.text === variable),
      );
    }
    return found;
  };
  const others = parametersOf(syntax, parameter.parent).flatMap((other, position) => {
    const argument = call.arguments[position - call.offset]?.node;
    return other !== parameter && argument && mentions(other.type) ? [argument] : [];
  });
  const [expected] = checker.contextualTypesAt([call.node]);
  const types = [...checker.typesAt(others), ...(expected ? [expected] : [])];
  const parts = types.flatMap((type) => [type, ...checker.partsOf(type, "typeArguments")]);
  return checker.signaturesOf(parts, "call").flat(2).length > 0;
}
