// The paths of lazyval/runtime/v1 that no fixture's trace can show.
import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { load } from "./support/scratch.mjs";

const v1 = load("lazyval/runtime/v1");
const counter =
  (count = 0) =>
  () =>
    ++count;
const exported = (value) =>
  v1.lazyExport(
    "name",
    v1.lazyConst("name", () => value),
  );

test("a mark tells callers of each release what its function takes", () => {
  const [today, first, boxed] = [2, true, undefined].map((direct) =>
    v1.mark(() => {}, "d", direct),
  );
  expect([today.$d.fn, first.$lazyval.d, boxed.$lazyval.d]).toEqual([today, first, undefined]);
  expect(v1.mark(() => {}, "d", 2, "default").name).toBe("default");
  expect(String(today.$lazyval)).toBe("[object lazyval]");
  const site = {};
  expect([v1.accepts(site, first), site.fn]).toEqual([false, undefined]);
  expect([v1.accepts(site, today), site.fn]).toEqual([true, today]);
  expect([v1.later(today), v1.call]).toEqual([today, Function.prototype.call]);
});

test("$call passes the receiver and adds no frame, whatever the function's own call and bind do", () => {
  const make = () => {
    function log(argument) {
      return [this, argument, new Error().stack.split("\n")[2]];
    }
    return Object.assign(log, { call: null, bind: null });
  };
  class Log {}
  [Log.debug, Log.prototype.debug] = [make(), make()];
  for (const home of [Log, Log.prototype]) v1.markMethod(home, "debug", "d", 2);
  for (const callee of [v1.mark(make(), "d", 2), Log.debug, Log.prototype.debug]) {
    expect(callee.$call(7, "x")).toEqual([7, "x", expect.stringContaining("runtime-v1.test")]);
  }
  // Only a prototype's methods share one, which keeps a call that meets many classes fast.
  const shared = [Log.debug, Log.prototype.debug].map(
    (each) => each.$call === Function.prototype.call,
  );
  expect(shared).toEqual([false, true]);
});

test("a lazy parameter with a default runs once, however it is forwarded", () => {
  const source = vi.fn();
  const cell = v1.lazyParameter("a", v1.withDefault(v1.box(source), counter()));
  const onward = v1.byNameParameter(v1.withDefault(v1.box(v1.forward(cell)), () => 0));
  expect([onward(), onward(), cell.get(), source.mock.calls.length]).toEqual([1, 1, 1, 1]);
});

test("a function that takes a picker says so under a name of its own, and takes thunks once it is bound", () => {
  const [today, earlier] = ["vp", "vr"].map((pattern) => v1.mark(() => {}, pattern, 2));
  const names = (fn) => [fn.$lazyval.pattern, fn.$vr?.fn === fn, fn.$vp?.fn === fn];
  const bound = (fn) => v1.bindable(fn).bind(undefined);
  expect(names(today)).toEqual(["vr", true, true]);
  for (const fn of [bound(today), earlier, bound(earlier)]) {
    expect(names(fn)).toEqual(["vr", true, false]);
  }
});

test("an element of a lazy rest parameter is named in a cycle", () => {
  const ring = v1.lazyPicksOf("items", [v1.marker(), 2, () => v1.pickAt(ring, 1)]);
  expect(() => v1.pickAt(ring, 1)).toThrow("items[1] -> items[1]");
});

test("a field with options keeps a value for a receiver that lacks its slot", () => {
  const save = vi.fn();
  const { force } = v1.cellSlot("x", v1.optionCell({ retry: true }), () => null, save)(counter());
  const receiver = {};
  expect([force(receiver), force(receiver), save.mock.calls]).toEqual([1, 1, []]);
});

test("a lazy method works from a side table, and a missing one has nothing to reset", () => {
  const home = { next: counter() };
  const literal = v1.properties(
    { next: v1.literalMethod(home, false, "next", undefined, v1.sideTable("next")) },
    "next",
  );
  expect([literal.next(), literal.next(), Object.getPrototypeOf(home)]).toEqual([
    1,
    1,
    Object.prototype,
  ]);
  expect(v1.methodState(literal, "missing").isInitialized()).toBe(true);
});

