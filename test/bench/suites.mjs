// Whole test runs on zod's sources, cold, against the same run without us. The tests lie outside `include`.
import { configWith, sourcesOf, withLogger } from "../libraries/sources.mjs";
import { Project } from "../support/environments.mjs";
import { ratioRow } from "./rows.mjs";

const TEST_FILES = 60;
const ROUNDS = 3;

const testOf = (index) => `import * as z from "../src/index.js";
test("parses ${index}", () => {
  const user = z.object({ id: z.number().int(), name: z.string().min(${index % 5}), tags: z.array(z.email()) });
  for (let id = 0; id < 100; id++) expect(user.parse({ id, name: "A name", tags: [] }).id).toBe(id);
  expect(user.safeParse({}).success).toBe(false);
});`;
const TOOLS = {
  "vitest.config.mjs": `export default {
  plugins: process.env.LAZYVAL ? [(await import("lazyval/vite")).default()] : [],
  test: { globals: true },
};`,
  "jest.config.cjs": String.raw`module.exports = {
  transform: { "\\.ts$": process.env.LAZYVAL ? ["lazyval/jest", { transformer: "@swc/jest" }] : "@swc/jest" },
  moduleNameMapper: { "^(\\..*)\\.js$": "$1" },
  cacheDirectory: "<rootDir>/.cache",
};`,
};
const RUNNERS = { Jest: "jest --maxWorkers=2", Vitest: "vitest run --maxWorkers=2" };

function withConstant(extra = {}) {
  const sources = sourcesOf("zod");
  const constant = "/** @lazy */ const table = new Map();\nexport const tableOf = () => table;\n";
  return { ...sources, ...extra, "src/index.ts": `${sources["src/index.ts"]}\n${constant}` };
}

const LARGE = ["effect", "rxjs", "vite", "vitest", "typescript", "esbuild"];
const withLargeTypes = () =>
  withConstant({
    "src/large.ts": LARGE.map((name) => `export type * as ${name} from "${name}";\n`).join(""),
  });
export const SUITES = {
  "local tags": { target: 1.15, sources: () => withConstant() },
  "local tags and the types of six large packages": { sources: withLargeTypes },
  "four files, and the types of six large packages": {
    target: 1.2,
    files: 4,
    sources: withLargeTypes,
  },
  "a by-name logger": { target: 1.3, sources: () => withLogger("zod").sources },
  "a by-name method of a logger": {
    target: 1.3,
    sources: () => withLogger("zod", "method").sources,
  },
};

export function suiteOf(name) {
  const tests = Array.from({ length: SUITES[name].files ?? TEST_FILES }, (_, at) => [
    `test/${at}.test.ts`,
    testOf(at),
  ]);
  return new Project("suites", {
    ...SUITES[name].sources(),
    ...Object.fromEntries(tests),
    ...TOOLS,
    "package.json": {},
    "tsconfig.json": configWith({}),
  });
}

/** In seconds, of all its processes. */
export function cpuTime(project, command) {
  const printed = project.run(`rm -rf .cache node_modules; ${command} >&2 && times`);
  const [, children] = printed.trim().split("\n");
  return [...children.matchAll(/(\d+)m([\d.]+)s/g)].reduce((sum, [, m, s]) => sum + m * 60 + +s, 0);
}

export function* suiteRows(isWanted) {
  for (const [name, { target }] of Object.entries(SUITES)) {
    for (const [runner, command] of Object.entries(RUNNERS)) {
      const measure = `a ${runner} suite with ${name}`;
      if (!isWanted(measure)) continue;
      const project = suiteOf(name);
      const rounds = Array.from({ length: ROUNDS }, () =>
        [`LAZYVAL=1 ${command}`, command].map((line) => cpuTime(project, line)),
      );
      const [ours, theirs] = [0, 1].map((at) => Math.min(...rounds.map((round) => round[at])));
      yield ratioRow({ measure, against: "without us", ours, theirs, unit: "s of CPU", target });
    }
  }
}
