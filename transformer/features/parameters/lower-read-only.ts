/**
 * Lowers the tagged parameters that are only read, as one would by hand. `given` stands for
 * `m === void 0 || $mode === $thunks ? m : byNameParameter(m)`, the thunk if there is an argument.
 *
 *     @byName m?      =>   const m$given = given;   and a read is   (m$given?.())
 *     @byName m = d   =>   const m$byName = () => { const $value = m$given?.(); return $value === void 0 ? d : $value; };
 *     @lazy m         =>   let m$lazy$ready = false, m$lazy$value = 0;   and a read tests the flag
 *
 * V8 inlines a thunk only while no other can take its place, so an omitted argument gets none.
 */
import type ts from "typescript";
import { labelOf } from "../../compiler/tree.js";
import { type Code, js, quote } from "../../emit/code.js";
import { localState } from "../constants/lower-locals.js";
import type { Lowering } from "../lowering.js";
import type { TaggedFunction } from "./sites.js";

/** The test of whether the arguments are bare thunks. A boolean if that is known. */
export type Bareness = string | boolean;

/** Returns the statements that make the state, or nothing if the parameter needs the general kind. */
export function lowerCheaply(
  lowering: Lowering,
  { onlyRead, confined }: TaggedFunction,
  parameter: ts.ParameterDeclaration,
  isBare: Bareness,
): Code[] | undefined {
  const { syntax, plan, names, readers, scopes } = lowering;
  const { initializer, questionToken } = parameter;
  const isLazy = plan.tags.get(parameter)!.kind === "lazy";
  const isCheap = isLazy
    ? confined.has(parameter)
    : onlyRead.has(parameter) && (initializer ?? questionToken);
  if (!isCheap) return undefined;

  const name = labelOf(syntax, parameter);
  const statements: Code[] = [];
  let thunk = name;
  if (isBare !== true) {
    thunk = names.stable(`${name}$given`);
    const isReady = `${name} === void 0${isBare ? ` || ${isBare}` : ""}`;
    statements.push(
      js`const ${thunk} = ${isReady} ? ${name} : ${lowering.call("byNameParameter", name)};`,
    );
  }
  if (initializer) {
    const [given, value] = [thunk, names.stable("$value")];
    thunk = names.stable(`${name}$byName`);
    const result = js`${value} === void 0 ? ${initializer} : ${value}`;
    statements.push(
      js`const ${thunk} = () => { ${() => scopes.declarationsOf(initializer)}const ${value} = ${given}?.(); return ${result}; };`,
    );
  }
  if (!isLazy) {
    readers.set(parameter, initializer ? `${thunk}()` : `(${thunk}?.())`);
    return statements;
  }
  const { declaration, read } = localState(
    names,
    `${name}$lazy`,
    lowering.call("force", quote(name), thunk),
  );
  readers.set(parameter, read);
  return [...statements, declaration];
}
