// The programs of the run-time benchmarks. Each exports `step(i)`, whose results the harness adds up.
const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Real programs use the runtime in many ways, which spoils V8's feedback inside it. So do these. */
export const WARM_UP = `
${range(6)
  .map((n) => `class W${n} { w${n} = ${n}; /** @lazy */ a = this.w${n}; /** @lazy */ b = "${n}"; }`)
  .join("\n")}
function tagged(/** @byName */ a: number, /** @lazy */ b: number): number { return a + b; }
function rest(/** @byName */ ...all: number[]) { for (const one of all) one; return Math.max(...all); }
const callees: (typeof tagged)[] = [tagged, (a, b) => a + b];
for (let i = 0; i < 2000; i++) {
  ${range(6)
    .map((n) => `{ const w = new W${n}(); w.a; w.b; new Proxy(w, {}).a; }`)
    .join("\n")}
  callees[i & 1](i, i);
  [i].map(tagged);
  rest(); rest(i); rest(i, 1); rest(i, 1, 2); rest(i, 1, 2, 3);
  /** @lazy */ const captured = i;
  (() => captured)();
}
export {};`;

const FIELDS = {
  hand: "class C { #x?: number; constructor(readonly i: number) {} get x() { return this.#x ??= this.i * 2; } }",
  lazyval:
    "class C { constructor(readonly i: number) {} /** @lazy */ readonly x: number = this.i * 2; }",
  "lazy-get-decorator":
    'import { LazyGetter } from "lazy-get-decorator";\nclass C { constructor(readonly i: number) {} @LazyGetter() get x() { return this.i * 2; } }',
  "decorator-cache-getter":
    'import { cache } from "decorator-cache-getter";\nclass C { constructor(readonly i: number) {} @cache get x() { return this.i * 2; } }',
  "typescript-memoize":
    'import { Memoize } from "typescript-memoize";\nclass C { constructor(readonly i: number) {} @Memoize() get x() { return this.i * 2; } }',
  "define-lazy-prop":
    'import define from "define-lazy-prop";\nclass C { declare x: number; constructor(readonly i: number) { define(this, "x", () => this.i * 2); } }',
};
const POOL = "const pool = Array.from({ length: 1024 }, (_, i) => new C(i));";
const each = (variants, make) =>
  Object.fromEntries(Object.entries(variants).map(([name, text]) => [name, make(text)]));
const { hand, lazyval } = FIELDS;

const CALLS = {
  hand: { parameter: "m: () => number", read: "m()", argument: "() => i * 2" },
  lazyval: { parameter: "/** @byName */ m: number", read: "m", argument: "i * 2" },
};

function calls(on) {
  const flag = `const flags = [${on}, ${on}];`;
  const declare = ({ parameter, read }, k = "") =>
    `debug(on: boolean, ${parameter}): number { return on ? ${read}${k && ` + ${k}`} : 1; }`;
  const site = (callee, { argument }) =>
    `export const step = (i: number): number => ${callee}(flags[i & 1], ${argument});`;
  return {
    "in one module": each(
      CALLS,
      (form) => `${flag}\nfunction ${declare(form)}\n${site("debug", form)}`,
    ),
    "across modules": each(CALLS, (form) => [
      `import { debug } from "./$other.js";\n${flag}\n${site("debug", form)}`,
      `export function ${declare(form)}`,
    ]),
    "of a method across modules": each(CALLS, (form) => [
      `import { Log } from "./$other.js";\n${flag}\nconst log = new Log();\n${site("log.debug", form)}`,
      `export class Log { ${declare(form)} }`,
    ]),
    "at a megamorphic site": each(CALLS, (form) => [
      `import { logs } from "./$other.js";\n${flag}\n${site("logs[i & 7].debug", form)}`,
      `${range(8)
        .map((k) => `class L${k} { f${k} = 0; ${declare(form, `${k}`)} }`)
        .join("\n")}
       export const logs: { debug(on: boolean, ${form.parameter}): number }[] = [${range(8).map((k) => `new L${k}()`)}];`,
    ]),
  };
}

