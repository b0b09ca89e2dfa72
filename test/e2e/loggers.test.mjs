// Each preset, with the real package.
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, tsconfig } from "../support/environments.mjs";
import { readFiles, ROOT } from "../support/scratch.mjs";

const SOURCE = `import { debuglog } from "node:util";
import createDebug from "debug";
import { fastify } from "fastify";
import { pino } from "pino";
import winston from "winston";
import { shared } from "./shared.js";

const ran: string[] = [];
const costly = (name: string): string => (ran.push(name), name);
const quiet = { write() {} };

const root = pino({ level: "info" }, quiet);
const service = { log: root.child({}) };
const other = winston.createLogger({ level: "info", transports: [new winston.transports.Console({ silent: true })] });
const debug = createDebug("app");
createDebug.log = quiet.write;
function logAll(): void {
  root.debug(costly("pino"));
  service.log.debug({ a: costly("child") }, "text");
  other.debug(costly("winston"));
  other.child({}).debug(costly("winston's child"));
  debug("%s", costly("debug"));
  shared(costly("debuglog"));
  console.log(ran.splice(0).join());
}
logAll();
root.level = service.log.level = other.level = "debug";
createDebug.enable("app");
logAll();
debuglog("on")(costly("debuglog"));

for (const logger of [{ level: "info", stream: quiet }, false]) {
  const app = fastify({ logger });
  app.get("/", async (request) => {
    request.log.debug(costly("request debug"));
    request.log.info(costly("request info"));
    return "";
  });
  await app.inject("/");
  console.log(ran.splice(0).join());
}
`;
// Fastify's logger when it is turned off has no test, and is called as written.
const TRACE = `
pino,child,winston,winston's child,debug
debuglog,request info
request debug,request info
`;

describe.each([6, 7])("on TypeScript %s", (version) => {
  test.each(["lazyval && node dist/main.js", "node --import lazyval/register src/main.ts"])(
    "%s",
    (command) => {
      const project = new Project(version, {
        ...recipe("Loggers").files,
        "src/main.ts": SOURCE,
        "src/shared.ts":
          'import { debuglog } from "node:util";\nexport const shared = debuglog("off");\n',
      });
      expect(project.run(`export NODE_DEBUG=on; ${command}`)).toBe(TRACE);
    },
  );
});

const withLoggers = (loggers, options) =>
  tsconfig({ types: ["node"], plugins: [{ name: "lazyval", strict: true, loggers }], ...options });

describe("over generated configurations", () => {
  const sources = Object.entries(readFiles(join(ROOT, "fixtures/presets")));
  const presets = sources.map(([name]) => name.slice(0, -3)).filter((name) => name !== "harness");
  let project;
  beforeAll(() => {
    project = new Project(6, {
      ...Object.fromEntries(sources.map(([name, text]) => [`src/${name}`, text])),
      "tsconfig.json": withLoggers(presets),
    });
    expect(project.run("tsc --outDir plain && lazyval 2>&1")).toBe("");
  });

  test.each(presets)("%s loses no record, and skips the usual call", (name) => {
    const [[was, ...theirs], [is, ...ours]] = ["plain", "dist"].map((folder) =>
      project.run(`node ${folder}/${name}.js`).split("\n"),
    );
    expect([was, is]).toEqual(["evaluated", "skipped"]);
    expect(theirs.filter((line) => line.includes("|")).length).toBeGreaterThan(40);
    expect(ours).toEqual(theirs);
  });
});

describe.each([6, 7])("on TypeScript %s, a note", (version) => {
  const OWN = {
    "src/logger.ts": `import { pino } from "pino";
export interface ILogger { debug(text: string): void; info(text: string): void; warn(text: string): void }
export const logger: ILogger = pino();`,
    "src/main.ts": `import { logger } from "./logger.js";
logger.debug(String(console.log("evaluated")));
logger.debug(\`\${Date.now()}\`);`,
  };
  const ROW = '{ "from": "src/logger.ts", "types": ["ILogger"], "like": "pino" }';

  test.each(["The lazyval command", "esbuild"])(
    "in %s names the row and the likely type",
    (host) => {
      const { files, command } = recipe(host);
      const project = new Project(version, {
        ...OWN,
        ...files,
        "tsconfig.json": withLoggers(["pino", "debug"]),
      });
      expect(project.run(`${command} 2>&1`).match(/lazyval: note.*/g)).toEqual([
        `lazyval: note: the logger "pino" matches no call in this build. 2 calls go through the type 'ILogger'. If it stands for that logger, add ${ROW}.`,
        expect.stringContaining('"debug" matches no call'),
      ]);
    },
  );

  test("comes when a row misses most calls, and its advice works", () => {
    const project = new Project(version, {
      ...OWN,
      "src/direct.ts": 'import { pino } from "pino";\npino().debug(Date());',
      "tsconfig.json": withLoggers(["pino"]),
    });
    expect(project.run("lazyval 2>&1")).toContain('"pino" misses most calls');
    project.write({ "tsconfig.json": withLoggers(["pino", JSON.parse(ROW)]) });
    expect(project.run("lazyval 2>&1 && node dist/main.js")).toBe("");
  });

  test("waits for all the projects of a build", () => {
    const part = withLoggers(["pino"], { composite: true });
    const project = new Project(version, {
      "a/src/main.ts": "export {};",
      "b/src/main.ts": 'import { pino } from "pino";\npino().debug(Date());',
      "a/tsconfig.json": part,
      "b/tsconfig.json": part,
    });
    expect(project.run("lazyval -b a b 2>&1")).toBe("");
  });
});

const GOOD = { from: "log.ts", types: ["Log"], methods: ["debug"], test: "isOn(level)" };
test.each([
  ["pinot", /"pinot" is not one of the loggers pino, hono-pino, winston/],
  [{ ...GOOD, method: [] }, /"method" is not one of the keys/],
  [{ ...GOOD, from: 1 }, /"from" must be/],
  [{ ...GOOD, types: "Log" }, /"types" must be/],
  [{ ...GOOD, methods: { debug: true } }, /"methods" must be/],
  [{ ...GOOD, test: "a + b" }, /"test" must be/],
  [{ ...GOOD, test: "level >= min" }, /"methods" must be an object/],
])("the row %j is an error that says what is wrong", (row, message) => {
  const project = new Project(6, {
    "tsconfig.json": withLoggers([row], { types: [] }),
    "src/main.ts": "",
  });
  expect(project.try("lazyval").output.match(/TS77025.*/)[0]).toMatch(message);
});

test.each([6, 7])(
  "on TypeScript %s, a description of a wrapper that lacks the test fails the build and the doctor",
  (version) => {
    const project = new Project(version, {
      "tsconfig.json": withLoggers([{ from: "src/main.ts", types: ["Wrapper"], like: "pino" }]),
      "src/main.ts":
        "export class Wrapper { debug(text: unknown) {} }\nnew Wrapper().debug(Math.random());",
    });
    for (const [command, status] of [
      ["lazyval", 2],
      ["lazyval doctor", 1],
    ]) {
      expect(project.try(command)).toMatchObject({
        status,
        output: expect.stringContaining("no member 'isLevelEnabled'"),
      });
    }
  },
);
