// Builds of real code, with one tagged logger and some lazy fields, against the same without us.
import { configWith, withLogger } from "../libraries/sources.mjs";
import { Project } from "../support/environments.mjs";
import { ratioRow } from "./rows.mjs";
import { compare, viteTime, watchTime } from "./timing.mjs";

const LIBRARIES = {
  rxjs: { rounds: 5, isSmall: true, edited: "src/internal/util/isFunction.ts", target: 2 },
  effect: { rounds: 3, isSmall: false, edited: "src/Predicate.ts", target: 1.25 },
};
const TSPC = "node --max-old-space-size=8192 ../../node_modules/ts-patch/bin/tspc.js";
const plugins = (name) =>
  `process.env.LAZYVAL ? [(await import("lazyval/${name}")).default()] : []`;
const TOOLS = {
  "esbuild.mjs": `await (await import("esbuild")).build({ entryPoints: ["src/index.ts"], bundle: true, packages: "external", format: "esm", outdir: "dist", logLevel: "error", plugins: ${plugins("esbuild")} });`,
  "rolldown.mjs": `await (await import("rolldown")).build({ input: "src/index.ts", external: /^lazyval/, shimMissingExports: true, logLevel: "silent", plugins: ${plugins("rolldown")} });`,
  "cold.config.mjs": `export default { logLevel: "error", plugins: ${plugins("vite")}, build: { ssr: "src/index.ts", rolldownOptions: { shimMissingExports: true } } };`,
  "one.test.ts": `import { expect, test } from "vitest";\nimport * as all from "./src/index.js";\ntest("loads", () => expect(Object.keys(all)).not.toEqual([]));`,
};
const COLD = {
  "esbuild build": "node esbuild.mjs",
  "Rolldown build": "node rolldown.mjs",
  "Vite build": "vite build -c cold.config.mjs",
  "Vitest file": "vitest run -c cold.config.mjs one.test.ts",
};
const orMore = (ratio, more, unit) => (ours, theirs) => ({
  goal: `≤ ${ratio}× or +${more} ${unit}`,
  isMet: () => ours <= theirs * ratio || ours - theirs <= more,
});

export async function* buildRows(isWanted) {
  for (const [library, { rounds, isSmall, edited, target }] of Object.entries(LIBRARIES)) {
    const project = (environment, kind, options) => {
      const { sources } = withLogger(library, kind);
      const files = {
        ...sources,
        ...TOOLS,
        "tsconfig.json": configWith({ declaration: true, ...options }),
      };
      return Object.assign(new Project(environment, files), { sources: Object.keys(sources) });
    };
    const row = (measure, against, ours, theirs, unit, goal) =>
      ratioRow({
        measure: `${measure} (${library})`,
        against,
        ours,
        theirs,
        unit,
        ...(typeof goal === "function" ? goal(ours, theirs) : { target: goal }),
      });
    const wants = (name) => isWanted(`${name} ${library}`);
    const [without, classic, native] = [
      project("libraries", "function", { plugins: undefined }),
      project("libraries"),
      project("libraries on 7"),
    ];

    if (wants("build on 7")) {
      const runs = { stock: [native, "tsc"], ours: [native, "lazyval"] };
      for (const kind of isSmall ? ["method", "escaping"] : ["escaping"]) {
        runs[kind] = [project("libraries on 7", kind), "lazyval"];
      }
      const { stock, ours, method, escaping } = await compare(runs, rounds);
      yield row("`lazyval` on TypeScript 7", "stock `tsc`", ours.time, stock.time, "s", target);
      yield row("peak memory on TypeScript 7", "stock `tsc`", ours.memory, stock.memory, "MB", 1.5);
      if (method) {
        yield row(
          "`lazyval` on TypeScript 7, a tagged method",
          "stock `tsc`",
          method.time,
          stock.time,
          "s",
        );
      }
      yield row(
        "`lazyval` on TypeScript 7, a tag that escapes",
        "stock `tsc`",
        escaping.time,
        stock.time,
        "s",
      );
    }
    if (wants("second run on 7")) {
      const [theirs, mine] = [1, 2].map(() =>
        project("libraries on 7", "function", { incremental: true }),
      );
      const runs = (change) => ({
        stock: [theirs, "tsc -b", () => change(theirs)],
        ours: [mine, "lazyval -b", () => change(mine)],
      });
      const edit = (one) =>
        one.write({ "src/leaf.ts": `export const leaf: number = ${Math.random()};\n` });
      await compare(runs(edit), 1);
      for (const [what, change] of [
        ["nothing", () => {}],
        ["one file", edit],
      ]) {
        const { stock, ours } = await compare(runs(change), 3);
        yield row(
          `second \`-b\` on TypeScript 7, ${what} changed`,
          "stock `tsc`",
          ours.time,
          stock.time,
          "s",
          orMore(1.5, 0.5, "s"),
        );
      }
    }
    if (wants("build with tspc")) {
      const runs = { stock: [without, TSPC], ours: [classic, TSPC] };
      if (isSmall) runs.escaping = [project("libraries", "escaping"), TSPC];
      const { stock, ours, escaping } = await compare(runs, rounds);
      yield row("`tspc`", "without us", ours.time, stock.time, "s", 1.1);
      if (escaping) {
        yield row("`tspc`, a tag that escapes", "without us", escaping.time, stock.time, "s");
      }
    }
    for (const [version, one] of [
      [6, classic],
      [7, native],
    ]) {
      if (!wants(`cold on ${version}`)) continue;
      const tsc =
        version === 6
          ? "node --max-old-space-size=8192 ../../node_modules/typescript/bin/tsc"
          : "tsc";
      const { check } = await compare({ check: [one, `${tsc} --noEmit --declaration false`] }, 1);
      const allowed = Math.max(0.3, 0.15 * check.time);
      for (const [name, command] of Object.entries(COLD)) {
        const { stock, ours } = await compare(
          { stock: [one, command], ours: [one, `env LAZYVAL=1 ${command}`] },
          rounds,
        );
        yield row(
          `cold ${name} on TypeScript ${version}`,
          "without us",
          ours.time,
          stock.time,
          "s",
          () => ({
            goal: `+${allowed.toPrecision(2)} s`,
            isMet: () => ours.time - stock.time <= allowed,
          }),
        );
      }
    }
    const rebuilds = {
      "`tspc --watch`":
        isSmall && ((isOurs) => watchTime(isOurs ? classic : without, TSPC, edited)),
      "`--watch` on TypeScript 7":
        isSmall && ((isOurs) => watchTime(native, isOurs ? "lazyval" : "tsc", edited)),
      "Vite on TypeScript 6": (isOurs) => viteTime(classic, isOurs ? "lazyval()" : "", edited),
      "Vite on TypeScript 7": (isOurs) => viteTime(native, isOurs ? "lazyval()" : "", edited),
    };
    for (const [measure, time] of Object.entries(rebuilds)) {
      if (time && wants(`an edit in ${measure}`)) {
        yield row(
          `an edit in ${measure}`,
          "without us",
          await time(true),
          await time(false),
          "ms",
          orMore(1.25, 50, "ms"),
        );
      }
    }
  }
}
