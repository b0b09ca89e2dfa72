// Folders outside the checkout in which the packed package is installed beside real tools.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { readFiles, ROOT, writeFiles } from "./scratch.mjs";

export const BUN = `@oven/bun-${process.platform}-${process.arch === "arm64" ? "aarch64" : process.arch}`;
const BUNDLERS = {
  "@rspack/cli": "2.3.7",
  "@rspack/core": "2.3.7",
  "@vitest/coverage-v8": "4.1.12",
  esbuild: "0.28.2",
  "esbuild-loader": "4",
  rolldown: "1.5.1",
  rollup: "4",
  "rollup-plugin-esbuild": "6",
  vite: "8.4.4",
  vitest: "4.1.12",
  webpack: "5.113.0",
  "webpack-cli": "6",
};
const LOGGERS = {
  "@types/debug": "4",
  "@types/node": "20",
  debug: "4",
  fastify: "5",
  pino: "10",
  winston: "3",
};
const ON_6 = { typescript: "6.0.3", "ts-patch": "4.0.1" };

const ANY_COMPILER = {
  "@sveltejs/vite-plugin-svelte": "7",
  "@swc/core": "1",
  "@swc/jest": "0.2",
  "@types/node": "20",
  "@vitejs/plugin-vue": "6",
  "create-vite": "9.4.1",
  [BUN]: "1.5.0",
  jest: "30.5.2",
  mocha: "12",
  svelte: "5",
  tsx: "4",
  vite: "8.4.4",
  vue: "3.5",
};
const ANGULAR = [
  "build",
  "cli",
  "common",
  "compiler",
  "compiler-cli",
  "core",
  "forms",
  "platform-browser",
  "router",
];

