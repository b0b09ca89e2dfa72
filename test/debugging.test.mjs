// What a stack trace and Node's inspector show of lazy things.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { compile, projectOf, ROUTES } from "./support/compile.mjs";
import { writeFiles } from "./support/scratch.mjs";

const node = (directory, ...args) =>
  execFileSync(process.execPath, args, { cwd: directory, encoding: "utf8" });

const THROWING = `const fail = (): number => { throw new Error(); };
class Order {
  count = 1;
  /** @lazy */ total = fail();
  /** @lazy */ get tax() {
    return this.total;
  }
  /** @lazy */ sum() {
    return this.tax;
  }
}
try { new Order().sum(); } catch (error) { console.log((error as Error).stack); }
`;

test.each([6, 7].flatMap((version) => ["es2020", "es2022"].map((target) => [version, target])))(
  "a lazy member's frames have its name and line on TypeScript %s, for %s",
  (version, target) => {
    const directory = projectOf(
      { "main.ts": THROWING },
      { sourceMap: true, target, moduleDetection: "force" },
    );
    compile(directory, { version });
    const stack = node(directory, "--enable-source-maps", "--stack-trace-limit=30", "out/main.js");
    const frames = [...stack.matchAll(/at (.+) \(.*main\.ts:(\d+):/g)].map(
      ([, name, line]) => `${name.replace(/^Order\./, "")} ${line}`,
    );
    expect(frames.slice(0, 7)).toEqual([
      "fail 1",
      "total$compute 4",
      expect.stringMatching(/^get total.* 4$/),
      "tax$compute 6",
      expect.stringMatching(/^get tax.* 5$/),
      "sum$compute 9",
      "sum 8",
    ]);
  },
);

const PAUSING = `const run = <T>(value: T): T => (console.log("ran", value), value);
class Order {
  /** @lazy */ total = run(10);
  /** @lazy */ tax = run(2);
}
/** @lazy */ const rate = run(3);
/** @lazy */ function connect() { return run(4); }
function ship(order: Order, /** @lazy */ note: string) {
  /** @lazy */ const label = run("label");
  [order.total, rate, note, connect()].join();
  debugger;
  return () => [label, order, note];
}
ship(new Order(), run("note"));
`;

/** Prints what the Variables pane shows at the `debugger` statement. */
const INSPECT = `import { Session } from "node:inspector";
const session = new Session();
session.connect();
const ask = (method, parameters) => {
  let answer;
  session.post(method, parameters, (error, result) => (answer = error ?? result));
  return answer;
};
const open = ({ objectId }) => {
  const { result, privateProperties = [] } = ask("Runtime.getProperties", { objectId, ownProperties: true });
  return Object.fromEntries([...result, ...privateProperties].map(({ name, value }) => [name, value]));
};
const values = (object) => Object.fromEntries(Object.entries(open(object)).map(([name, one]) => [name, one.value]));
session.on("Debugger.paused", ({ params: { callFrames: [{ scopeChain }] } }) => {
  const scope = Object.assign({}, ...scopeChain.filter(({ type }) => type !== "global").map(({ object }) => open(object)));
  const cells = ["rate$lazy", "connect$lazy", "note$lazy", "label$lazy"].map((name) => values(scope[name]));
  console.log(JSON.stringify([values(open(scope.order)["#$lazy"]), ...cells]));
});
ask("Debugger.enable");
await import("./out/main.js");
`;

test.each(ROUTES)(
  "the inspector shows what is computed, and computes nothing, on $name",
  (route) => {
    const directory = writeFiles(projectOf({ "main.ts": PAUSING }, { moduleDetection: "force" }), {
      "inspect.mjs": INSPECT,
    });
    expect(compile(directory, route).errors).toEqual([]);
    const lines = node(directory, "inspect.mjs").trim().split("\n");
    expect(lines.slice(0, -1)).toEqual(["ran 10", "ran 3", "ran note", "ran 4"]);
    const [record, ...cells] = JSON.parse(lines.at(-1));
    expect(record).toEqual({ bitmap$0: 1, total: 10 });
    expect(cells.map(({ ready, value }) => [ready, value])).toEqual([
      [true, 3],
      [true, 4],
      [true, "note"],
      [false, undefined],
    ]);
  },
);
