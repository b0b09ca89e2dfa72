// Times commands and rebuilds. Peak memory is read from /proc, so this needs Linux.
import { readFileSync, rmSync } from "node:fs";
import { until } from "../support/environments.mjs";
import { median } from "./rows.mjs";

function procFile(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

/** Wall time, and the sum of the peak memory of every process of the command. */
async function timed(
  project,
  command,
  prepare = () => rmSync(project.path("dist"), { recursive: true, force: true }),
) {
  prepare();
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
  if (/error TS77\d{3}|^\s+at |FAIL/m.test(output())) {
    throw new Error(`${command} failed:\n${output().slice(0, 2000)}`);
  }
  return {
    time: (performance.now() - start) / 1000,
    memory: [...peaks.values()].reduce((a, b) => a + b, 0),
  };
}

export async function compare(runs, rounds) {
  const results = Object.fromEntries(Object.keys(runs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(runs)) {
      results[name].push(await timed(...run));
    }
  }
  const summarize = (list) => ({
    time: Math.min(...list.map(({ time }) => time)),
    memory: median(list.map(({ memory }) => memory)),
  });
  return Object.fromEntries(Object.entries(results).map(([name, list]) => [name, summarize(list)]));
}

/** The median time of 21 edits. Each appends a statement, so importers have to be planned again. */
async function afterEdits(project, file, settled) {
  const original = project.read(file);
  const times = [];
  for (let edit = 0; edit < 21; edit++) {
    await new Promise((resolve) => setTimeout(resolve, 400));
    const start = performance.now();
    project.write({ [file]: `${original}\nconsole.log("edit ${edit}.");\n` });
    await settled(`edit ${edit}.`);
    times.push(performance.now() - start);
  }
  project.write({ [file]: original });
  return median(times);
}

export async function watchTime(project, command, file) {
  const watcher = project.start(`${command} --watch --preserveWatchOutput`);
  const settled = () => watcher.nextAtOnce(/Watching for file changes/);
  try {
    await settled();
    return await afterEdits(project, file, () => (watcher.skip(), settled()));
  } finally {
    watcher.stop();
  }
}

export async function viteTime(project, plugins, file) {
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