const PACKAGES = {
  stacks: {
    ...ON_6,
    ...ANY_COMPILER,
    "@babel/preset-env": "7",
    "@babel/preset-typescript": "7",
    "@nestjs/cli": "12.0.15",
    "@nestjs/common": "12",
    "@nestjs/core": "12",
    "@types/jest": "30",
    "@types/react": "19",
    "create-next-app": "16",
    next: "16.5.2",
    "playwright-core": "1",
    react: "19",
    "react-dom": "19",
    "reflect-metadata": "0.2",
    rxjs: "7",
    "ts-jest": "29.4.15",
    "ts-node": "10",
    tsdown: "0.23",
    tsup: "9",
    vitest: "4.1.12",
  },
  // The first and the last major release of each tool that docs/setup.md lists.
  oldest: {
    typescript: "5.5.4",
    "ts-patch": "3",
    "@rspack/cli": "1",
    "@rspack/core": "1",
    esbuild: "0.21",
    "esbuild-loader": "4",
    jest: "29",
    rolldown: "1.0",
    rollup: "4",
    "rollup-plugin-esbuild": "6",
    "ts-jest": "29",
    "ts-loader": "9",
    vite: "5",
    vitest: "3.2",
    webpack: "5.90",
    "webpack-cli": "5",
  },
  newest: {
    ...ON_6,
    "@rspack/cli": "2",
    "@rspack/core": "2",
    esbuild: "0.28",
    "esbuild-loader": "4",
    jest: "30",
    rolldown: "1",
    rollup: "5",
    "rollup-plugin-esbuild": "6",
    "ts-jest": "29",
    "ts-loader": "9",
    vite: "8",
    vitest: "5",
    webpack: "5",
    "webpack-cli": "8",
  },
  "stacks on 7": { typescript: "7.1.2", ...ANY_COMPILER },
  // What may come after our output, and what builds a library with our plugin.
  consumers: {
    ...ON_6,
    ...BUNDLERS,
    "@rollup/plugin-commonjs": "29",
    "@rollup/plugin-node-resolve": "16",
    "@types/node": "20",
    "@vercel/ncc": "0.45",
    [BUN]: "1.5.0",
    jest: "30.5.2",
    obuild: "0.4",
    tsdown: "0.23",
    tsup: "9",
    tsx: "4",
    unbuild: "3",
  },
  astro: { astro: "7", typescript: "npm:@typescript/typescript6" },
  "package managers": { "@yarnpkg/cli-dist": "4", pnpm: "10" },
  angular: {
    ...ON_6,
    ...Object.fromEntries(ANGULAR.map((name) => [`@angular/${name}`, "22"])),
    jsdom: "28",
    rxjs: "7",
    tslib: "2",
    vitest: "4.1.12",
  },
  6: {
    ...ON_6,
    ...BUNDLERS,
    ...LOGGERS,
    "@opentelemetry/instrumentation": "0",
    "import-in-the-middle": "3",
    "@rollup/plugin-typescript": "12",
    jest: "30.5.2",
    "rollup-plugin-typescript2": "0",
    "ts-jest": "29.4.15",
    "ts-loader": "9.6.2",
    tslib: "2",
    "typescript-transform-paths": "4",
    // The loggers of the presets.
    "@logtape/logtape": "2",
    "@nestjs/common": "12",
    "@types/bunyan": "1",
    bunyan: "2",
    consola: "3",
    hono: "4",
    "hono-pino": "0.10",
    log4js: "6",
    loglevel: "1",
    "reflect-metadata": "0.2",
    rxjs: "7",
    tslog: "5",
    // What rewrites, measures or copies the user's code and objects.
    "@babel/core": "7",
    "@tanstack/react-router": "1",
    "@tanstack/router-plugin": "1",
    "@types/lodash": "4",
    "@vitest/coverage-istanbul": "4.1.12",
    "babel-plugin-react-compiler": "1",
    deepmerge: "4",
    immer: "11",
    "just-clone": "6",
    klona: "2",
    lodash: "4",
    mobx: "7",
    nanoclone: "1",
    react: "19",
    "react-dom": "19",
    "react-refresh": "0",
    remeda: "2",
    rfdc: "1",
    valtio: "2",
    // Linters and formatters.
    "@biomejs/biome": "2",
    eslint: "9",
    "eslint-plugin-jsdoc": "61",
    "eslint-plugin-simple-import-sort": "12",
    "eslint-plugin-tsdoc": "0.5",
    oxfmt: "0",
    prettier: "3",
    "typescript-eslint": "8",
  },
  7: { typescript: "7.1.2", "ts-loader": "10.0.1", ...BUNDLERS, ...LOGGERS },
  5.5: { typescript: "5.5.4", "ts-patch": "3" },
  5.9: { typescript: "5.9.3", "ts-patch": "3" },
  patched: ON_6,
  "too old": { typescript: "5.4.5", "ts-patch": "3" },
  "without the API": { typescript: "7.0.2" },
  libraries: {
    ...ON_6,
    "@types/node": "20",
    effect: "4.2.1",
    esbuild: "0.28.2",
    rxjs: "7.8.2",
    vitest: "4.1.12",
    vite: "8.4.4",
    zod: "4.6.7",
  },
  "libraries on 7": {
    typescript: "7.1.2",
    "@types/node": "20",
    // Its sources import it by name.
    effect: "4.2.1",
    esbuild: "0.28.2",
    vite: "8.4.4",
    vitest: "4.1.12",
  },
  suites: {
    typescript: "6.0.3",
    "@swc/core": "1",
    "@swc/jest": "0.2",
    "@types/node": "20",
    effect: "4.2.1",
    esbuild: "0.28.2",
    fastify: "5",
    jest: "30.5.2",
    rxjs: "7.8.2",
    tsup: "9",
    vite: "8.4.4",
    vitest: "4.1.12",
    zod: "4.6.7",
  },
  incur: {
    typescript: "6.0.3",
    "@types/node": "20",
    incur: "0.4.8",
    // Later releases in its range lack an export that it imports.
    "@modelcontextprotocol/server": "2.0.0-alpha.2",
  },
  peers: {
    ...LOGGERS,
    ajv: "8",
    lodash: "4",
    yaml: "2",
    zod: "4",
    "decorator-cache-getter": "1",
    "define-lazy-prop": "3",
    "lazy-get-decorator": "2",
    "lazy-val": "1",
    "lazy-value": "3",
    "typescript-memoize": "1",
    ...ON_6,
  },
};

export const HOME = join(
  realpathSync(tmpdir()),
  `lazyval-${createHash("sha256").update(ROOT).digest("hex").slice(0, 8)}`,
);
export const TARBALL = join(HOME, "lazyval.tgz");
const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--no-audit", "--no-fund", "--loglevel=error"], {
    cwd,
    encoding: "utf8",
  });

/** Packs the current build, and readies the named environments before tests share them. */
export function prepare(...names) {
  mkdirSync(HOME, { recursive: true });
  const name = npm(ROOT, "pack", "--ignore-scripts", "--pack-destination", HOME)
    .trim()
    .split("\n")
    .at(-1);
  renameSync(join(HOME, name), TARBALL);
  for (const each of names) {
    rmSync(join(environment(each), "projects"), { recursive: true, force: true });
  }
}

