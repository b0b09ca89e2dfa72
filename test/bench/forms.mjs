// Every other form of the language beside what one would write by hand. Each declares a thing in one
// module, and uses it from another in an expression of `i` and `on`.
const ONCE = `function once<T>(make: () => T): () => T {
  let ready = false, value: T;
  return () => { if (!ready) { value = make(); ready = true; } return value; };
}`;

function form({ names, on = true, setUp = "", hand, lazyval }) {
  const program = ([other, use]) => [
    `import { ${names} } from "./$other.js";
     const flags = [${on}, ${on}];
     const pool: any[] = Array(1024).fill(null);
     ${setUp}
     export function step(i: number): number { const on = flags[i & 1]; return ${use}; }`,
    other,
  ];
  return { hand: program(hand), lazyval: program(lazyval) };
}

const sum = "const sum = (a: number, b: number, c: number) => a + b + c;";
const rest = (tag, body) => [
  `${sum} export function debug(on: boolean, /** @${tag} */ ...args: [number, number, number]): number { if (!on) return 1; ${body} }`,
  "debug(on, i, i * 2, i * 3)",
];
const restByHand = (body) => [
  `${sum} export function debug(on: boolean, make: () => [number, number, number]): number { if (!on) return 1; const args = make(); ${body} }`,
  "debug(on, () => [i, i * 2, i * 3])",
];
const restForm = (body, on) =>
  form({ names: "debug", on, hand: restByHand(body), lazyval: rest("byName", body) });
const ANY_SUM = "const sum = (a = 0, b = 0, c = 0) => a + b + c;";
const LOOP = "let total = 0; for (const item of args) total += item; return total;";

const DEBUG = {
  hand: "(on: boolean, m: () => number): number { return on ? m() : 1; }",
  lazyval: "(on: boolean, /** @byName */ m: number): number { return on ? m : 1; }",
};
const callForm = (use, setUp) =>
  form({
    names: "debug",
    setUp,
    hand: [`export function debug${DEBUG.hand}`, use("() => i * 2")],
    lazyval: [`export function debug${DEBUG.lazyval}`, use("i * 2")],
  });

/** A call of `callee`, which `declare` makes from the parameters and the result of `debug`. */
const calleeForm = ({ names = "log", setUp, callee = "log.debug", declare }) =>
  form({
    names,
    setUp,
    hand: [declare("(on: boolean, m: () => number)", "on ? m() : 1"), `${callee}(on, () => i * 2)`],
    lazyval: [
      declare("(on: boolean, /** @byName */ m: number)", "on ? m : 1"),
      `${callee}(on, i * 2)`,
    ],
  });
const factory = (parameters, result) =>
  `export const make = () => ({ debug: ${parameters} => ${result} });`;
const EIGHT = {
  names: "make",
  setUp: "const logs = Array.from({ length: 8 }, make);",
  callee: "logs[i & 7].debug",
};
const literal = (hand, lazyval, state = "let x: number | undefined;") =>
  form({
    names: "make",
    hand: [
      `export function make(i: number) { ${state} return { ${hand} }; }`,
      `${made("make(i)")}.x`,
    ],
    lazyval: [`export function make(i: number) { return { ${lazyval} }; }`, `${made("make(i)")}.x`],
  });

const POOL = "const objects = Array.from({ length: 1024 }, (_, i) => new C(i));";
const fieldForm = (hand, lazyval, use = "objects[i & 1023].x") =>
  form({
    names: "C",
    setUp: POOL,
    hand: [`export class C { constructor(readonly i: number) {} ${hand} }`, use],
    lazyval: [`export class C { constructor(readonly i: number) {} ${lazyval} }`, use],
  });
const made = (value) => `(pool[i & 1023] = ${value})`;

const kept = (hand, lazyval, use) =>
  form({
    names: "o",
    hand: [`export const o = ${hand};`, use],
    lazyval: [`export const o = ${lazyval};`, use],
  });
