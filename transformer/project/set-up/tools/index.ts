/** The programs that we know. Any other is "not known", and `doctor -- COMMAND` settles it. */
import { IDLE, unknown } from "../verdicts.js";
import { ESBUILD } from "./build-scripts.js";
import { BUN } from "./bun.js";
import { BUNDLER_TOOLS } from "./bundlers.js";
import { FRAMEWORKS } from "./frameworks.js";
import { HOOKED } from "./hooked.js";
import { JEST } from "./jest.js";
import { MOCHA } from "./mocha.js";
import { NODE_TOOLS } from "./node.js";
import { COMPILE_FIRST, type Tool } from "./tool.js";
import { TSC } from "./tsc.js";

export const TOOLS: readonly Tool[] = [
  TSC,
  ...NODE_TOOLS,
  ...BUNDLER_TOOLS,
  JEST,
  MOCHA,
  BUN,
  ...FRAMEWORKS,
  ESBUILD,
  ...HOOKED,
  {
    programs: "swc babel sucrase pkgroll microbundle bunchee tshy zshy",
    check: (command) =>
      command.ignores("Build with lazyval, or with a bundler that has its plugin."),
  },
  {
    programs: "parcel ava wrangler react-scripts expo react-native ncc",
    check: (command) => command.ignores(COMPILE_FIRST),
  },
  {
    programs: "playwright",
    check: (command) =>
      command.words[1]?.value === "test"
        ? unknown("Playwright compiles by itself any source that a test imports")
        : IDLE,
  },
  {
    programs: "deno",
    check: (command) =>
      /^(?:fmt|lint|check)$/.test(command.words[1]?.value ?? "")
        ? IDLE
        : command.ignores(COMPILE_FIRST),
  },
  {
    programs: "nx wireit",
    check: () => unknown("it runs the scripts of other packages"),
  },
  {
    programs:
      "echo printf true false exit test [ set export rm rimraf del del-cli premove cp cpy copyfiles mv mkdir mkdirp " +
      "touch chmod ln cat ls sed grep tee sleep shx git eslint oxlint xo standard tslint stylelint prettier oxfmt biome dprint " +
      "markdownlint cspell knip publint attw tsd typedoc api-extractor size-limit vue-tsc svelte-check svelte-kit " +
      "tsc-alias ts-patch husky lefthook simple-git-hooks lint-staged commitlint patch-package changeset changelogen automd bumpp",
    check: () => IDLE,
  },
];
