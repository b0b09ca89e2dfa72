/** The state of a lazy value that no closure can reach: a flag and a variable, with no allocation. */
import { type Code, js } from "./code.js";
import type { Names } from "./names.js";

export function confinedState(
  names: Names,
  state: string,
  compute: Code,
): { declaration: Code; read: Code } {
  const [ready, value] = [names.stable(`${state}$ready`), names.stable(`${state}$value`)];
  return {
    // The zero is never read. With `undefined` there, V8 would treat a number as any value.
    declaration: `let ${ready} = false, ${value} = 0;`,
    read: js`(${ready} ? ${value} : (${value} = ${compute}, ${ready} = true, ${value}))`,
  };
}
