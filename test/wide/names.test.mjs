// Following names must give the plans that asking about everything gives, and must not need the checker.
import { describe, expect, test } from "vitest";
import { sample } from "../generated/batch.mjs";
import { PRELUDE, toFiles } from "../generated/typescript.mjs";
import { compareNames } from "../support/binder.mjs";
import { projectOf } from "../support/compile.mjs";
import { FIXTURES } from "../support/fixtures.mjs";
import { planBothWays } from "../support/oracle.mjs";

const LIBRARY = `export function debug(/** @byName */ message: unknown): void {}
export class Stream { constructor(/** @lazy */ tail: unknown) {} static of() { return 1; } }
/** @lazy */ export const level = 1;
export const plain = 1;`;

/** Each is `middle.ts`, and what `main.ts` does with its `thing`. */
const WAYS_THROUGH = [
  ['export { debug as thing } from "./library.js";', "thing(1)"],
  ['import { debug } from "./library.js"; export { debug as thing };', "thing(1)"],
  ['export * as thing from "./library.js";', "thing.debug(thing.level), new thing.Stream(1)"],
  ['export { Stream as thing } from "./library.js";', "new thing(1), thing.of()"],
  [
    'import { level } from "./library.js"; export default level; export { level as thing };',
    "thing",
  ],
];
const ESCAPES = [
  ['import { debug } from "./library.js"; export const thing = debug;', "thing(1)"],
  [
    'import { debug } from "./library.js"; export const thing = { write: debug };',
    "thing.write(1)",
  ],
  ['import { debug } from "./library.js"; export const thing = debug.bind(undefined);', "thing(1)"],
  [
    'import type { debug } from "./library.js"; export declare const thing: typeof debug;',
    "thing(1)",
  ],
  ['export declare const thing: typeof import("./library.js");', "thing.debug(thing.level)"],
  ['import * as all from "./library.js"; export const thing = all["debug" as const];', "thing(1)"],
  ['import * as all from "./library.js"; export const { debug: thing } = all;', "thing(1)"],
  [
    'export const thing = () => import("./library.js");',
    "thing().then((all) => all.debug(all.level))",
  ],
  ['import { Stream } from "./library.js"; export class thing extends Stream {}', "new thing(1)"],
  ['import * as all from "./library.js"; export import thing = all.debug;', "thing(1)"],
  [
    'import { debug } from "./library.js"; export const thing = 1; declare global { var say: typeof debug }',
    "say(thing)",
  ],
  [
    'import { debug } from "./library.js"; export const thing = [debug]; declare module "./library.js" { interface Other {} }',
    "thing[0](1)",
  ],
  [
    "export class thing { constructor(/** @lazy */ x: unknown) {} static self() { return this; } }",
    "new (thing.self())(1)",
  ],
];
const LOGGER = `export const log = { debug(/** @byName */ message: unknown) {}, info(/** @byName */ message: unknown) {} };
export type Log = typeof log;
export declare const which: keyof Log;`;
const FROM = 'import { log, type Log, which } from "./logger.js";';
const METHODS = [
  [`${FROM} export const thing = { log };`, "thing.log.debug(1)"],
  [`${FROM} export const thing = { log, which };`, "thing.log[thing.which](1)"],
  ...[
    "const write = thing.log[thing.which]; write(1)",
    "thing.log[thing.which].call(thing.log, 1)",
    "const { [thing.which]: write } = thing.log; write(1)",
    "Object.values(thing.log).forEach((write) => write(1))",
  ].map((use) => [`${FROM} export const thing = { log, which };`, use]),
  [
    `${FROM} export const thing = { log };`,
    "const first = <T,>(o: T) => undefined as T[keyof T]; first(thing.log)(1)",
  ],
  [
    `${FROM} export declare const thing: { [K in keyof Log as \`on\${K}\`]: Log[K] };`,
    "thing.ondebug(1)",
  ],
  [`${FROM} export const thing = log.debug;`, "thing(1)"],
  [`${FROM} export const { info: thing } = log;`, "thing(1)"],
  [`${FROM} export const thing = log[which];`, "thing(1)"],
  [`${FROM} export declare const thing: Log[keyof Log];`, "thing(1)"],
  [`${FROM} export const thing = Object.values(log);`, "thing.forEach((write) => write(1))"],
  [
    `${FROM} const pick = <T,>(from: T, key: keyof T) => from[key]; export const thing = pick(log, which);`,
    "thing(1)",
  ],
  [`${FROM} let taken; ({ debug: taken } = log); export const thing = taken;`, "thing(1)"],
  [`${FROM} export const thing = Object.getOwnPropertyDescriptors(log).debug.value!;`, "thing(1)"],
  [`${FROM} export declare const thing: Log extends { debug: infer F } ? F : never;`, "thing(1)"],
  [`${FROM} type Any<T> = T[keyof T]; export declare const thing: Any<typeof log>;`, "thing(1)"],
  [
    `${FROM} declare const any: <F>(all: Record<string, F>) => F; export const thing = any({ ...log });`,
    "thing(1)",
  ],
  [`${FROM} export const thing = (Date.now() ? log : { debug(m: unknown) {} }).debug;`, "thing(1)"],
];
const TYPE = "(/** @byName */ message: number) => void";
/** Wherever a function type can be written, with a function that does not agree where one fits. */
const FUNCTION_TYPES = [
  [`export const thing: ${TYPE} = Date.now() ? (a) => {} : (b) => {};`, "thing"],
  [`export let thing: ${TYPE} = (a) => {};`, "thing"],
  [`export function thing(): ${TYPE} { return (a) => {}; }`, "thing()"],
  [`export const thing = (): ${TYPE} => (a) => {};`, "thing()"],
  [`export declare function thing<F extends ${TYPE}>(): F;`, "thing()"],
  [`export class thing { make(): ${TYPE} { return (a) => {}; } }`, "new thing().make()"],
  [`export class thing { get got(): ${TYPE} { return (a) => {}; } }`, "new thing().got"],
  [
    `export class thing { held: ${TYPE} = Date.now() ? (a) => {} : (b) => {}; }`,
    "new thing().held",
  ],
  [`export class thing { constructor(public given: ${TYPE} = (a) => {}) {} }`, "new thing().given"],
  [`export declare const thing: { make(): ${TYPE} };`, "thing.make()"],
  [`export declare const thing: { [name: string]: ${TYPE} };`, "thing.any"],
  [`export declare const thing: (${TYPE})[];`, "thing[0]"],
  [`export const { thing }: { thing: ${TYPE} } = { thing: (a) => {} };`, "thing"],
].map(([middle, callee]) => [middle, `${callee}(1)`]);

