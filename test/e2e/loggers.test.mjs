// Each preset, with the real package.
import { describe, expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project } from "../support/environments.mjs";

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

test("an unknown logger is an error that lists the known ones", () => {
  const project = new Project(6, { ...recipe("Loggers").files, "src/main.ts": "" });
  project.edit("tsconfig.json", '"pino"', '"pinot"');
  expect(project.try("lazyval").output).toMatch(
    /TS77025.*"pinot" is not one of the loggers pino, winston/,
  );
});
