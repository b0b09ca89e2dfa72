// The real Scala compiler as the oracle. Needs `scalac` and `scala` 2.11 on the PATH.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { observe, sample } from "../generated/batch.mjs";
import { PRELUDE, toScala } from "../generated/scala.mjs";
import { ROUTES } from "../support/compile.mjs";
import { blocksOf } from "../support/docs.mjs";
import { FIXTURES } from "../support/fixtures.mjs";
import { scratchProject } from "../support/scratch.mjs";

/** Compiles all the sources in one run, and returns what each of the objects prints. */
function runScala(sources, objects) {
  const calls = objects.map((name) => `${name}.main(args); println("-----")`).join("\n");
  const files = {
    ...sources,
    "All.scala": `object All { def main(args: Array[String]): Unit = {\n${calls}\n} }`,
  };
  const cwd = scratchProject(files);
  const options = {
    cwd,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    env: { ...process.env, JAVA_OPTS: "-Xmx3g -Xss16m" },
  };
  execFileSync("scalac", ["-nowarn", "-d", "all.jar", ...Object.keys(files)], options);
  const output = execFileSync("scala", ["-nc", "-cp", "all.jar", "All"], options);
  rmSync(cwd, { recursive: true });
  return output.split("-----\n").slice(0, -1);
}

test("the twin fixtures' traces are what Scala prints", () => {
  const twins = FIXTURES.filter(({ name }) => name.startsWith("scala/"));
  const sources = twins.map(({ directory }) => readFileSync(join(directory, "main.scala"), "utf8"));
  const objects = sources.map((text) => `${/^package (\w+)/.exec(text)[1]}.Main`);
  const traces = runScala(
    Object.fromEntries(sources.map((text, index) => [`twin${index}.scala`, text])),
    objects,
  );
  expect(traces).toEqual(twins.map(({ trace }) => trace));
});

test("the manual's Scala example prints what the manual says", () => {
  const block = (wanted) =>
    blocksOf("docs/scala.md").find(({ language }) => language === wanted).code;
  expect(runScala({ "Main.scala": block("scala") }, ["Main"])).toEqual([block("text")]);
});

function compare(seed) {
  const cases = sample(seed, 250, { portable: true });
  const sources = Object.fromEntries(
    cases.map(({ program }, index) => [`P${index}.scala`, toScala(`P${index}`, program)]),
  );
  const traces = runScala(
    { ...sources, "Prelude.scala": PRELUDE },
    cases.map((_, index) => `P${index}`),
  );
  expect(cases.map(({ trace }) => trace)).toEqual(traces);
  for (const route of ROUTES) expect(observe(cases, route)).toEqual(traces);
}

const SAME = "250 programs of seed %i print the same in Scala and through lazyval";
test.each([1, 2, 3, 4])(SAME, compare);