test("a module's view gives values, also inside nested modules and glob tables", async () => {
  const inner = { value: exported(2) };
  const view = v1.moduleView({ value: exported(1), plain: 3, inner }, ["inner"]);
  expect([view.value, view.inner.value, v1.moduleView(view), v1.imported(view)]).toEqual([
    1,
    2,
    view,
    view,
  ]);
  expect(Object.getOwnPropertyDescriptor(view, "plain").value).toBe(3);
  expect(Object.getOwnPropertyDescriptor(view, "value").get()).toBe(1);
  expect(inspect(view)).toContain("value");
  expect(v1.globbed({ a: exported(4) }, true)).toEqual({ a: 4 });
  const module = { __esModule: true, value: exported(5) };
  expect((await v1.globbed({ a: async () => module }, false).a()).value).toBe(5);
  expect(exported(0)[Symbol.toStringTag]).toBe("LazyExport");
});

test("a module without tagged exports is searched only once", () => {
  const get = vi.fn();
  const module = Object.defineProperty({}, "name", { get });
  expect([v1.imported(module), v1.imported(module), get.mock.calls.length]).toEqual([
    module,
    module,
    1,
  ]);
});

test("a lazy import sees CommonJS as an import would, and explains what it cannot load", () => {
  const loaded = { count: 1, default: "own" };
  const namespace = v1.interopNamespace(loaded);
  loaded.count++;
  expect({ ...namespace }).toEqual({ count: 2, default: loaded });
  expect(v1.interopNamespace(Array).isArray).toBe(Array.isArray);
  expect(v1.interopNamespace(Array).default).toBe(Array);
  const real = { [Symbol.toStringTag]: "Module" };
  expect(v1.interopNamespace(real)).toBe(real);
  expect(v1.bundled({ namespace }, "a")).toBe(namespace);
  expect(() => v1.bundled(Promise.resolve(), "a")).toThrow('return import("a")');
  vi.stubGlobal("process", undefined);
  try {
    expect(() => v1.requireFrom("", "a")).toThrow("needs Node");
  } finally {
    vi.unstubAllGlobals();
  }
});

test("the first release's helpers", () => {
  expect(() => v1.callable(undefined)).toThrow("undefined is not a function");
  expect(v1.keyFor("slot").toString()).toBe("Symbol(slot)");
});

test("a literal's lazy method that uses no super stays where it is", () => {
  const home = { next: counter() };
  v1.properties({ next: v1.literalMethod(home, false, "next") }, "next");
  expect(Object.getPrototypeOf(home)).toBe(Object.prototype);
});

test("a thunk waits for a callee that takes boxes, and a plain function binds as usual", () => {
  const thunk = counter();
  expect(
    v1.inTurn(
      thunk,
      v1.mark(() => {}, "d"),
      0,
    ),
  ).toBe(thunk);
  expect(v1.bindable(thunk).bind(undefined)()).toBe(1);
});

test("only a free function is noted for calls without a receiver, and any other is given its own", () => {
  const free = v1.markFree(() => {}, "d", "default");
  const method = v1.mark(
    function (thunk) {
      return [this, thunk];
    },
    "d",
    2,
  );
  expect([free.name, free.$d.free, method.$d.free]).toEqual(["default", free, undefined]);
  expect(v1.markFree(method, "d").$d.free).toBe(undefined);
  const site = {};
  expect([v1.acceptsFree(site, method), v1.acceptsFree(site, null), site.fn]).toEqual([
    false,
    false,
    undefined,
  ]);
  expect([v1.acceptsFree(site, free, "vd"), v1.acceptsFree(site, free), site.fn]).toEqual([
    false,
    true,
    free,
  ]);
  const thunk = counter();
  expect(v1.adaptOn(7, method)(thunk, v1.marker())).toEqual([7, thunk]);
});

test("a lazy parameter is named in a cycle that goes through it", () => {
  const ring = v1.lazyPicksOf("items", [
    v1.marker(),
    1,
    () => v1.force("link", () => v1.pickAt(ring, 0)),
  ]);
  expect(() => v1.pickAt(ring, 0)).toThrow("items[0] -> link -> items[0]");
});
