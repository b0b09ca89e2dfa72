// Code that tspc emitted, beside its peers. Each measurement has a process of its own.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync, transformSync } from "esbuild";
import { Project, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";
import { ENTRY, ROOT } from "../support/scratch.mjs";
import { BY_RATIO_ALONE, FORMS } from "./forms.mjs";
import { BUNDLED, CALL_SITES, COMMANDS, LOGGING, SIZED, TIMED, WARM_UP } from "./programs.mjs";
import { ratioRow } from "./rows.mjs";

const slug = (...parts) => parts.join("-").replace(/\W+/g, "-");

function build(options, forms = {}) {
  const files = { "src/warm-up.ts": WARM_UP, "src/bundled.ts": BUNDLED, "src/logging.ts": LOGGING };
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
  for (const [callee, variants] of Object.entries(CALL_SITES)) {
    for (const [variant, make] of Object.entries(variants)) {
      for (const count of [10, 20]) {
        files[`src/${slug("site", callee, variant, count)}.ts`] = make(count);
      }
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

export function* runTimeRows(isWanted) {
  const plain = build(
    { types: ["node"], plugins: [{ ...ENTRY, loggers: ["pino", "winston", "debug", "debuglog"] }] },
    Object.fromEntries(Object.entries(FORMS).map(([name, { variants }]) => [name, variants])),
  );
  const others = {
    "`proxySafe`": build({ plugins: [{ ...ENTRY, proxySafe: true }] }),
    ES2020: build({ target: "es2020" }),
  };
  for (const [label, node] of [
    ["Node 20", process.execPath],
    ["Node 24", nodeOf(24)],
  ]) {
    for (const [measure, variants] of Object.entries(TIMED).filter(([name]) => isWanted(name))) {
      const { lazyval, hand, ...peers } = compare(node, plain, measure, Object.keys(variants));
      const row = { measure: `${measure} (${label})`, ours: lazyval.value, unit: "ns" };
      const isConstruction = measure.startsWith("construction");
      if (measure === "lazy local") {
        const isMet = (ratio) => ratio <= 1.25 && lazyval.bytesPerStep === 0;
        yield ratioRow({
          ...row,
          against: "by hand",
          theirs: hand.value,
          target: 1.25,
          isMet,
          note: `, ${lazyval.bytesPerStep} B allocated`,
        });
      } else if (hand) {
        yield ratioRow({
          ...row,
          against: "by hand",
          theirs: hand.value,
          target: isConstruction ? 1.5 : 1.25,
        });
      }
      const ranked = Object.entries(peers).sort(([, a], [, b]) => a.value - b.value);
      for (const [against, { value }] of isConstruction ? ranked.slice(0, 1) : ranked) {
        yield ratioRow({
          ...row,
          against: isConstruction ? `${against}, the best of ${ranked.length}` : against,
          theirs: value,
          target: isConstruction ? 0.1 : 1,
        });
      }
      for (const [name, project] of /field|construction/.test(measure)
        ? Object.entries(others)
        : []) {
        const found = compare(node, project, measure, ["lazyval", "hand"]);
        yield ratioRow({
          measure: `${measure}, ${name} (${label})`,
          against: "by hand",
          ours: found.lazyval.value,
          theirs: found.hand.value,
          unit: "ns",
          target: isConstruction && name.includes("proxySafe") ? 3 : undefined,
        });
      }
    }
    for (const [measure, { target }] of Object.entries(FORMS).filter(([name]) => isWanted(name))) {
      const { lazyval, hand } = compare(node, plain, measure, ["lazyval", "hand"]);
      const slack = measure in BY_RATIO_ALONE ? 0 : 2;
      yield ratioRow({
        measure: `${measure} (${label})`,
        against: "by hand",
        ours: lazyval.value,
        theirs: hand.value,
        unit: "ns",
        goal: `≤ ${target}×${slack ? ` or +${slack} ns` : ""}`,
        isMet: (ratio) => ratio <= target || lazyval.value - hand.value <= slack,
      });
    }
    if (isWanted("--help")) {
      const { lazy, eager, bare } = startUps(node, plain);
      const row = {
        measure: `\`--help\` with five lazy imports (${label})`,
        ours: lazy,
        unit: "ms",
      };
      yield ratioRow({ ...row, against: "no imports", theirs: bare, target: 1.2 });
      yield ratioRow({ ...row, against: "ordinary imports", theirs: eager });
    }
    for (const count of isWanted("memory") ? Object.keys(SIZED) : []) {
      const { lazyval, hand } = compare(node, plain, count, ["lazyval", "hand"]);
      const allowed = 8 * Math.ceil(count / 30);
      const isMet = () => lazyval.value - hand.value <= allowed;
      yield ratioRow({
        measure: `memory with ${count} lazy fields (${label})`,
        against: "by hand",
        ours: lazyval.value,
        theirs: hand.value,
        unit: "B",
        goal: `+${allowed} B`,
        isMet,
      });
    }
  }
  if (!isWanted("bundle")) return;
  for (const callee of Object.keys(CALL_SITES)) {
    // The difference between 20 calls and 10, so that what a file has once does not count.
    const size = (variant, count) =>
      transformSync(plain.read(`dist/${slug("site", callee, variant, count)}.js`), {
        minify: true,
        format: "esm",
      }).code.length;
    const perCall = (variant) => (size(variant, 20) - size(variant, 10)) / 10;
    yield ratioRow({
      measure: `bytes that a call of ${callee} adds, minified`,
      against: "60 B",
      ours: perCall("lazyval") - perCall("hand"),
      theirs: 60,
      unit: "B",
      target: 1,
    });
  }
  const [{ contents }] = buildSync({
    entryPoints: [plain.path("dist/bundled.js")],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  }).outputFiles;
  yield ratioRow({
    measure: "bundle, minified and gzipped",
    against: "1.25 KB",
    ours: gzipSync(contents, { level: 9 }).length,
    theirs: 1280,
    unit: "B",
    target: 1,
  });
}
