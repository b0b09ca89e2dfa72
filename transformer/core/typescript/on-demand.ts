import type { Checker } from "./types.js";

/** A checker that is created on first use. A call with an empty list does not create it. */
export function checkerOnDemand(make: () => Checker): Checker {
  return new Proxy({} as Checker, {
    get:
      (_, name: keyof Checker) =>
      (...args: unknown[]): unknown =>
        Array.isArray(args[0]) && !args[0].length
          ? []
          : (make()[name] as (...args: unknown[]) => unknown)(...args),
  });
}