/** Installs an environment unless it already has these packages and this tarball. */
export function environment(name) {
  const directory = join(HOME, String(name).replaceAll(" ", "-"));
  const isMutated = !!process.env.MUTANT;
  const hash = createHash("sha256")
    .update(readFileSync(TARBALL))
    .update(JSON.stringify([PACKAGES[name], isMutated]))
    .digest("hex");
  const stamp = join(directory, "installed");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== hash) {
    for (const stale of [
      "package-lock.json",
      "node_modules/.package-lock.json",
      "node_modules/lazyval",
    ]) {
      rmSync(join(directory, stale), { recursive: true, force: true });
    }
    writeFiles(directory, {
      "package.json": {
        private: true,
        dependencies: { ...PACKAGES[name], lazyval: `file:${TARBALL}` },
      },
    });
    npm(
      directory,
      "install",
      "--prefer-offline",
      "--ignore-scripts",
      `--legacy-peer-deps=${/too old|newest|without the API|stacks|angular|consumers/.test(name)}`,
    );
    // Mutants are of the CommonJS build, so ES modules have to get that too.
    for (const entry of isMutated ? ["index", "v2", "v2-imports"] : []) {
      const path = join(directory, `node_modules/lazyval/dist/runtime/node/${entry}.mjs`);
      writeFileSync(path, `export * from "../cjs/${entry}.js";\n`);
    }
    writeFileSync(stamp, hash);
  }
  return directory;
}

const shop = readFiles(join(ROOT, "fixtures/shop"));
export const SHOP = {
  files: shop,
  trace: shop["expected.txt"],
  tsconfig: JSON.parse(shop["tsconfig.json"]),
};

/** The example project's tsconfig, with other options. */
export const tsconfig = (options = {}, rest = {}) => ({
  ...SHOP.tsconfig,
  // The smallest library that has `console`. The DOM would double the time of each small build.
  compilerOptions: { ...SHOP.tsconfig.compilerOptions, lib: ["es2022", "webworker"], ...options },
  ...rest,
});

/** A watcher may start to listen only after it has said or written that it is done. */
export const settle = () => new Promise((resolve) => setTimeout(resolve, 500));

export async function until(
  condition,
  describe = () => "",
  limit = Number(process.env.PATIENCE ?? 60_000),
) {
  for (const deadline = Date.now() + limit; !(await condition());) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting.\n${describe()}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

/** A user's project inside an environment. */
export class Project {
  constructor(name, files, prefix = "p-") {
    this.home = environment(name);
    mkdirSync(join(this.home, "projects"), { recursive: true });
    this.directory = mkdtempSync(join(this.home, "projects", prefix));
    this.write({ "package.json": { type: "module" }, "tsconfig.json": tsconfig(), ...files });
  }

  /** Folders of programs that come before the environment's own. */
  programs = [];

  #options(command) {
    // The tools under test must not think that they run inside our own Vitest.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(
        ([key]) => !/^(VITEST|NODE_ENV|FORCE_COLOR|TEST$)/.test(key),
      ),
    );
    // Node reads these at each start, which can take longer than the rest. Only an install needs them.
    if (!/\binstall\b/.test(command)) delete env.NODE_EXTRA_CA_CERTS;
    const PATH = [...this.programs, join(this.home, "node_modules/.bin"), env.PATH].join(delimiter);
    return { cwd: this.directory, shell: true, env: { ...env, PATH, NO_COLOR: "1" } };
  }

  path = (name) => join(this.directory, name);
  read = (name) => readFileSync(this.path(name), "utf8");
  write = (files) => writeFiles(this.directory, files);

  edit(name, from, to) {
    const text = this.read(name);
    if (!text.includes(from)) throw new Error(`${name} does not contain ${from}`);
    this.write({ [name]: text.replaceAll(from, to) });
  }

  try(command) {
    const { status, stdout, stderr } = spawnSync(command.replace(/\bnpx /g, ""), {
      ...this.#options(command),
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    return { status, stdout, output: stripVTControlCharacters(stdout + stderr) };
  }

  /** The standard output of a command that has to succeed. */
  run(command) {
    const { status, stdout, output } = this.try(command);
    if (status !== 0) throw new Error(`'${command}' exited with ${status}:\n${output}`);
    return stdout;
  }

  /** Starts a watcher or server. `next(pattern)` waits for output that has not been seen yet. */
  start(command) {
    const child = spawn(`exec ${command}`, { ...this.#options(command), detached: true });
    let output = "";
    let seen = 0;
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (data) => (output += stripVTControlCharacters(String(data))));
    }
    return {
      child,
      output: () => output,
      /** Passes over what it has printed so far. */
      skip: () => void (seen = output.length),
      async next(pattern) {
        await until(
          () => pattern.test(output.slice(seen)),
          () => output,
        );
        await settle();
        return output.slice(seen, (seen = output.length));
      },
      async nextAtOnce(pattern) {
        await until(
          () => pattern.test(output.slice(seen)),
          () => output,
          600_000,
        );
        seen = output.length;
      },
      stop() {
        // The whole group, since many tools run the real work in a child.
        if (child.exitCode === null && !child.signalCode) process.kill(-child.pid);
      },
    };
  }
}
