import { rmSync } from "node:fs";
import fc from "fast-check";
import { compile, projectOf, run } from "../support/compile.mjs";
import { choices, generate } from "./generate.mjs";
import { interpret } from "./interpret.mjs";
import { PRELUDE, toFiles } from "./typescript.mjs";

const LOGGER = { from: "prelude.ts", types: ["Log"], methods: ["debug"], test: "enabled" };

export function build(numbers, options) {
  const program = generate(numbers, options);
  return { numbers, program, trace: interpret(program) };
}

/** Exactly `count` programs that print a few lines and end soon. */
export function sample(seed, count, options) {
  const found = [];
  for (let round = 0; found.length < count; round++) {
    const built = fc
      .sample(choices, { seed: seed * 1000 + round, numRuns: count, unbiased: true })
      .map((numbers) => build(numbers, options));
    found.push(...built.filter(({ trace }) => trace?.split("\n").length > 5));
  }
  return found.slice(0, count);
}

/** What each program prints when compiled, or its compile errors. */
export function observe(cases, route, options) {
  const sources = Object.fromEntries(
    cases.flatMap(({ program }, index) => Object.entries(toFiles(`p${index}`, program))),
  );
  const directory = projectOf(
    { ...sources, "prelude.ts": PRELUDE },
    // The programs do on purpose what the warnings are about.
    { ...options, entry: { loggers: [LOGGER], strict: false } },
  );
  const { errors } = compile(directory, route);
  const traces = run(
    directory,
    cases.map((_, index) => `p${index}.js`),
  );
  rmSync(directory, { recursive: true });
  return traces.map((trace, index) => {
    const own = errors.filter(({ file }) => file === `p${index}.ts` || !/^p\d/.test(file));
    return own.length ? JSON.stringify(own) : trace;
  });
}
