import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { reactive } from "vue";
import { load, ROOT } from "./support/scratch.mjs";

const { lazy, LazyCycleError, ...intrinsics } = load("lazyval/runtime");
const second = await import(pathToFileURL(join(ROOT, "dist/runtime/esm/index.js")).href);

test("the public runtime is these five names", () => {
  const names = ["LazyCycleError", "assertCompiled", "isInitialized", "lazy", "reset"];
  expect([Object.keys(load("lazyval/runtime")).sort(), Object.keys(second).sort()]).toEqual([
    names,
    names,
  ]);
});

test("joining the runtime's files for Node renames nothing that is public", () => {
  for (const [name, value] of Object.entries(load("lazyval/runtime"))) {
    expect(value.name).toBe(name);
  }
});

test("generated code has at most 55 exports to call, and none of them loads the first format's", () => {
  expect(Object.keys(load("lazyval/runtime/v2")).length).toBeLessThanOrEqual(55);
  const folder = join(ROOT, "dist/runtime/cjs");
  const importers = readdirSync(folder).filter(
    (name) => name.endsWith(".js") && readFileSync(join(folder, name), "utf8").includes('"./v1/'),
  );
  expect(importers).toEqual(["v1.js"]);
});

test("the runtime imports nothing", () => {
  const folder = join(ROOT, "dist/runtime/cjs");
  for (const name of readdirSync(folder, { recursive: true }).filter((one) =>
    /\.[jt]s$/.test(one),
  )) {
    expect(readFileSync(join(folder, name), "utf8")).not.toMatch(
      /require\("[^.]|\bprocess\.|\bBuffer\b/,
    );
  }
});

test.each(Object.keys(intrinsics))(
  "%s says how to turn the plugin on if it runs uncompiled",
  (name) => {
    const spy = vi.fn(intrinsics[name]);
    expect(spy).toThrow();
    expect(spy.mock.results[0].value.message).toMatch(
      new RegExp(`${name}\\(\\) ran uncompiled.*transformProgram`),
    );
  },
);

test("lazy() evaluates once, keeps undefined, and keeps nothing of a throw", () => {
  const failure = new Error("first");
  const compute = vi.fn().mockImplementationOnce(() => {
    throw failure;
  });
  const value = Object.freeze(lazy(compute));
  expect(() => value.value).toThrow(failure);
  expect(value.isInitialized).toBe(false);
  expect([value.value, reactive({ value }).value.value, value.isInitialized]).toEqual([
    undefined,
    undefined,
    true,
  ]);
  expect(compute).toHaveBeenCalledTimes(2);
  expect(() => lazy(1)).toThrow(/takes a function/);
});

test("Vue leaves a lazy value unwrapped", () => {
  expect(reactive({ held: lazy(() => 1) }).held.value).toBe(1);
});

test("a cycle is caught at its first repeat, wherever in a chain it is", () => {
  const once = (read) => vi.fn(() => read().value);
  const reads = [once(() => plain), once(() => top), once(() => middle)];
  const plain = lazy(reads[0]);
  const top = lazy(() => 0).map(reads[1]);
  const middle = lazy(() => 0).map(reads[2]);
  for (const value of [plain, top, middle.map((n) => n)]) {
    expect(() => value.value).toThrow(LazyCycleError);
  }
  expect(reads.map((read) => read.mock.calls.length)).toEqual([1, 1, 1]);
});

test("map and flatMap run nothing until read, and keep every link", () => {
  const steps = [];
  const note = (name, result) => (steps.push(name), result);
  const source = lazy(() => note("source", 1));
  const mapped = source.map((n) => note("map", n + 1));
  const joined = mapped.flatMap((n) =>
    note(
      "flatMap",
      lazy(() => note("inner", n * 10)),
    ),
  );
  expect(steps).toEqual([]);
  expect([joined.value, joined.value, mapped.isInitialized, mapped.value]).toEqual([
    20,
    20,
    true,
    2,
  ]);
  expect(steps).toEqual(["source", "map", "flatMap", "inner"]);
});

test("a chain that threw is tried again from the link that failed", () => {
  let tries = 0;
  const first = lazy(() => 1).map((n) => n + 1);
  const last = first
    .flatMap((n) => lazy(() => (++tries < 2 ? JSON.parse("{") : n)))
    .map((n) => n * 2);
  expect(() => last.value).toThrow(SyntaxError);
  expect([first.isInitialized, last.isInitialized, last.value]).toEqual([true, false, 4]);
});

test("chains of any length use constant stack", () => {
  let chain = lazy(() => 0);
  for (let n = 0; n < 200_000; n++) {
    chain = n % 2 ? chain.map((sum) => sum + 1) : chain.flatMap((sum) => lazy(() => sum + 1));
  }
  const countDown = (n) =>
    lazy(() => n).flatMap((left) => (left ? countDown(left - 1) : lazy(() => "done")));
  expect([chain.value, countDown(200_000).value]).toEqual([200_000, "done"]);
});

test("a cycle is reported through any link, and leaves all of them uninitialized", () => {
  let closed = true;
  const a = lazy(() => (closed ? b.value : 1));
  const b = a.map((n) => n + 1);
  const self = lazy(() => 0).flatMap(() => self);
  for (const value of [a, b]) {
    expect(() => value.value).toThrow(/^lazyval: cycle: Lazy -> Lazy -> Lazy$/);
  }
  expect(() => self.value).toThrow(LazyCycleError);
  closed = false;
  expect(b.value).toBe(2);
});

test("two copies of the runtime work with each other", () => {
  expect(second.lazy).not.toBe(lazy);
  expect(lazy(() => 1).flatMap((n) => second.lazy(() => n + 1)).value).toBe(2);
  const a = lazy(() => b.value);
  const b = second.lazy(() => a.value);
  expect(() => a.value).toThrow(second.LazyCycleError);
  expect(() => a.value).toThrow("Lazy -> Lazy -> Lazy");
  class Own extends LazyCycleError {}
  expect([
    new Own() instanceof LazyCycleError,
    new LazyCycleError() instanceof Own,
    null instanceof LazyCycleError,
  ]).toEqual([true, false, false]);
});
