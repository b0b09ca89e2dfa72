/** The loggers that are known by name. Each is tested against its package, over generated configurations. */
import type { Level, LevelTest } from "./level-tests.js";
import type { Logger } from "./logger.js";

const named = (...methods: string[]): Record<string, Level> =>
  Object.fromEntries(methods.map((method) => [method, method]));
const USUAL = named("trace", "debug", "info", "warn", "error", "fatal");
const ENABLED: LevelTest = { kind: "property", path: ["enabled"] };

export const PRESETS: Readonly<Record<string, Omit<Logger, "name">>> = {
  pino: {
    from: "pino",
    types: ["BaseLogger"],
    levels: USUAL,
    // The browser build sets `_logEvent` under `transmit`, whose level its test knows nothing of.
    test: { kind: "method", path: ["isLevelEnabled"], takesLevel: true, unless: "_logEvent" },
  },
  "hono-pino": {
    from: "hono-pino",
    types: ["PinoLogger"],
    levels: USUAL,
    test: {
      kind: "method",
      path: ["_logger", "isLevelEnabled"],
      takesLevel: true,
      unless: "_logEvent",
    },
  },
  winston: {
    from: "winston",
    types: ["Logger"],
    levels: named("silly", "debug", "verbose", "http", "info", "warn", "error"),
    test: { kind: "runtime", helper: "winston" },
    // Transports test a record's level after the formats have run, and a format can raise it by this symbol.
    isUndoneBy: (text) =>
      /triple-beam|Symbol\.for\(\s*["'`]level/.test(text) && /\]\s*(?:=(?![=>])|:)/.test(text),
  },
  debug: { from: "debug", types: ["Debugger"], levels: {}, test: ENABLED },
  debuglog: {
    from: "node",
    types: ["DebugLogger", "DebugLoggerFunction"],
    levels: {},
    test: ENABLED,
    madeBy: "util",
  },
  nestjs: {
    from: "@nestjs/common",
    types: ["Logger"],
    levels: named("verbose", "debug", "log", "warn", "error", "fatal"),
    test: { kind: "runtime", helper: "nest" },
  },
  loglevel: {
    from: "loglevel",
    types: ["Logger"],
    levels: { trace: 0, debug: 1, log: 1, info: 2, warn: 3, error: 4 },
    test: { kind: "comparison", operator: ">=", path: ["getLevel"], isCall: true },
  },
  consola: {
    from: "consola",
    types: ["LogFn"],
    levels: { ...USUAL, ...named("verbose", "log", "success", "fail", "ready", "start", "box") },
    test: { kind: "runtime", helper: "consola" },
  },
  bunyan: {
    from: "bunyan",
    types: ["Logger"],
    levels: { trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60 },
    test: { kind: "comparison", operator: ">=", path: ["level"], isCall: true },
  },
  log4js: {
    from: "log4js",
    types: ["Logger"],
    levels: USUAL,
    test: { kind: "method", path: ["isLevelEnabled"], takesLevel: true },
  },
  tslog: {
    from: "tslog",
    types: ["Logger"],
    levels: { silly: 0, trace: 1, debug: 2, info: 3, warn: 4, error: 5, fatal: 6 },
    test: { kind: "comparison", operator: ">=", path: ["settings", "minLevel"], isCall: false },
  },
  logtape: {
    from: "@logtape/logtape",
    types: ["Logger"],
    levels: { ...USUAL, warn: "warning", warning: "warning" },
    test: { kind: "method", path: ["isEnabledFor"], takesLevel: true },
  },
};
