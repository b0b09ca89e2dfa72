// Code that tspc emitted, beside its peers. Each measurement has a process of its own.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { Project, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";
import { ENTRY, ROOT } from "../support/scratch.mjs";
import { FORMS } from "./forms.mjs";
import { BUNDLED, COMMANDS, SIZED, TIMED, WARM_UP } from "./programs.mjs";
import { ratioRow } from "./rows.mjs";

const slug = (...parts) => parts.join("-").replace(/\W+/g, "-");

function build(options, forms = {}) {
  const files = { "src/warm-up.ts": WARM_UP, "src/bundled.ts": BUNDLED };
  for (const [measure, variants] of Object.entries({ ...TIMED, ...SIZED, ...forms })) {
    for (const [variant, program] of Object.entries(variants)) {
      const [main, other] = [program].flat();
      files[`src/${slug(measure, variant)}.ts`] = main.replaceAll(
        "$other",
        slug(measure, variant, "other"),
      );
      if (other) files[`src/${slug(measure, variant, "other")}.ts`] = other;
    }
  }
  for (const [name, text] of Object.entries(COMMANDS)) files[`src/command-${name}.ts`] = text;
  const project = new Project("peers", {
    ...files,
    "tsconfig.json": tsconfig({ experimentalDecorators: true, noCheck: true, ...options }),
  });
  project.run("tspc");
  return project;
}

/** The variants take turns, so that a busy moment does not fall on one of them alone. */
function compare(node, project, measure, variants) {
  const once = (variant) => {
    const programs = ["warm-up", slug(measure, variant)].map((name) =>
      project.path(`dist/${name}.js`),
    );
    return JSON.parse(
      execFileSync(node, ["--expose-gc", join(ROOT, "test/bench/harness.mjs"), ...programs], {
        encoding: "utf8",
      }),
    );
  };
  const rounds = Array.from({ length: 3 }, () => variants.map(once));
  // A shared machine can run at half speed for seconds, so a best time counts once it has been repeated.
  const isRepeated = (_, at) => {
    const [best, second] = rounds.map((round) => round[at].value).sort((a, b) => a - b);
    return second <= best * 1.05;
  };
  while (rounds.length < 8 && !variants.every(isRepeated)) rounds.push(variants.map(once));
  return Object.fromEntries(
    variants.map((variant, at) => [
      variant,
      { ...rounds[0][at], value: Math.min(...rounds.map((round) => round[at].value)) },
    ]),
  );
}

function startUps(node, project) {
  const best = {};
  for (let round = 0; round < 8; round++) {
    for (const name of Object.keys(COMMANDS)) {
      const start = performance.now();
      execFileSync(node, [project.path(`dist/command-${name}.js`), "--help"]);
      best[name] = Math.min(best[name] ?? Infinity, performance.now() - start);
    }
  }
  return best;
}

/** By measure, the nanoseconds that may be added to the time by hand. Any other is only reported. */
const BUDGETS = [
  [/^later (?:read of (?:a lazy (?:field|import)|.* constant)|call of a lazy method)$/, 3],
  [/^by-name call (?:in one module|across modules|of a method across modules),|level off$/, 5],
  [/rest of three, unread/, 10],
  [/^lazy local$|^`@lazy` parameter, read twice/, 25],
];

function rowFor(measure, label, { lazyval, hand }) {
  const [, more] = BUDGETS.find(([pattern]) => pattern.test(label)) ?? [];
  return ratioRow({
    measure,
    against: "by hand",
    ours: lazyval.value,
    theirs: hand.value,
    unit: "ns",
    ...(more && { goal: `+${more} ns`, isMet: () => lazyval.value - hand.value <= more }),
    ...(label === "construction and first read" && { target: 2 }),
  });
}

export function* runTimeRows(isWanted) {
  const node = nodeOf(24);
  const loggers = ["pino", "winston", "debug", "debuglog"];
  const plain = build({ types: ["node"], plugins: [{ ...ENTRY, loggers }] }, FORMS);
  const others = {
    "without `proxySafe`": build({ plugins: [{ ...ENTRY, proxySafe: false }] }),
    ES2020: build({ target: "es2020" }),
  };
  for (const [measure, variants] of Object.entries({ ...TIMED, ...FORMS })) {
    if (!isWanted(measure)) continue;
    const { lazyval, hand, ...peers } = compare(node, plain, measure, Object.keys(variants));
    if (hand) yield rowFor(measure, measure, { lazyval, hand });
    const ranked = Object.entries(peers).sort(([, a], [, b]) => a.value - b.value);
    for (const [peer, { value }] of ranked.slice(0, 1)) {
      const against = `${peer}, the best of ${ranked.length}`;
      yield ratioRow({ measure, against, ours: lazyval.value, theirs: value, unit: "ns" });
    }
    const isOfField = /^later read of a lazy field$|^construction and first read$/.test(measure);
    for (const [name, project] of isOfField ? Object.entries(others) : []) {
      yield rowFor(
        `${measure}, ${name}`,
        name,
        compare(node, project, measure, ["lazyval", "hand"]),
      );
    }
  }
  if (isWanted("--help")) {
    const { lazy, eager, bare } = startUps(node, plain);
    const row = { measure: "`--help` with five lazy imports", ours: lazy, unit: "ms" };
    yield ratioRow({ ...row, against: "no imports", theirs: bare });
    yield ratioRow({ ...row, against: "ordinary imports", theirs: eager });
  }
  for (const count of isWanted("memory") ? Object.keys(SIZED) : []) {
    const { lazyval, hand } = compare(node, plain, count, ["lazyval", "hand"]);
    const measure = `memory with ${count} lazy fields`;
    yield ratioRow({
      measure,
      against: "by hand",
      ours: lazyval.value,
      theirs: hand.value,
      unit: "B",
    });
  }
  if (!isWanted("bundle")) return;
  const [{ contents }] = buildSync({
    entryPoints: [plain.path("dist/bundled.js")],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  }).outputFiles;
  yield ratioRow({
    measure: "bundle, minified and gzipped",
    against: "the budget",
    ours: gzipSync(contents, { level: 9 }).length,
    theirs: 1500,
    unit: "B",
    target: 1,
  });
}
