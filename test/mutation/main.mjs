// Breaks each lowering and each runtime path in turn, and fails if the tests do not notice.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { runInNewContext } from "node:vm";
import { compile, lowerAll, programOf, projectOf } from "../support/compile.mjs";
import { FIXTURES } from "../support/fixtures.mjs";
import { releasedPrograms } from "../support/released.mjs";
import { built, load, readFiles, ROOT, writeFiles } from "../support/scratch.mjs";

const ts = load("typescript");
const APPLY = join(ROOT, "test/mutation/apply.cjs");
const EXCUSES = JSON.parse(readFileSync(join(ROOT, "test/mutation/survivors.json"), "utf8"));

/** The files that make rewrites. */
const LOWERING =
  /^features\/(?:.*\/)?(?:lower|mark-call|optional-chains|decorator-syntax|function-names)|^emit\/(?:code|rewrites|names|scopes|header|class-set-up)/;

/** Each statement that only has an effect is dropped, and each condition is turned round. */
function mutantsIn(folder, pattern) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".js") && pattern.test(name))
    .flatMap((name) => {
      const file = join(folder, name);
      const mutants = [];
      const counts = new Map();
      const add = (node, text, how) => {
        const label = `${name}: ${how} ${node.getText().replace(/\s+/g, " ").slice(0, 70)}`;
        // Repeats are numbered, so that the reason for one survivor does not excuse another.
        const count = (counts.get(label) ?? 0) + 1;
        counts.set(label, count);
        mutants.push({
          file: relative(ROOT, file),
          start: node.getStart(),
          end: node.end,
          text,
          name: count > 1 ? `${label} (${count})` : label,
        });
      };
      const visit = (node) => {
        const condition = ts.isIfStatement(node)
          ? node.expression
          : ts.isConditionalExpression(node) && node.condition;
        if (condition) add(condition, `!(${condition.getText()})`, "negate");
        if (
          (ts.isExpressionStatement(node) || ts.isThrowStatement(node)) &&
          !ts.isSourceFile(node.parent)
        ) {
          add(node, ";", "drop");
        }
        if (
          ts.isReturnStatement(node) &&
          node.expression &&
          node.expression.getText() !== "undefined"
        ) {
          add(node, "return;", "empty");
        }
        ts.forEachChild(node, visit);
      };
      visit(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true));
      return mutants;
    });
}

/** Each Node process under it loads the mutant, from this build or from an installed copy. */
const environmentFor = (mutant, flags = "") => ({
  ...process.env,
  MUTANT: JSON.stringify(mutant),
  NODE_OPTIONS: `--require ${JSON.stringify(APPLY)} ${flags}`,
});

/** The fixtures with traces, side by side in as few projects as their options allow. */
const projects = Object.values(
  FIXTURES.filter(({ trace }) => trace).reduce((groups, fixture) => {
    (groups[JSON.stringify(fixture.options)] ??= []).push(fixture);
    return groups;
  }, {}),
).map((fixtures) => {
  const sources = fixtures.flatMap(({ name, sources: own }) =>
    Object.entries(own).map(([file, text]) => [`${name}/${file}`, text]),
  );
  return { fixtures, directory: projectOf(Object.fromEntries(sources), fixtures[0].options) };
});

/** A lowering mutant is caught if it changes the text that the golden fixtures pin, or what a refused file becomes. */
function loweringJudge() {
  const hook = load(APPLY);
  const refused = projectOf(FIXTURES.find(({ name }) => name === "errors/bad-targets").sources);
  const programs = [...projects.map(({ directory }) => directory), refused].map((directory) =>
    programOf(ts, directory),
  );
  const compilers = programs.map(({ program }) =>
    built("core/typescript/ts5/compiler.js").ts5Compiler(ts, program),
  );
  const lowered = () => {
    for (const [name, module] of Object.entries(load.cache)) {
      if (!/core\/(features|emit|analysis|pipeline)/.test(name)) continue;
      // Its parent would keep each copy alive.
      module.parent.children = [];
      delete load.cache[name];
    }
    return JSON.stringify(
      programs.map(({ program, entry }, index) =>
        lowerAll(compilers[index], program.getRootFileNames(), entry),
      ),
    );
  };
  const golden = lowered();
  return (mutant) => {
    hook.current = mutant;
    try {
      return runInNewContext("lowered()", { lowered }, { timeout: 20_000 }) !== golden;
    } catch {
      return true;
    } finally {
      hook.current = undefined;
    }
  };
}

