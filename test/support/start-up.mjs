// Projects for `lazyval startup`, on packages whose cost is a fixed amount of spinning, far above any noise.
import { dirname } from "node:path";
import { Project, tsconfig } from "./environments.mjs";
import { nodeOf } from "./nodes.mjs";

export const SPIN = "let sum = 0;\nfor (let i = 0; i < 2e7; i++) sum = (sum + i) % 1013;\n";

export function packageOf(name, code = "", type = "commonjs") {
  const exported = type === "module" ? "export const value = sum;" : "exports.value = sum;";
  return {
    [`node_modules/${name}/package.json`]: { type, main: "index.js" },
    [`node_modules/${name}/index.js`]: `${SPIN}${code}\n${exported}\n`,
    [`node_modules/${name}/index.d.ts`]: "export declare const value: number;",
  };
}

export const user = (specifier, name = "use") =>
  `import { value } from "${specifier}";\nexport const ${name} = () => value;\n`;

export function open(
  files,
  { type = "module", environment = 6, node = 24, build = "lazyval", bin } = {},
) {
  const project = new Project(environment, {
    "package.json": {
      type,
      private: true,
      bin,
      scripts: { build, test: "node dist/main.js" },
    },
    "tsconfig.json": tsconfig({ types: ["node"] }),
    ...files,
  });
  project.programs = [dirname(nodeOf(node))];
  project.run("npm run build");
  return project;
}

export const reportOf = (project, command = "node dist/main.js", options = "") =>
  JSON.parse(project.run(`lazyval startup --json ${options} -- ${command}`));
/** What saves as little as a busy machine may add is left out. */
export const placesIn = ({ proposed }) =>
  proposed
    .filter(({ saves }) => saves > 15)
    .map(({ tags }) =>
      tags
        .map(({ file, line, name }) => `${file}:${line} ${name}`)
        .sort()
        .join(", "),
    )
    .sort();

const BUILDS = {
  esbuild: (format, minify) => ({
    build: "node build.mjs",
    "build.mjs": `import { build } from "esbuild";
import lazyval from "lazyval/esbuild";
await build({ entryPoints: ["src/main.ts"], outdir: "dist", bundle: true, platform: "node", format: "${format}", minify: ${minify},
  external: ["outer"], plugins: [lazyval(), { name: "last", setup() {} }] });`,
  }),
  Rolldown: (format, minify) => ({
    build: "rolldown -c",
    "rolldown.config.mjs": `import lazyval from "lazyval/rolldown";
export default { input: "src/main.ts", platform: "node", external: ["outer"], plugins: [lazyval()], output: { dir: "dist", format: "${format}", minify: ${minify} } };`,
  }),
  tsup: (format, minify) => ({
    build: "tsup",
    "tsup.config.mjs": `import lazyval from "lazyval/esbuild";
export default { entry: ["src/main.ts"], format: "${format}", minify: ${minify}, treeshake: true, clean: true, external: ["outer"], esbuildPlugins: [lazyval()] };`,
  }),
  tsdown: (format, minify) => ({
    build: "tsdown",
    "tsdown.config.mjs": `import lazyval from "lazyval/rolldown";
export default { entry: ["src/main.ts"], format: "${format}", minify: ${minify}, fixedExtension: false, deps: { neverBundle: ["outer"] }, plugins: [lazyval()] };`,
  }),
};

/** A program with a table of commands. One needs an external package, one a bundled one, and one a constant of its own. */
export const PROGRAM = {
  ...packageOf("outer"),
  ...packageOf("inner"),
  "src/commands/far.ts": user("outer", "far"),
  "src/commands/near.ts": user("inner", "near"),
  "src/commands/own.ts": `${SPIN}export const own = (): number => sum;\n`,
  "src/commands/index.ts": 'export * from "./far.js";\nexport { near } from "./near.js";\n',
  "src/main.ts": `import { far, near } from "./commands/index.js";
import { own } from "./commands/own.js";
type Run = typeof own;
const COMMANDS: Record<string, Run> = {
  far: () => far(),
  near: () => near(),
  own: own,
};
const name = process.argv[2]!;
console.log(name.startsWith("--") ? name : COMMANDS[name]!());
`,
};

/** Tags `PROGRAM`, and then holds the shipped file to what was said of it. */
export function improvesBundle(expect, tool, format, minify, environment = 6) {
  const { build, ...files } = BUILDS[tool](format, minify);
  const project = open(
    { ...PROGRAM, ...files },
    {
      type: format === "esm" ? "module" : "commonjs",
      environment,
      build: `echo >> builds && ${build}`,
      bin: { app: "dist/main.js" },
    },
  );
  const run = () => ["far", "near", "own"].map((name) => project.run(`node dist/main.js ${name}`));
  const before = run();
  const report = JSON.parse(
    project.run("lazyval startup --write --json -c 'app --help' -c 'app near'"),
  );
  const [help, near] = project
    .read("lazyval-startup.txt")
    .split("$ ")
    .slice(1)
    .map((text) => text.match(/(?<=avoids +)\S+/g));
  expect(help).toEqual(expect.arrayContaining(["inner", "outer", "src/commands/own.ts"]));
  expect(near).toEqual(expect.arrayContaining(["outer", "src/commands/own.ts"]));
  expect(report.commands.map(({ withTags }) => withTags.verdict)).toEqual(["faster", "faster"]);
  expect(project.read("builds")).toHaveLength(1 + 3);
  expect(run()).toEqual(before);

  const shipped = project.read("dist/main.js");
  expect(shipped).not.toContain("Probe");
  project.run("lazyval startup --check");
  expect(project.read("dist/main.js")).toBe(shipped);
  for (const name of ["main", "commands/far"]) {
    project.edit(`src/${name}.ts`, "from /** @lazy */", "from");
  }
  expect(project.try("npm run build && lazyval startup --check")).toMatchObject({
    status: 1,
    output: expect.stringMatching(
      /'app near' loads outer.*\n +src\/main.ts:1 imports[^]*far.ts:1 imports "outer"[^]*'app near' loads src\/commands\/own.ts/,
    ),
  });
}