const COSTLY = "JSON.stringify({ i, state: { on, list: [1, 2, 3] } })";
const logger = (make, test, call) =>
  form({
    names: "log",
    setUp: `const byHand = (i: number, on: boolean) => { if (${test}) ${call}(${COSTLY}); return i; };
      const written = (i: number, on: boolean) => { ${call}(${COSTLY}); return i; };`,
    hand: [make, "byHand(i, on)"],
    lazyval: [make, "written(i, on)"],
  });
const imports = (tag) => [
  `import { sum } from ${tag}"./$other.js"; export const step = (i: number): number => sum(i, 1);`,
  "export const sum = (a: number, b: number) => a + b;",
];

export const FORMS = {
  "later call of a lazy function": form({
    names: "db",
    hand: [
      "let kept: number[] | undefined; export function db() { return (kept ??= [1, 2]); }",
      "db()[i & 1]",
    ],
    lazyval: ["/** @lazy */ export function db() { return [1, 2]; }", "db()[i & 1]"],
  }),
  "later call of a lazy method": fieldForm(
    "#x?: number; x() { return (this.#x ??= this.i * 2); }",
    "/** @lazy */ x() { return this.i * 2; }",
    "objects[i & 1023].x()",
  ),
  "later call of a lazy `#private` method": fieldForm(
    "#v?: number; #x() { return (this.#v ??= this.i * 2); } x() { return this.#x(); }",
    "/** @lazy */ #x() { return this.i * 2; } x() { return this.#x(); }",
    "objects[i & 1023].x()",
  ),
  "later call of a lazy static method": kept(
    "class C { static #x?: number[]; static x() { return (C.#x ??= [1, 2]); } }",
    "class { /** @lazy */ static x() { return [1, 2]; } }",
    "o.x()[i & 1]",
  ),
  "later call of a literal's lazy method": kept(
    "{ v: undefined as number[] | undefined, x() { return (this.v ??= [1, 2]); } }",
    "{ /** @lazy */ x() { return [1, 2]; } }",
    "o.x()[i & 1]",
  ),
  "later read of a lazy import": { hand: imports(""), lazyval: imports("/** @lazy */ ") },
  "pino call, level off": logger(
    'import { pino } from "pino"; export const log = pino();',
    'log.isLevelEnabled("debug")',
    "log.debug",
  ),
  "winston call, level off": logger(
    'import winston from "winston"; export const log = winston.createLogger({ transports: [new winston.transports.Console()] });',
    'log.isLevelEnabled("debug")',
    "log.debug",
  ),
  "debug call, level off": logger(
    'import debug from "debug"; export const log = debug("off");',
    "log.enabled",
    "log",
  ),
  "debuglog call, level off": logger(
    'import { debuglog } from "node:util"; export const log = debuglog("off");',
    "log.enabled",
    "log",
  ),
  "`@byName` rest of three, unread": restForm("return sum(...args);", false),
  "`@byName` rest of three, spread": restForm("return sum(...args);", true),
  "`@byName` rest of one, two and three, spread": form({
    names: "debug",
    hand: [
      `${ANY_SUM} export function debug(on: boolean, make: () => number[]): number { return on ? sum(...make()) : 1; }`,
      "debug(on, () => [i]) + debug(on, () => [i, i * 2]) + debug(on, () => [i, i * 2, i * 3])",
    ],
    lazyval: [
      `${ANY_SUM} export function debug(on: boolean, /** @byName */ ...args: number[]): number { return on ? sum(...args) : 1; }`,
      "debug(on, i) + debug(on, i, i * 2) + debug(on, i, i * 2, i * 3)",
    ],
  }),
  "`@byName` rest of three, indexed": restForm(
    "return args[0] + args[1] + args[2] + args.length;",
    true,
  ),
  "`@byName` rest of three, in `for…of`": restForm(LOOP, true),
  "`@lazy` rest of three, read twice": form({
    names: "debug",
    hand: [
      `${ONCE} export function debug(on: boolean, ...thunks: (() => number)[]): number { const args = thunks.map(once); return args[0]() + args[1]() + args[1](); }`,
      "debug(on, () => i, () => i * 2, () => i * 3)",
    ],
    lazyval: rest("lazy", "return args[0] + args[1] + args[1];"),
  }),
  "`@lazy` parameter, read twice": form({
    names: "twice",
    hand: [
      "export function twice(m: () => number): number { let ready = false, x = 0; return (ready ? x : (x = m(), ready = true, x)) + (ready ? x : (x = m(), ready = true, x)); }",
      "twice(() => i * 2)",
    ],
    lazyval: [
      "export function twice(/** @lazy */ m: number): number { return m + m; }",
      "twice(i * 2)",
    ],
  }),
  "`@lazy` parameter that a closure keeps": form({
    names: "keep",
    hand: [
      `${ONCE} export function keep(m: () => number) { const x = once(m); return () => x() + x(); }`,
      `${made("keep(() => i * 2)")}()`,
    ],
    lazyval: [
      "export function keep(/** @lazy */ m: number) { return () => m + m; }",
      `${made("keep(i * 2)")}()`,
    ],
  }),
  "`@lazy` parameter property, made and read": form({
    names: "Stream",
    hand: [
      "export class Stream { #make?: () => number; #tail = 0; constructor(readonly head: number, make: () => number) { this.#make = make; } get tail() { if (this.#make) { this.#tail = this.#make(); this.#make = undefined; } return this.#tail; } }",
      `${made("new Stream(i, () => i * 2)")}.tail`,
    ],
    lazyval: [
      "export class Stream { constructor(readonly head: number, /** @lazy */ readonly tail: number) {} }",
      `${made("new Stream(i, i * 2)")}.tail`,
    ],
  }),
  "optional `@byName` parameter, omitted and given": form({
    names: "debug",
    hand: [
      "export function debug(n: number, m?: () => number): number { return n + (m?.() ?? 0); }",
      "debug(i) + debug(i, () => i * 2)",
    ],
    lazyval: [
      "export function debug(n: number, /** @byName */ m?: number): number { return n + (m ?? 0); }",
      "debug(i) + debug(i, i * 2)",
    ],
  }),
  "`@byName` parameter with a default, omitted and given": form({
    names: "debug",
    hand: [
      "export function debug(n: number, m: () => number = () => n + 1): number { return m(); }",
      "debug(i) + debug(i, () => i * 2)",
    ],
    lazyval: [
      "export function debug(n: number, /** @byName */ m: number = n + 1): number { return m; }",
      "debug(i) + debug(i, i * 2)",
    ],
  }),
  "`@byName` parameter, passed on": form({
    names: "outer",
    hand: [
      `export function debug${DEBUG.hand} export function outer(on: boolean, m: () => number) { return debug(on, m); }`,
      "outer(on, () => i * 2)",
    ],
    lazyval: [
      `export function debug${DEBUG.lazyval} export function outer(on: boolean, /** @byName */ m: number) { return debug(on, m); }`,
      "outer(on, i * 2)",
    ],
  }),
  "by-name argument before one with an effect": form({
    names: "debug",
    hand: [
      "export function debug(m: () => number, n: number) { return m() + n; }",
      "debug(() => i * 2, Math.abs(i))",
    ],
    lazyval: [
      "export function debug(/** @byName */ m: number, n: number) { return m + n; }",
      "debug(i * 2, Math.abs(i))",
    ],
  }),
  "by-name call through `?.`": callForm(
    (argument) => `logs[i & 1]?.debug(on, ${argument}) ?? 0`,
    "class Log { declare debug: typeof debug; } Log.prototype.debug = debug; const logs = [new Log(), new Log()];",
  ),
  "by-name call of an own property of a changing receiver": callForm(
    (argument) => `logs[i & 1].debug(on, ${argument})`,
    "const logs = [{ debug }, { debug }];",
  ),
  "by-name call through a namespace import": callForm(
    (argument) => `log.debug(on, ${argument})`,
    'import * as log from "./$other.js";',
  ),
  "by-name call of a static method": calleeForm({
    declare: (parameters, result) =>
      `export class log { static debug${parameters} { return ${result}; } }`,
  }),
  "by-name call of a literal's method": calleeForm({
    declare: (parameters, result) =>
      `export const log = { debug${parameters} { return ${result}; } };`,
  }),
  "by-name call of an imported object's method": calleeForm({
    declare: (parameters, result) =>
      `class Log { debug${parameters} { return ${result}; } } export const log = new Log();`,
  }),
  "by-name call of an arrow function in a field": calleeForm({
    declare: (parameters, result) =>
      `class Log { debug = ${parameters} => ${result}; } export const log = new Log();`,
  }),
  "by-name call of eight closures at one site": calleeForm({ ...EIGHT, declare: factory }),
  "by-name call of a closure that is made for it and kept": calleeForm({
    names: "make",
    callee: `${made("make()")}.debug`,
    declare: factory,
  }),
  "by-name call through `.call`": callForm((argument) => `debug.call(undefined, on, ${argument})`),
  "by-name call of a bound function": callForm(
    (argument) => `bound(on, ${argument})`,
    "const bound = debug.bind(undefined);",
  ),
  "by-name substitution in a template": form({
    names: "tag",
    hand: [
      "export function tag(text: TemplateStringsArray, m: () => number) { return text.length + m(); }",
      "tag`a${() => i * 2}`",
    ],
    lazyval: [
      "export function tag(text: TemplateStringsArray, /** @byName */ m: number) { return text.length + m; }",
      "tag`a${i * 2}`",
    ],
  }),
  "by-name argument of `new`": form({
    names: "C",
    hand: [
      "export class C { x: number; constructor(m: () => number) { this.x = m(); } }",
      `${made("new C(() => i * 2)")}.x`,
    ],
    lazyval: [
      "export class C { x: number; constructor(/** @byName */ m: number) { this.x = m; } }",
      `${made("new C(i * 2)")}.x`,
    ],
  }),
  "by-name argument of `super`": form({
    names: "C",
    hand: [
      "export class B { x: number; constructor(m: () => number) { this.x = m(); } } export class C extends B { constructor(i: number) { super(() => i * 2); } }",
      `${made("new C(i)")}.x`,
    ],
    lazyval: [
      "export class B { x: number; constructor(/** @byName */ m: number) { this.x = m; } } export class C extends B { constructor(i: number) { super(i * 2); } }",
      `${made("new C(i)")}.x`,
    ],
  }),
  "later read of a module's `@lazy` constant": form({
    names: "get",
    hand: [
      "let kept: number | undefined; export const get = () => (kept ??= Math.abs(3));",
      "get()",
    ],
    lazyval: ["/** @lazy */ const kept = Math.abs(3); export const get = () => kept;", "get()"],
  }),
  "later read of an imported `@lazy` constant": form({
    names: "config",
    hand: [
      "let kept: number | undefined; export const config = () => (kept ??= Math.abs(3));",
      "config()",
    ],
    lazyval: ["/** @lazy */ export const config = Math.abs(3);", "config"],
  }),
  "read of an imported `@byName` constant": form({
    names: "next",
    hand: ["let n = 0; export const next = () => ++n & 7;", "next()"],
    lazyval: ["let n = 0; /** @byName */ export const next = ++n & 7;", "next"],
  }),
  "later read of a namespace's `@lazy` constant": form({
    names: "N",
    hand: [
      "export namespace N { let kept: number | undefined; export const x = () => (kept ??= Math.abs(3)); }",
      "N.x()",
    ],
    lazyval: ["export namespace N { /** @lazy */ export const x = Math.abs(3); }", "N.x"],
  }),
  "`@lazy` local that a closure keeps": form({
    names: "keep",
    hand: [
      "export function keep(i: number) { let ready = false, x = 0; return () => (ready ? x : (x = i * 2, ready = true, x)); }",
      `${made("keep(i)")}()`,
    ],
    lazyval: [
      "export function keep(i: number) { /** @lazy */ const x = i * 2; return () => x; }",
      `${made("keep(i)")}()`,
    ],
  }),
  "`@lazy` pattern, made and read": form({
    names: "run",
    hand: [
      "export function run(i: number) { let pair: { a: number; b: number } | undefined; const get = () => (pair ??= { a: i, b: i * 2 }); return get().a + get().b; }",
      "run(i)",
    ],
    lazyval: [
      "export function run(i: number) { /** @lazy */ const { a, b } = { a: i, b: i * 2 }; return a + b; }",
      "run(i)",
    ],
  }),
  "`@byName` local": form({
    names: "run",
    hand: [
      "export function run(i: number) { const x = () => i++ * 2; return x() + x(); }",
      "run(i)",
    ],
    lazyval: [
      "export function run(i: number) { /** @byName */ const x = i++ * 2; return x + x; }",
      "run(i)",
    ],
  }),
  "literal with a `@lazy` property, made and read": literal(
    "i, get x() { return (x ??= i * 2); }",
    "i, /** @lazy */ x: i * 2",
  ),
  "literal with a `@byName` property, made and read": literal(
    "i, get x() { return i * 2; }",
    "i, /** @byName */ x: i * 2",
    "",
  ),
  "literal with a `@lazy` getter, made and read": literal(
    "i, get x() { return (x ??= this.i * 2); }",
    "i, /** @lazy */ get x() { return this.i * 2; }",
  ),
  "later read of a literal's `@lazy` getter": kept(
    "{ v: undefined as number[] | undefined, get x() { return (this.v ??= [1, 2]); } }",
    "{ /** @lazy */ get x() { return [1, 2]; } }",
    "o.x[i & 1]",
  ),
  "later read of a literal's `@lazy` property": kept(
    "{ v: undefined as number[] | undefined, get x() { return (this.v ??= [1, 2]); } }",
    "{ /** @lazy */ x: [1, 2] }",
    "o.x[i & 1]",
  ),
  "later read of a `@lazy` getter": fieldForm(
    "#x?: number; get x() { return (this.#x ??= this.i * 2); }",
    "/** @lazy */ get x() { return this.i * 2; }",
  ),
  "later read of a `@lazy` `#private` field": fieldForm(
    "#kept?: number; get #x() { return (this.#kept ??= this.i * 2); } read() { return this.#x; }",
    "/** @lazy */ #x = this.i * 2; read() { return this.#x; }",
    "objects[i & 1023].read()",
  ),
  "later read of a `@lazy` static": fieldForm(
    "static #x?: number; static get x() { return (C.#x ??= Math.abs(3)); }",
    "/** @lazy */ static x = Math.abs(3);",
    "C.x",
  ),
  "read of a `@byName` field": fieldForm(
    "get x() { return this.i * 2; }",
    "/** @byName */ x = this.i * 2;",
  ),
  "later read of a `@lazy(retry)` field": fieldForm(
    "#x?: Promise<number>; get x() { return (this.#x ??= Promise.resolve(this.i).catch((error) => { this.#x = undefined; throw error; })); }",
    "/** @lazy(retry) */ x = Promise.resolve(this.i);",
    "objects[i & 1023].x ? 1 : 0",
  ),
  "later read of a `@lazy(weak)` field": fieldForm(
    "#x?: WeakRef<{ i: number }>; get x() { let x = this.#x?.deref(); if (!x) this.#x = new WeakRef((x = { i: this.i })); return x; }",
    "/** @lazy(weak) */ x = { i: this.i };",
    "objects[i & 1023].x.i",
  ),
};