/** By measure and variant: the main module, or that and the module that it imports. */
export const TIMED = {
  "later read of a lazy field": each(
    { hand, lazyval },
    (text) => `${text}\n${POOL}\nexport const step = (i: number): number => pool[i & 1023].x;`,
  ),
  "construction and first read": each(
    FIELDS,
    (text) =>
      `${text}\n${POOL}\nexport const step = (i: number): number => (pool[i & 1023] = new C(i)).x;`,
  ),
  "construction and first call of a method": each(
    {
      hand: "class C { #x?: number; constructor(readonly i: number) {} x() { return this.#x ??= this.i * 2; } }",
      lazyval:
        "class C { constructor(readonly i: number) {} /** @lazy */ x() { return this.i * 2; } }",
      "typescript-memoize": FIELDS["typescript-memoize"].replace("get x", "x"),
    },
    (text) =>
      `${text}\n${POOL}\nexport const step = (i: number): number => (pool[i & 1023] = new C(i)).x();`,
  ),
  "lazy local": {
    hand: `export function step(i: number): number {
      let ready = false, x = 0;
      return (i & 1 ? (ready ? x : (x = i * 2, ready = true, x)) : 0) + (i & 2 ? (ready ? x : (x = i * 2, ready = true, x)) : 0);
    }`,
    lazyval:
      "export function step(i: number): number {\n/** @lazy */ const x = i * 2;\nreturn (i & 1 ? x : 0) + (i & 2 ? x : 0);\n}",
  },
  ...Object.fromEntries(
    [true, false].flatMap((on) =>
      Object.entries(calls(on)).map(([where, variants]) => [
        `by-name call ${where}, ${on ? "read" : "unread"}`,
        variants,
      ]),
    ),
  ),
  "`lazy()`, made and read twice": each(
    {
      lazyval: ['import { lazy } from "lazyval/runtime";', "lazy", ".value"],
      "lazy-val": ['import { Lazy } from "lazy-val";', "new Lazy<any>", ".value"],
      "lazy-value": ['import lazyValue from "lazy-value";', "lazyValue", "()"],
    },
    ([head, make, read]) => `${head}
      const pool: unknown[] = Array(1024).fill(null);
      ${range(6)
        .map((n) => `for (let i = 0; i < 2000; i++) ${make}(() => i + ${n} as any)${read};`)
        .join("\n")}
      export function step(i: number): number { const x = (pool[i & 1023] = ${make}(() => i * 2 as any)); return (x${read} as any) + (x${read} as any); }`,
  ),
};

/** These export `make(i)`, which returns an object whose fields have all been read. */
export const SIZED = Object.fromEntries(
  [1, 8, 64].map((count) => [
    count,
    each(
      {
        hand: (n) => `#f${n}?: number; get f${n}() { return this.#f${n} ??= this.i; }`,
        lazyval: (n) => `/** @lazy */ f${n}: number = this.i;`,
      },
      (
        field,
      ) => `class C { constructor(readonly i: number) {}\n${range(count).map(field).join("\n")} }
        export function make(i: number) { const c = new C(i); ${range(count)
          .map((n) => `c.f${n};`)
          .join(" ")} return c; }`,
    ),
  ]),
);

export const BUNDLED = `class C { /** @lazy */ x = Math.random(); }
function debug(/** @byName */ m: number) { /** @lazy */ const twice = m * 2; if (Math.random() < 0.5) console.log(twice); }
debug(new C().x);
export {};`;

const HEAVY = ["ajv", "lodash", "winston", "yaml", "zod"];
const command = (tag, names) =>
  `${names.map((name) => `import * as ${name} from ${tag}"${name}";`).join("\n")}
  if (process.argv.includes("--help")) console.log("Usage"); else console.log(${names});
  export {};`;

/** A command-line program with five heavy imports. */
export const COMMANDS = {
  lazy: command("/** @lazy */ ", HEAVY),
  eager: command("", HEAVY),
  bare: command("", []),
};
