// Generated programs against the reference interpreter. PROGRAMS and SEED choose how many, and which.
import fc from "fast-check";
import { expect, test } from "vitest";
import { build, observe, sample } from "../generated/batch.mjs";
import { choices } from "../generated/generate.mjs";
import { toTypeScript } from "../generated/typescript.mjs";
import { ROUTES } from "../support/compile.mjs";
import { inTurn } from "../support/slow.mjs";

const BATCH = 200;
const OPTIONS = [
  {},
  { target: "es2015", module: "commonjs" },
  { target: "es2022", useDefineForClassFields: false, proxySafe: false },
];
const first = Number(process.env.SEED ?? 1);
const seeds = Array.from(
  { length: Math.ceil(Number(process.env.PROGRAMS ?? 600) / BATCH) },
  (_, index) => first + index,
);

function shrink({ numbers }, route, options) {
  const holds = (smaller) => {
    const built = build(smaller);
    return built.trace === undefined || observe([built], route, options)[0] === built.trace;
  };
  const result = fc.check(fc.property(choices, holds), {
    examples: [[numbers]],
    numRuns: 1,
    interruptAfterTimeLimit: 30_000,
  });
  return build(result.counterexample?.[0] ?? numbers);
}

for (const seed of seeds) {
  for (const [column, route] of ROUTES.entries()) {
    const title = `programs of seed ${seed} print what the interpreter does, on ${route.name}`;
    // Shifted after each three seeds, so that each route meets each set of options.
    test(title, inTurn(seed + Math.floor((seed - 1) / 3), column, 3), () => compare(seed, route));
  }
}

function compare(seed, route) {
  const options = OPTIONS[seed % OPTIONS.length];
  // Node's `import()` of a computed path runs the getters of CommonJS, which is an error.
  const cases = sample(seed, BATCH).filter(
    ({ program }) => options.module !== "commonjs" || program.library?.loader !== "computed",
  );
  const traces = observe(cases, route, options);
  const failing = cases.find(({ trace }, index) => traces[index] !== trace);
  const smallest = failing && shrink(failing, route, options);
  if (smallest) {
    expect(
      observe([smallest], route, options)[0],
      `${route.name}:\n${toTypeScript(smallest.program)}`,
    ).toBe(smallest.trace);
  }
  expect(traces).toEqual(cases.map(({ trace }) => trace));
}

test("the generator reaches every construct", () => {
  const cases = sample(1, 5 * BATCH);
  const text = cases.map(({ program }) => toTypeScript(program)).join("");
  for (const construct of [
    "super.",
    "super(",
    "?.(",
    ".call(",
    ".bind(",
    "extends mixed(",
    ".apply(",
    "`${",
    "...(",
    "switch",
    "reset(",
    "Object.freeze",
    "get m",
    "case (",
    "as number[]) show(",
    "maybe(",
    "stub(",
    "new Proxy(",
    "import(",
    "total(...",
    "@lazy(",
    "@lazy */ function",
    "from /** @lazy",
    "log.debug(",
  ]) {
    expect(text).toContain(construct);
  }
  expect(cases.map(({ trace }) => trace).join("")).toContain("! cycle");
});
