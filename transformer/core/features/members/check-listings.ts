/** A tagged field is a getter of the prototype, which JSON and the list of an instance's keys leave out. */
import type { Node, Type } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { builtInName, prototypeFields, typesWithin } from "./check-copies.js";

const LISTING = /^(?:JSON\.stringify|Object\.(?:keys|values|entries))$/;

export function checkListings(context: Context): void {
  const { syntax, checker, tagIndex, nodeIndex, visibility, report } = context;
  if (!tagIndex.propertyNames.size || !visibility.copies) return;
  const listings = nodeIndex.keyLoops.map(({ expression }): [string, Node] => [
    "for…in",
    expression,
  ]);
  for (const call of nodeIndex.calls) {
    if (!syntax.is(call, "CallExpression")) continue;
    const [name = "", [value, replacer]] = [builtInName(context, call), call.arguments];
    // With a list of keys, JSON.stringify reads just those, getters too.
    if (value && LISTING.test(name) && !syntax.is(replacer, "ArrayLiteralExpression")) {
      listings.push([`${name}()`, value]);
    }
  }
  const isListed = (type: Type): boolean => !checker.propertyOf(type, "toJSON");
  checker.typesAt(listings.map(([, value]) => value)).forEach((type, index) => {
    const [name, value] = listings[index]!;
    const types = name.startsWith("JSON")
      ? typesWithin(context, type, isListed)
      : checker.alternativesOf(type).filter(isListed);
    const [lost] = types.flatMap((part) => prototypeFields(context, part));
    if (lost !== undefined) report(value, "listedInstance", name, lost);
  });
}
