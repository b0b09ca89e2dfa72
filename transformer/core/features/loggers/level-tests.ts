/** How a logger is asked whether a level is on. */

export type Level = string | number;
export type Comparison = "<" | "<=" | ">" | ">=";

/** `path` leads from the logger to one of its members. `{Level}` in a name stands for the level. */
export type LevelTest =
  | {
      readonly kind: "property" | "method";
      readonly path: readonly string[];
      readonly takesLevel?: boolean;
      /** The path starts at the logger's class. */
      readonly isStatic?: boolean;
      /** A property that stands beside the test when that is not to be believed. */
      readonly unless?: string;
    }
  | {
      /** The level is on if `level <operator> path` holds. */
      readonly kind: "comparison";
      readonly operator: Comparison;
      readonly path: readonly string[];
      readonly isCall: boolean;
    }
  /** For a logger that has no test which can be trusted. */
  | { readonly kind: "runtime"; readonly helper: "consola" | "nest" | "winston" };

export const TEST_FORMS =
  '"enabled", "isOn()", "isOn(level)", "static isOn(level)" or "level >= this.minLevel"';

const PATH = String.raw`((?:[\w$]|\{Level\})+(?:\.(?:[\w$]|\{Level\})+)*)`;
const MEMBER = new RegExp(String.raw`^(static )?(?:this\.)?${PATH}(\((?:level)?\))?$`);
const COMPARISON = new RegExp(String.raw`^level *([<>]=?) *(?:this\.)?${PATH}(\(\))?$`);

/** Undefined if it has none of the forms. */
export function parseTest(text: unknown): LevelTest | undefined {
  if (typeof text !== "string") return undefined;
  const [, operator, compared, call] = COMPARISON.exec(text) ?? [];
  if (compared) {
    const path = compared.split(".");
    return { kind: "comparison", operator: operator as Comparison, path, isCall: !!call };
  }
  const [, isStatic, path, parameters] = MEMBER.exec(text) ?? [];
  if (!path) return undefined;
  return {
    kind: parameters ? "method" : "property",
    path: path.split("."),
    takesLevel: parameters === "(level)",
    isStatic: !!isStatic,
  };
}

/** The test for one call. In a call of a static method, the logger is the class already. */
export function testFor(test: LevelTest, level: Level, isOnClass: boolean): LevelTest {
  if (test.kind === "runtime") return test;
  const capitalized = String(level).replace(/^./u, (first) => first.toUpperCase());
  const path = test.path.map((name) => name.replace("{Level}", () => capitalized));
  const needsClass = test.kind !== "comparison" && test.isStatic && !isOnClass;
  return { ...test, path: needsClass ? ["constructor", ...path] : path };
}
