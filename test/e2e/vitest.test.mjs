import { describe, expect, onTestFinished, test } from "vitest";
import { blocksOf, recipe } from "../support/docs.mjs";
import { Project, SHOP } from "../support/environments.mjs";

const HEAD = 'import { expect, test, vi } from "vitest";\n';
const TESTS = {
  "test/spies.test.ts": `${HEAD}import * as log from "../src/log.js";
import { ConsoleLogger, type Logger, Order } from "../src/index.js";
test("a call from outside 'include' is deferred", () => new ConsoleLogger().debug(expect.unreachable()));
test("vi.fn", () => {
  const logger: Logger = { debug: vi.fn() };
  new Order(["tea"], logger).total;
  expect(logger.debug).toHaveBeenCalledExactlyOnceWith("tea");
});
test("vi.spyOn, on a method and on a module", () => {
  const logger = new ConsoleLogger();
  const [method, retry] = [vi.spyOn(logger, "debug"), vi.spyOn(log, "retry")];
  logger.debug("text");
  expect(log.retry(1, "value")).toBe("value");
  expect([method.mock.calls, retry.mock.calls]).toEqual([[["text"]], [[1, "value"]]]);
  vi.restoreAllMocks();
  logger.debug(expect.unreachable());
});`,
  ...Object.fromEntries(
    ["undefined", "{ spy: true }"].map((options, index) => [
      `test/automock${index}.test.ts`,
      `${HEAD}import { ConsoleLogger, retry } from "../src/log.js";
import { db, limit } from "../src/limit.js";
vi.mock("../src/log.js", ${options});
vi.mock("../src/limit.js", ${options});
test("vi.mock", () => {
  const logger = new ConsoleLogger();
  retry(1, "value");
  logger.debug("text");
  expect(retry).toHaveBeenCalledExactlyOnceWith(1, "value");
  expect(logger.debug).toHaveBeenCalledExactlyOnceWith("text");
  expect(limit).toBe(3);
  expect(db.drop()).toBe(${index ? '"dropped"' : undefined});
  expect(db.drop).toHaveBeenCalledOnce();
});`,
    ]),
  ),
  "test/factory.test.ts": `${HEAD}import { Order } from "../src/order.js";
import { limit } from "../src/limit.js";
vi.mock("../src/prices.js", () => ({ prices: { tea: 100 } }));
vi.mock(import("../src/limit.js"), async (original) => ({ ...(await original()) }));
test("a factory's plain value stands for a lazy export", () => {
  expect([new Order(["tea"], { debug() {} }).total, limit]).toEqual([100, 3]);
});`,
  "src/limit.ts": '/** @lazy */ export const limit = 3, db = { drop: () => "dropped" };',
};

const COVERED = `export function debug(on: boolean, /** @byName */ message: string): void {
  if (on) {
    console.log(message);
  }
}
export class Pair {
  /** @lazy */ get read(): number {
    return 1;
  }
  /** @lazy */ get unread(): number {
    return 2;
  }
}
export function last(): number {
  return 3;
}
`;

describe.each([6, 7])("Vitest on TypeScript %s", (version) => {
  const { files, command } = recipe("Vitest");

  test("mocks get plain values", () => {
    const { status, output } = new Project(version, { ...SHOP.files, ...files, ...TESTS }).try(
      command,
    );
    expect(output).toMatch(/Tests +6 passed/);
    expect(status).toBe(0);
  });

  test("the manual's recipe for mocks passes", () => {
    const [{ file, code }] = blocksOf("docs/recipes.md").filter((block) =>
      block.file?.endsWith(".test.ts"),
    );
    expect(new Project(version, { ...files, [file]: code }).run(command)).toMatch(
      /Tests +\d passed/,
    );
  });

  test("coverage lands on the right lines", () => {
    const project = new Project(version, {
      ...files,
      "src/covered.ts": COVERED,
      "src/covered.test.ts": `${HEAD}import { debug, last, Pair } from "./covered.js";\ntest("", () => debug(new Pair().read > last(), ""));`,
    });
    project.run(`${command} --coverage --coverage.reporter=lcovonly`);
    const hits = Object.fromEntries(
      [...project.read("coverage/lcov.info").matchAll(/^DA:(\d+),(\d+)/gm)].map(
        ([, line, count]) => [line, count > 0],
      ),
    );
    expect(hits).toMatchObject({ 2: true, 3: false, 8: true, 11: false, 15: true });
    expect(Object.keys(hits).filter((line) => !hits[line])).toEqual(["3", "11"]);
  });

  test("watch mode reruns a test when a tag in a type changes", async () => {
    const project = new Project(version, {
      ...files,
      "src/types.ts": "export type Skip = (/*1*/ value: unknown) => void;",
      "src/skip.test.ts": `${HEAD}import type { Skip } from "./types.js";
const skip: Skip = (/** @byName */ value) => {}; // lazyval-ignore
test("", () => skip(expect.unreachable()));`,
    });
    const watcher = project.start("vitest --watch");
    onTestFinished(watcher.stop);
    await watcher.next(/Tests failed\. Watching/);
    project.edit("src/types.ts", "/*1*/", "/** @byName */");
    await watcher.next(/Tests +1 passed/);
  });
});
