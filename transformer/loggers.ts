/** The `loggers` option: which calls are skipped while their level is off, and how to tell. */
import { UserError } from "./errors.js";

export interface Logger {
  /** The package that declares the logger's type, or the end of the path of a file that does. */
  readonly from: string;
  /** The classes or interfaces that declare its methods. */
  readonly types: readonly string[];
  /** Empty if the logger is itself what is called. */
  readonly methods: readonly string[];
  /** A member of the logger: `name`, `name()` or `name(level)`. `{Level}` in the name stands for the method's. */
  readonly test: string;
  /** For types that every file can see, a word that any file which makes such a logger holds. */
  readonly madeBy?: string;
}

const PRESETS: Readonly<Record<string, Logger>> = {
  pino: {
    from: "pino",
    types: ["BaseLogger"],
    methods: ["trace", "debug", "info", "warn", "error", "fatal"],
    test: "isLevelEnabled(level)",
  },
  winston: {
    from: "winston",
    types: ["Logger"],
    methods: ["silly", "debug", "verbose", "http", "info", "warn", "error"],
    test: "isLevelEnabled(level)",
  },
  debug: { from: "debug", types: ["Debugger"], methods: [], test: "enabled" },
  debuglog: {
    from: "node",
    types: ["DebugLogger", "DebugLoggerFunction"],
    methods: [],
    test: "enabled",
    madeBy: "util",
  },
};

const TEST = /^((?:[\w$]|\{Level\})+)(\((?:level)?\))?$/;

export interface LevelTest {
  readonly member: string;
  /** Undefined for a property. */
  readonly arguments: readonly string[] | undefined;
}

export function testFor({ test }: Logger, method: string): LevelTest {
  const [, name = "", call] = TEST.exec(test)!;
  return {
    member: name.replace("{Level}", method.charAt(0).toUpperCase() + method.slice(1)),
    arguments: call === undefined ? undefined : call === "()" ? [] : [method],
  };
}

export function readLoggers(value: unknown = []): Logger[] {
  const refuse = (cause: string): never => {
    throw UserError.of("badEntry", cause);
  };
  if (!Array.isArray(value)) refuse(`"loggers" is ${JSON.stringify(value)}, not a list`);
  const isNames = (list: unknown): boolean =>
    Array.isArray(list) && list.every((name) => typeof name === "string");
  return (value as unknown[]).map((item) => {
    if (typeof item === "string") {
      return Object.hasOwn(PRESETS, item)
        ? PRESETS[item]!
        : refuse(`"${item}" is not one of the loggers ${Object.keys(PRESETS).join(", ")}`);
    }
    const { from, types, methods = [], test, ...rest } = (item ?? {}) as Logger;
    const isRight =
      typeof from === "string" &&
      isNames(types) &&
      isNames(methods) &&
      TEST.test(test ?? "") &&
      !Object.keys(rest).length;
    const example =
      '{ "from": "src/log.ts", "types": ["Log"], "methods": ["debug"], "test": "isOn(level)" }';
    return isRight
      ? { from, types, methods, test }
      : refuse(`the logger ${JSON.stringify(item)} is not of the form ${example}`);
  });
}
