/** Direct calls, which pass bare thunks, and what stands in for a callee that does not take those. */
import { type Callable, calledBy } from "../calls.js";
import type { Thunk } from "../cell.js";
import { unpack as unpackThunks } from "../direct.js";
import { type Pattern, takesThunks, thunks } from "../marks.js";
import { isFree } from "./marks.js";
import { type Picks, pickThunks } from "./picks.js";

export { thunks as marker };

/** No callee is this one, not even a missing one. It is inherited, as V8 trusts a field that is set just once. */
const UNSEEN = { fn: site };

/** Where `accepts` and `readAt` note what an imported name last stood for. */
export function site(): object {
  return Object.create(UNSEEN);
}

/** Tests an imported callee, and notes it if it passes, so that one comparison will do next time. */
export function accepts(notes: { fn?: unknown }, callee: unknown, pattern: Pattern = "d"): boolean {
  const isDirect = takesThunks(callee, pattern);
  if (isDirect) notes.fn = callee;
  return isDirect;
}

/** The same for a method that is to be called without its receiver. */
export function acceptsFree(notes: { fn?: unknown }, callee: unknown, pattern?: Pattern): boolean {
  return isFree(callee) && accepts(notes, callee, pattern);
}

/** Gives a call that passes no receiver a callee that does get it. */
export function adaptOn(
  receiver: unknown,
  callee: Callable,
  pattern: Pattern = "d",
  count?: number,
): Callable {
  const target = takesThunks(callee, pattern) ? callee : adapt(callee, pattern, count);
  return Function.prototype.bind.call(target, receiver);
}

/** As today's, but the call may pass a picker. */
export function adapt(callee: Callable, pattern: Pattern = "d", count?: number): Callable {
  function adapter(this: unknown, ...direct: unknown[]): unknown {
    const args = unpack(callee, pattern, count, direct);
    return new.target ? Reflect.construct(callee, args) : Reflect.apply(callee, this, args);
  }
  adapter.$call = Function.prototype.call;
  return adapter;
}

/** The same for `callee.call(self, …)`, where `call` may turn out to be a property of its own. */
export function adaptCall(callee: Callable, pattern: Pattern = "d", count?: number): object {
  const method = callee.call as Callable;
  const target = calledBy(callee);
  return {
    call: (self: unknown, ...direct: unknown[]) =>
      Reflect.apply(method, callee, [self, ...unpack(target, pattern, count, direct)]),
  };
}

function unpack(
  callee: unknown,
  pattern: Pattern,
  count: number | undefined,
  direct: unknown[],
): unknown[] {
  const fixed = direct.indexOf(thunks());
  const all = pattern.endsWith("p")
    ? [...direct.slice(0, fixed + 1), ...pickThunks(direct.slice(fixed) as unknown as Picks)]
    : direct;
  return unpackThunks(callee, pattern.replace("p", "r"), count, all);
}

/** Takes the place of `inTurn` for a callee that takes bare thunks. */
export function later(thunk: Thunk): Thunk {
  return thunk;
}

/** The tag that lets a tagged template be made as an ordinary call. */
export function strings(template: TemplateStringsArray): TemplateStringsArray {
  return template;
}

/** `f.call(self, …)` is direct only if that `call` is this one. */
export const call: unknown = /* @__PURE__ */ Reflect.get(Function, "call");