/** A runtime mutant is caught if it changes a fixture's trace or fails the runtime's own tests. */
function runtimeJudge() {
  // Some of the runtime is there only for released output.
  const libraries = readdirSync(join(ROOT, "fixtures/frozen")).map((name) => {
    const files = readFiles(join(ROOT, "fixtures/frozen", name));
    const directory = projectOf({});
    writeFiles(join(directory, "out/node_modules/library"), files);
    writeFiles(directory, { "out/consumer/main.js": files["consumer.mjs"] });
    const trace = readFileSync(join(ROOT, "fixtures/library/compiled.txt"), "utf8");
    return { directory, fixtures: [{ name: "consumer", trace }] };
  });
  for (const { directory } of [...projects, ...libraries]) compile(directory);
  // Apart, since a fixture and its released twin may use the same global.
  const batches = [[...projects, ...libraries], [releasedPrograms(1)], [releasedPrograms(2)]];
  for (const { directory } of batches.flat()) {
    // So that ESM output too loads the CommonJS build, which is the one that is mutated.
    const exports = {
      "./runtime": "./cjs/index.js",
      "./runtime/v2/imports": "./cjs/v2-imports.js",
      "./runtime/*": "./cjs/*.js",
    };
    writeFiles(directory, { "out/node_modules/lazyval/package.json": { exports } });
    symlinkSync(join(ROOT, "dist/runtime/cjs"), join(directory, "out/node_modules/lazyval/cjs"));
  }
  const runs = batches.map((all) => ({
    entries: all.flatMap(({ directory, fixtures }) =>
      fixtures.map(({ name }) => join(directory, "out", name, "main.js")),
    ),
    traces: JSON.stringify(all.flatMap(({ fixtures }) => fixtures.map(({ trace }) => trace))),
  }));
  const judge = (mutant) => {
    const env = environmentFor(mutant, "--max-old-space-size=512");
    const node = (args, input) =>
      spawnSync(process.execPath, args, {
        cwd: ROOT,
        env,
        input,
        encoding: "utf8",
        timeout: 15_000,
        killSignal: "SIGKILL",
      });
    const isOfLazy = /(lazy|intrinsics)\.js$/.test(mutant.file ?? "");
    const differs = ({ entries, traces }) =>
      node(["--expose-gc", "test/support/runner.cjs"], JSON.stringify(entries)).stdout !== traces;
    // The likeliest to notice goes first.
    const order = mutant.file?.includes("/v1") ? [1, 2, 0] : [0, 2, 1];
    if (!isOfLazy && order.some((at) => differs(runs[at]))) return true;
    return (
      node(["node_modules/vitest/vitest.mjs", "run", "--config", "test/mutation/vitest.config.mjs"])
        .status !== 0
    );
  };
  if (judge({})) throw new Error("The tests fail without any mutation.");
  return judge;
}

/** Runs the test that an entry names, and says whether it fails. */
function fails({ file, test: title }, mutant) {
  const args = ["node_modules/vitest/vitest.mjs", "run", file, "-t", title, "--bail=1"];
  const { status, stdout, error, pid } = spawnSync(process.execPath, args, {
    cwd: ROOT,
    env: { ...environmentFor(mutant), NO_COLOR: "1" },
    encoding: "utf8",
    // A mutant may loop for ever, in any process of the group. The first run also installs.
    timeout: mutant.file ? 60_000 : 600_000,
    detached: true,
  });
  if (error?.code === "ETIMEDOUT") return process.kill(-pid, "SIGKILL");
  if (!/Tests +\d+ (?:passed|failed)/.test(stdout)) {
    throw new Error(`${file} ran no test "${title}".`);
  }
  return status !== 0;
}

const controls = new Set();

/** A test counts only if it passes without the mutation. */
function isKilledBy(killer, mutant) {
  const key = JSON.stringify(killer);
  if (!controls.has(key) && fails(killer, {})) {
    throw new Error(`${key} fails without any mutation.`);
  }
  controls.add(key);
  return fails(killer, mutant);
}

const SUITES = [
  ["dist/runtime/cjs", /./, runtimeJudge],
  ["dist/transformer/core", LOWERING, loweringJudge],
].map(([folder, pattern, makeJudge]) => ({
  folder,
  makeJudge,
  all: mutantsIn(join(ROOT, folder), pattern),
}));

function complain(what, name) {
  console.log(`${what}: ${name}`);
  process.exitCode = 1;
}

const names = new Set(SUITES.flatMap(({ all }) => all.map(({ name }) => name)));
for (const name of Object.keys(EXCUSES)) {
  if (!names.has(name)) complain("STALE, no such mutant", name);
}

for (const { folder, makeJudge, all } of SUITES) {
  const mutants = all.filter(({ file, name }) => `${file} ${name}`.match(process.argv[2] ?? ""));
  if (mutants.length === 0) continue;
  const isCaught = makeJudge();
  const counts = { caught: 0, "killed by a named test": 0, equivalent: 0 };
  for (const mutant of mutants) {
    const excuse = EXCUSES[mutant.name];
    if (isCaught(mutant)) {
      counts.caught++;
      if (excuse) complain("STALE, caught without its entry", mutant.name);
    } else if (excuse?.equivalent) counts.equivalent++;
    else if (excuse && isKilledBy(excuse, mutant)) counts["killed by a named test"]++;
    else complain("SURVIVED", mutant.name);
  }
  console.log(`${folder}: ${mutants.length} mutants`, counts);
}