/** One project, in which no case can see another. */
function planCases(cases, version) {
  const sources = cases.flatMap(([middle, use], index) => [
    [`${index}/library.ts`, LIBRARY],
    ...(middle.includes("logger") ? [[`${index}/logger.ts`, LOGGER]] : []),
    [`${index}/middle.ts`, middle],
    [`${index}/main.ts`, `import { thing } from "./middle.js";\n${use};`],
  ]);
  const plans = planBothWays(projectOf(Object.fromEntries(sources)), version);
  expect(plans.byNames).toEqual(plans.oracle);
  expect(cases.filter((_, index) => !plans.oracle[`${index}/main.ts`])).toEqual([]);
  return plans;
}

describe.each([6, 7])("on TypeScript %s", (version) => {
  test("a function that is only called, and a constant, need no checker", () => {
    expect(planCases(WAYS_THROUGH, version).typed).toEqual([]);
  });

  test("an escape is followed", () => {
    const isGlobal = ([middle]) => middle.includes("global");
    planCases(
      ESCAPES.filter((one) => !isGlobal(one)),
      version,
    );
    planCases(ESCAPES.filter(isGlobal), version);
  });

  test("a function type is followed wherever it is written", () => {
    planCases(FUNCTION_TYPES, version);
  });

  test("a spread needs the checker only in a file that can see a tagged field", () => {
    const { byNames, oracle, typed } = planBothWays(
      projectOf({
        "order.ts": "export class Order { /** @lazy */ total = 1; }",
        "apart.ts": "export const copy = { ...console };",
        "named.ts": 'import { Order } from "./order.js"; export const copy = { ...new Order() };',
        "loaded.ts": 'export const copy = { ...new (await import("./order.js")).Order() };',
      }),
      version,
    );
    expect(byNames).toEqual(oracle);
    expect(typed).toEqual(["loaded.ts", "named.ts"]);
  });

  test("a method is followed off its object", () => void planCases(METHODS, version));
});

// Each alone, since one fixture's global declaration would have all the others asked about.
test.each(FIXTURES)("$name is planned alike", ({ sources, options }) => {
  const { byNames, oracle } = planBothWays(projectOf(sources, options));
  expect(byNames).toEqual(oracle);
});

test.each(FIXTURES.filter(({ trace }) => trace))(
  "the names of $name are resolved as TypeScript resolves them",
  ({ sources, options }) => {
    const { names, differences } = compareNames(projectOf(sources, options));
    expect(differences).toEqual([]);
    expect(names).toBeGreaterThan(0);
  },
);

test("generated programs are planned alike", () => {
  const cases = sample(
    Number(process.env.SEED ?? 1),
    Math.min(Number(process.env.PROGRAMS ?? 200), 2000),
  );
  const files = cases.flatMap(({ program }, index) =>
    Object.entries(toFiles(`p${index}`, program)),
  );
  const { byNames, oracle, typed } = planBothWays(
    projectOf({ ...Object.fromEntries(files), "prelude.ts": PRELUDE }),
  );
  expect(byNames).toEqual(oracle);
  expect(typed.length).toBeLessThan(Object.keys(oracle).length);
});
