// A small server that tsup builds in two formats, with the pino preset. What we add is held against a type check.
import { Project, tsconfig } from "../support/environments.mjs";
import { ratioRow } from "./rows.mjs";
import { cpuTime } from "./suites.mjs";

const ROUTES = Array.from({ length: 24 }, (_, at) => at);
const routeOf = (at) => `import type { FastifyInstance } from "fastify";
import { z } from "zod";
const Query = z.object({ id: z.coerce.number(), name: z.string().max(${at + 1}) });
export function route${at}(app: FastifyInstance): void {
  app.get("/${at}", async (request) => {
    request.log.debug({ query: JSON.stringify(request.query) }, "route ${at}");
    return Query.parse(request.query);
  });
}`;

export function* smallBuildRows(isWanted) {
  const measure = "what is added to a tsup build of 25 files, in two formats and with pino";
  if (!isWanted(measure)) return;
  const project = new Project("suites", {
    ...Object.fromEntries(ROUTES.map((at) => [`src/route${at}.ts`, routeOf(at)])),
    "src/main.ts": ROUTES.map((at) => `export * from "./route${at}.js";\n`).join(""),
    "tsconfig.json": tsconfig({
      lib: undefined,
      types: ["node"],
      skipLibCheck: true,
      plugins: [{ name: "lazyval", loggers: ["pino"] }],
    }),
    "tsup.config.mjs": `export default { entry: ["src/main.ts"], format: ["esm", "cjs"], skipNodeModulesBundle: true,
  esbuildPlugins: process.env.LAZYVAL ? [(await import("lazyval/esbuild")).default()] : [] };`,
  });
  const rounds = [1, 2, 3].map(() =>
    ["LAZYVAL=1 tsup", "tsup", "tsc --noEmit"].map((line) => cpuTime(project, line)),
  );
  const [ours, plain, check] = [0, 1, 2].map((at) => Math.min(...rounds.map((round) => round[at])));
  yield ratioRow({
    measure,
    against: "a type check",
    ours: ours - plain,
    theirs: check,
    unit: "s of CPU",
    target: 0.33,
  });
}
