// A real command line before and after `lazyval startup --write`, on the sources that incur ships.
import { dirname, join } from "node:path";
import { environment, Project, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";
import { readFiles } from "../support/scratch.mjs";
import { ratioRow } from "./rows.mjs";
import { compare } from "./timing.mjs";

const MAIN = `import { Cli } from "./index.js";
await Cli.create("hello").command("greet", { run: () => ({ greeting: "hello" }) }).serve();
`;
const COMMAND = "node dist/main.js greet";

export async function* startUpRows(isWanted) {
  if (!isWanted("startup on incur")) return;
  const sources = Object.entries(readFiles(join(environment("incur"), "node_modules/incur/src")))
    .filter(([name]) => name.endsWith(".ts") && !/\.test(?:-d)?\.ts$/.test(name))
    .map(([name, text]) => [`src/${name}`, text]);
  const [plain, tagged] = [1, 2].map(() => {
    const project = new Project("incur", {
      ...Object.fromEntries(sources),
      "src/main.ts": MAIN,
      "tsconfig.json": tsconfig({ target: "esnext", types: ["node"], noCheck: true }),
    });
    project.programs = [dirname(nodeOf(24))];
    project.run("lazyval");
    return project;
  });
  const { proposed } = JSON.parse(tagged.run(`lazyval startup --write --json -- ${COMMAND}`));
  const keep = () => {};
  const { before, after } = await compare(
    { before: [plain, COMMAND, keep], after: [tagged, COMMAND, keep] },
    21,
  );
  yield ratioRow({
    measure: "a command of incur after `startup --write`",
    against: "before",
    ours: after.time * 1000,
    theirs: before.time * 1000,
    unit: "ms",
    note: `, ${proposed.flatMap(({ tags }) => tags).length} tags`,
  });
}
