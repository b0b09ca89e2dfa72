// Code that tspc emitted, beside its peers. Each measurement has a process of its own.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { node24, Project, tsconfig } from "../support/environments.mjs";
import { ENTRY, ROOT } from "../support/scratch.mjs";
import { BUNDLED, SIZED, TIMED, WARM_UP } from "./programs.mjs";
import { median, ratioRow } from "./rows.mjs";

const slug = (...parts) => parts.join("-").replace(/\W+/g, "-");

function build(options) {
  const files = { "src/warm-up.ts": WARM_UP, "src/bundled.ts": BUNDLED };
  for (const [measure, variants] of Object.entries({ ...TIMED, ...SIZED })) {
    for (const [variant, program] of Object.entries(variants)) {
      const [main, other] = [program].flat();
      files[`src/${slug(measure, variant)}.ts`] = main.replace(
        "$other",
        slug(measure, variant, "other"),
      );
      if (other) files[`src/${slug(measure, variant, "other")}.ts`] = other;
    }
  }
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
  return Object.fromEntries(
    variants.map((variant, at) => [
      variant,
      { ...rounds[0][at], value: median(rounds.map((round) => round[at].value)) },
    ]),
  );
}

export function* runTimeRows(isWanted) {
  const plain = build();
  const others = {
    "`proxySafe`": build({ plugins: [{ ...ENTRY, proxySafe: true }] }),
    ES2020: build({ target: "es2020" }),
  };
  for (const [label, node] of [
    ["Node 20", process.execPath],
    ["Node 24", node24("peers")],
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
        });
      }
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
  const [{ contents }] = buildSync({
    entryPoints: [plain.path("dist/bundled.js")],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  }).outputFiles;
  yield ratioRow({
    measure: "bundle, minified and gzipped",
    against: "1 KB",
    ours: gzipSync(contents, { level: 9 }).length,
    theirs: 1024,
    unit: "B",
    target: 1,
  });
}
