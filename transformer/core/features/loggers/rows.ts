/** Reads the `loggers` option, and says what is wrong with it. */
import { UserError } from "../../diagnostics/problems.js";
import { parseTest, TEST_FORMS } from "./level-tests.js";
import type { Logger } from "./logger.js";
import { PRESETS } from "./presets.js";

const KEYS = ["from", "types", "methods", "test", "like"];

export function readLoggers(value: unknown = []): Logger[] {
  if (!Array.isArray(value)) refuse(`"loggers" is ${JSON.stringify(value)}, not a list`);
  return value.map((item: unknown) => (typeof item === "string" ? preset(item) : readRow(item)));
}

function refuse(cause: string): never {
  throw UserError.of("badEntry", cause);
}

function preset(name: unknown): Logger {
  if (typeof name === "string" && Object.hasOwn(PRESETS, name)) return { ...PRESETS[name]!, name };
  refuse(`${JSON.stringify(name)} is not one of the loggers ${Object.keys(PRESETS).join(", ")}`);
}

function readRow(item: unknown): Logger {
  const where = `in the logger ${JSON.stringify(item)}`;
  if (!isRecord(item)) refuse(`the logger ${JSON.stringify(item)} is neither a name nor an object`);
  const unknown = Object.keys(item).find((key) => !KEYS.includes(key));
  if (unknown) refuse(`${where}, "${unknown}" is not one of the keys ${KEYS.join(", ")}`);
  function wrong(key: string, wanted: string): never {
    refuse(`${where}, "${key}" must be ${wanted}`);
  }

  const { from, types, methods } = item;
  if (typeof from !== "string") wrong("from", "the name of a package or the path of a file");
  if (!isNames(types)) wrong("types", "a list of names");
  const like = item.like === undefined ? undefined : preset(item.like);
  const test = item.test === undefined ? like?.test : parseTest(item.test);
  if (!test) wrong("test", `of a form such as ${TEST_FORMS}`);
  const levels = methods === undefined ? (like?.levels ?? {}) : readLevels(methods, like);
  if (!levels) wrong("methods", "a list of names, or an object that gives each name its level");
  const numbers = Object.values(levels).map((level) => typeof level === "number");
  if (test.kind === "comparison" && (!numbers.length || numbers.includes(false))) {
    wrong("methods", 'an object such as { "debug": 20 }, because "test" compares numbers');
  }
  const testFrom = item.test === undefined ? "like" : "test";
  return {
    testFrom,
    name: types.join(", "),
    from,
    types,
    levels,
    test,
    isUndoneBy: like?.isUndoneBy,
  };
}

function readLevels(methods: unknown, like: Logger | undefined): Logger["levels"] | undefined {
  if (isNames(methods)) {
    const known = new Map(Object.entries(like?.levels ?? {}));
    return Object.fromEntries(methods.map((name) => [name, known.get(name) ?? name]));
  }
  const isLevel = (level: unknown): boolean => ["string", "number"].includes(typeof level);
  return isRecord(methods) && Object.values(methods).every(isLevel)
    ? (methods as Logger["levels"])
    : undefined;
}

function isNames(list: unknown): list is string[] {
  return Array.isArray(list) && list.every((name) => typeof name === "string");
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
