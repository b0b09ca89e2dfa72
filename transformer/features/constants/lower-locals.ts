/**
 * Keeps a lazy local in variables, as one would by hand. `…` catches cycles.
 *
 *     @lazy const n = count();   =>   const n$lazy = () => { … return count(); … };
 *                                     let n$lazy$ready = false, n$lazy$value = 0;
 *     n                          =>   (n$lazy$ready ? n$lazy$value : (n$lazy$value = n$lazy(), n$lazy$ready = true, n$lazy$value))
 *
 * The function takes what it can of its variables as arguments.
 * If the only read is in a closure, the function is written there, so that the closure need not keep it.
 */
import { type Code, js } from "../../emit/code.js";
import type { Names } from "../../emit/names.js";
import type { Lowering } from "../lowering.js";
import type { Constant } from "./sites.js";

export function localState(
  names: Names,
  state: string,
  compute: Code,
): { declaration: Code; read: Code } {
  const [ready, value] = [names.stable(`${state}$ready`), valueName(names, state)];
  return {
    // With `undefined` in place of the zero, V8 would treat a number as any value.
    declaration: `let ${ready} = false, ${value} = 0;`,
    read: js`(${ready} ? ${value} : (${value} = ${compute}, ${ready} = true, ${value}))`,
  };
}

/** `body` is a block that returns the value. */
export function declareLocal(
  lowering: Lowering,
  { declaration: node, local: kind, passed }: Constant,
  label: string,
  body: Code,
): Code {
  const state = lowering.states.get(node)!;
  const list = `(${passed.join(", ")})`;
  const compute = js`${list} => ${guarded(lowering, kind === "confined", state, label, body)}`;
  const call = kind === "moved" ? js`(${compute})${list}` : state + list;
  const { declaration, read } = localState(lowering.names, state, call);
  lowering.readers.set(node, read);
  return kind === "moved" ? declaration : js`const ${state} = ${compute};\n${declaration}`;
}

function guarded(
  lowering: Lowering,
  isConfined: boolean,
  state: string,
  label: string,
  body: Code,
): Code {
  const { names } = lowering;
  const error = names.stable("$error");
  if (isConfined) {
    // It cannot start a cycle, but it can be a link in the cycle of another value.
    return js`{ try ${body} catch (${error}) { throw ${lowering.call("unwind", error, label)}; } }`;
  }
  // Until the value is there, its variable says that this is running. A cycle leaves an object in it,
  // by which the error knows where it began.
  const [value, owner] = [valueName(names, state), names.stable("$owner")];
  const enter = js`if (${value}) throw ${lowering.call("cycle", label, `${value} = {}`)}; ${value} = 1;`;
  const fail = js`const ${owner} = ${value}; ${value} = 0; throw ${lowering.call("unwind", error, label, owner)};`;
  return js`{ ${enter} try ${body} catch (${error}) { ${fail} } }`;
}

function valueName(names: Names, state: string): string {
  return names.stable(`${state}$value`);
}
