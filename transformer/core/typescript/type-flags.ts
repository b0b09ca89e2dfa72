import type { TypeClass } from "./types.js";

type Flag =
  | "Object"
  | "Undefined"
  | "Void"
  | "Null"
  | "StringLike"
  | "NumberLike"
  | "BigIntLike"
  | "BooleanLike";

/** The two compilers name their flags alike, and number them differently. */
export function classOf(flags: number, all: Readonly<Record<Flag, number>>): TypeClass {
  if (flags & all.Object) return "object";
  if (flags & (all.Undefined | all.Void | all.Null)) return "nullish";
  return flags & (all.StringLike | all.NumberLike | all.BigIntLike | all.BooleanLike)
    ? "primitive"
    : "other";
}
