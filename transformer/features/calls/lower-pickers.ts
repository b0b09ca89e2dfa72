/**
 * Lowers the arguments of a deferred rest parameter to one function, which picks any of them by index.
 *
 *     f(a, b, c)   =>   f($thunks, 3, ($index) => $index === 0 ? a : $index === 1 ? b : c)
 */
import { type Code, join, js } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";
import type { Argument } from "./sites.js";

/** The picker takes the place of the first of two or more arguments. */
export function lowerPicker(lowering: Lowering, picked: readonly Argument[]): void {
  const { syntax, names, rewrites, scopes } = lowering;
  const nodes = picked.map(({ node }) => node);
  const index = names.stable("$index");
  const arm = (value: Code, at: number): Code => {
    // `? (a) : b => c` would read as an arrow with a return type.
    const isOpen = syntax.is(
      nodes[at],
      "ArrowFunction",
      "ConditionalExpression",
      "BinaryExpression",
    );
    const closed = isOpen ? js`(${value})` : value;
    return at < nodes.length - 1 ? js`${index} === ${at} ? ${closed}` : closed;
  };
  for (const node of nodes.slice(1)) rewrites.displace(node);
  rewrites.use(nodes[0]!, (first) => () => {
    const choice = join(
      nodes.map((node, at) => arm(at ? node : first, at)),
      " : ",
    );
    const declarations = scopes.declarationsOf(...nodes);
    return js`(${index}) => ${declarations ? js`{ ${declarations}return ${choice}; }` : choice}`;
  });
}
