// Builds of real code, with and without us. Peak memory is read from /proc, so this needs Linux.
import { readFileSync, rmSync } from "node:fs";
import { configWith, sourcesOf } from "../libraries/sources.mjs";
import { muchCalled } from "../libraries/tagger.mjs";
import { Project, until } from "../support/environments.mjs";
import { median, ratioRow } from "./rows.mjs";

const EDITED = { rxjs: "src/internal/util/isFunction.ts", effect: "src/Predicate.ts" };
const TSPC = "node --max-old-space-size=8192 ../../node_modules/ts-patch/bin/tspc.js";

function procFile(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

/** Wall time, and the sum of the peak memory of every process of the command. */
async function timed(project, command) {
  rmSync(project.path("dist"), { recursive: true, force: true });
  const peaks = new Map();
  const start = performance.now();
  const { child, output } = project.start(command);
  const sample = (pid) => {
    const peak = /VmHWM:\s*(\d+)/.exec(procFile(pid, "status"))?.[1];
    if (peak) peaks.set(pid, peak / 1024);
    procFile(pid, `task/${pid}/children`).split(" ").filter(Boolean).forEach(sample);
  };
  const sampler = setInterval(() => sample(child.pid), 25);
  await new Promise((resolve) => child.on("close", resolve));
  clearInterval(sampler);
  if (/TS77\d{3}|^\s+at /m.test(output())) {
    throw new Error(`${command} failed:\n${output().slice(0, 2000)}`);
  }
  return {
    time: (performance.now() - start) / 1000,
    memory: [...peaks.values()].reduce((a, b) => a + b, 0),
  };
}

async function compare(runs, rounds) {
  const results = Object.fromEntries(Object.keys(runs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, [project, command]] of Object.entries(runs)) {
      results[name].push(await timed(project, command));
    }
  }
  const summarize = (list) => ({
    time: Math.min(...list.map(({ time }) => time)),
    memory: median(list.map(({ memory }) => memory)),
  });
  return Object.fromEntries(Object.entries(results).map(([name, list]) => [name, summarize(list)]));
}

/** The median time of five edits. Each appends a statement, so importers have to be planned again. */
async function afterEdits(project, file, settled) {
  const original = project.read(file);
  const times = [];
  for (let edit = 0; edit < 5; edit++) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    const start = performance.now();
    project.write({ [file]: `${original}\nconsole.log("edit ${edit}");\n` });
    await settled(`edit ${edit}`);
    times.push(performance.now() - start);
  }
  project.write({ [file]: original });
  return median(times);
}

async function watchTime(project, command, file) {
  const watcher = project.start(`${command} --watch --preserveWatchOutput`);
  const settled = () => watcher.nextAtOnce(/Watching for file changes/);
  try {
    await settled();
    return await afterEdits(project, file, settled);
  } finally {
    watcher.stop();
  }
}

async function viteTime(project, plugins, file) {
  project.write({
    "vite.config.mjs": `import lazyval from "lazyval/vite";\nexport default { plugins: [${plugins}], optimizeDeps: { noDiscovery: true }, server: { preTransformRequests: false } };`,
  });
  const server = project.start("vite --host 127.0.0.1 --port 0");
  try {
    const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(await server.next(/127\.0\.0\.1:\d+\//));
    const get = async (name) =>
      (await fetch(url + name, { headers: { connection: "close" } })).text();
    for (const name of project.sources) await get(name);
    return await afterEdits(project, file, (text) =>
      until(async () => (await get(file)).includes(text)),
    );
  } finally {
    server.stop();
  }
}

export async function* buildRows(isWanted) {
  for (const [library, rounds] of [
    ["rxjs", 5],
    ["effect", 1],
  ]) {
    const sources = sourcesOf(library);
    const tagged = muchCalled(sources, 20).sources;
    const project = (environment, files, options) =>
      Object.assign(
        new Project(environment, {
          ...files,
          "tsconfig.json": configWith({ declaration: true, ...options }),
        }),
        { sources: Object.keys(files) },
      );
    const [without, idle, withUs, native] = [
      project("libraries", tagged, { plugins: undefined }),
      project("libraries", sources),
      project("libraries", tagged),
      project("libraries on 7", tagged),
    ];
    const row = (measure, against, ours, theirs, unit, target, rest) =>
      ratioRow({
        measure: `${measure} (${library})`,
        against,
        ours,
        theirs,
        unit,
        target,
        ...rest,
      });

    if (isWanted(`build ${library}`)) {
      const runs = {
        stock: [without, TSPC],
        idle: [idle, TSPC],
        ours: [withUs, TSPC],
        stock7: [native, "tsc"],
        ours7: [native, "lazyval"],
      };
      const { stock, idle: noTags, ours, stock7, ours7 } = await compare(runs, rounds);
      yield row("build with no tags", "`tspc` without us", noTags.time, stock.time, "s", 1.03);
      yield row("build with tags", "`tspc` without us", ours.time, stock.time, "s", 1.1);
      yield row("`lazyval` on TypeScript 7", "stock `tsc` 7", ours7.time, stock7.time, "s", 1.5);
      yield row("`lazyval` on TypeScript 7", "`tspc` with us", ours7.time, ours.time, "s", 0.33);
      yield row("peak memory of `tspc`", "without us", ours.memory, stock.memory, "MB", 1.2);
      yield row(
        "peak memory on TypeScript 7",
        "stock `tsc` 7",
        ours7.memory,
        stock7.memory,
        "MB",
        1.2,
      );
    }
    const file = EDITED[library];
    const rebuild = (measure, ours, theirs) =>
      row(`rebuild in ${measure}`, "without us", ours, theirs, "ms", 1.25, {
        goal: "≤ 1.25× or +50 ms",
        isMet: (ratio) => ratio <= 1.25 || ours - theirs <= 50,
      });
    const rebuilds = {
      "`tspc --watch`": (isOurs) => watchTime(isOurs ? withUs : without, TSPC, file),
      "`--watch` on TypeScript 7": (isOurs) => watchTime(native, isOurs ? "lazyval" : "tsc", file),
      "Vite on TypeScript 6": (isOurs) => viteTime(withUs, isOurs ? "lazyval()" : "", file),
      "Vite on TypeScript 7": (isOurs) => viteTime(native, isOurs ? "lazyval()" : "", file),
    };
    for (const [measure, time] of Object.entries(rebuilds)) {
      if (isWanted(`rebuild in ${measure} ${library}`)) {
        yield rebuild(measure, await time(true), await time(false));
      }
    }
  }
}
