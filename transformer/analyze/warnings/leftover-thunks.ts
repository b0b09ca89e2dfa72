/** `debug(() => x)` still type-checks once the parameter is tagged, if its type takes anything. */
import type ts from "typescript";
import { isFunctionLiteral, labelOf, parametersOf, unwrap, walk } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Call } from "../plan.js";
import { parameterFor } from "./fates.js";
import type { Review } from "./review.js";

export function checkLeftoverThunks(review: Review): void {
  const { syntax, plan, report } = review;
  for (const call of plan.calls) {
    call.arguments.forEach(({ node, mode }, index) => {
      const isThunk =
        isFunctionLiteral(syntax, node) && !parametersOf(syntax, unwrap(syntax, node)).length;
      const parameter = mode === "deferred" && isThunk && parameterFor(review, call, index);
      if (parameter && takesAnything(review, call, parameter)) {
        const { start } = syntax.spanOf(node);
        const end = (unwrap(syntax, node) as ts.ArrowFunction).body.pos;
        report({ start, end }, "leftoverThunk", labelOf(syntax, parameter));
      }
    });
  }
}

function takesAnything(review: Review, call: Call, parameter: ts.ParameterDeclaration): boolean {
  const { syntax, checker } = review;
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
  return !!variable && !variable.constraint && !isFunctionExpected(review, call, parameter, name);
}

/** Whether the call's context, or another argument, says that the type parameter is a function. */
function isFunctionExpected(
  review: Review,
  call: Call,
  parameter: ts.ParameterDeclaration,
  variable: string,
): boolean {
  const { syntax, checker } = review;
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
  const [context] = checker.contextualTypesAt([call.node]);
  const types = [...checker.typesAt(others), ...(context ? [context] : [])];
  const parts = types.flatMap((type) => [type, ...checker.partsOf(type, "typeArguments")]);
  return checker.signaturesOf(parts, "call").flat(2).length > 0;
}
