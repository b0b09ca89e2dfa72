/** Node, and the runners of TypeScript that start it. */
import type { Command } from "../command.js";
import { NODE_VALUES } from "../scripts.js";
import { stringOf } from "../document.js";
import { pathOf } from "../draft.js";
import { Package } from "../packages.js";
import type { Arguments, Word } from "../shell.js";
import { Tsconfig } from "../tsconfig.js";
import { covered, IDLE, unknown, type Verdict, worstOf } from "../verdicts.js";
import { checkBuildScript, checkLoadedProgram } from "./build-scripts.js";
import { NAMES_SOURCES, type Tool } from "./tool.js";

export const REGISTER = "lazyval/register";
export const PRELOADS = "-r --require --import --loader --experimental-loader";
export const ESM_HOOKS = /^ts-node\/esm/;
/** Loaders that compile by the tsconfig, as ours does. */
export const REPLACEABLE = /^(?:tsx(?:\/(?:cjs|esm))?|ts-node\/(?:register|esm)[\w/.-]*)$/;
/** Loaders with settings of their own, which ours would not follow. */
export const FOREIGN =
  /^(?:@swc(?:-node)?\/register|@babel\/register|esbuild-register|jiti\/register|sucrase\/register|tsimp|@oxc-node\/core)\b/;

/** Whether the command gives its loader settings that ours would not see. */
export function hasOwnSettings({ variables }: Command, args: Arguments): boolean {
  return (
    args.has("--tsconfig -P --project -O --compiler-options --compilerOptions --compiler --swc") ||
    Object.keys(variables).some((name) => /^TS_NODE_(?:PROJECT|COMPILER)|^TSX_TSCONFIG/.test(name))
  );
}

/** The modules that are loaded before the program, in order. */
export function preloadsOf({ variables }: Command, args: Arguments): string[] {
  const inherited = (variables.NODE_OPTIONS ?? "").split(/[\s=]+/);
  return [
    ...inherited.filter((_, at) => PRELOADS.split(" ").includes(inherited[at - 1] ?? "")),
    ...args.all(PRELOADS).flatMap(({ value }) => value ?? []),
  ];
}

/** Ours has to come after any other. */
export function hasRegister(preloads: readonly string[]): boolean {
  const isLoader = (name: string): boolean =>
    name === REGISTER || REPLACEABLE.test(name) || FOREIGN.test(name);
  return preloads.findLast(isLoader) === REGISTER;
}

function checkNode(command: Command): Verdict {
  const { program, words, pack, folder } = command;
  const head = words.slice(0, program === "tsx" && words[1]?.value === "watch" ? 2 : 1);
  const values = `${NODE_VALUES} --tsconfig --include --exclude --ignore -P --project -O --compiler-options`;
  const args = command.arguments(values, true, head.length);
  const preloads = preloadsOf(command, args);
  const entry = args.has("--test -e --eval -p --print")
    ? undefined
    : entryOf(command, args.operands[0]);
  const built = entry ? checkBuildScript(pack.draft, entry) : undefined;
  const withBuild = (verdict: Verdict): Verdict =>
    worstOf([built ?? checkLoadedProgram(command, entry), verdict]);
  if (hasRegister(preloads)) return withBuild(covered(REGISTER));

  const tests = args.has("--test") ? args.operands.map(({ value }) => value) : undefined;
  const runsSources =
    program !== "node" ||
    preloads.some((name) => REPLACEABLE.test(name) || FOREIGN.test(name)) ||
    tests?.length === 0 ||
    (tests ?? [entry ?? ""]).some((name) => NAMES_SOURCES.test(name));
  if (!runsSources) {
    const isOutput =
      entry &&
      Tsconfig.nearest(pack.draft, folder)
        ?.projects()
        .some((one) => one.hasOutput(entry));
    return built ?? (isOutput ? IDLE : unknown("it runs JavaScript, which may load sources"));
  }
  if (
    args.has("--esm") ||
    preloads.some((name) => FOREIGN.test(name)) ||
    hasOwnSettings(command, args)
  ) {
    return withBuild(
      command.ignores(
        `Use node --import ${REGISTER}, which compiles by the nearest tsconfig.json.`,
      ),
    );
  }
  // What else is preloaded may be a source, and `--require` comes before every `--import`.
  const last = args.all(PRELOADS).findLast(({ value = "" }) => REPLACEABLE.test(value));
  const needsRequire = program === "ts-node" || /^-(?:r|-require)$/.test(last?.name ?? "");
  return withBuild(
    command.ignores(withRegister(words, args, head.at(-1)!, needsRequire ? "-r" : "--import")),
  );
}

/** Ours goes after the other loader, or else after `head`. The other stays, since it decides a file's format. */
export function withRegister(
  words: readonly Word[],
  args: Arguments,
  head: Word,
  flag: string,
): (Word | string)[] {
  const flags = args.all(PRELOADS);
  const dropped = flags.filter(({ value = "" }) => value === REGISTER || ESM_HOOKS.test(value));
  const anchor = flags.findLast(({ value = "" }) => REPLACEABLE.test(value))?.words.at(-1) ?? head;
  return words.flatMap((word) => [
    ...(dropped.some((one) => one.words.includes(word)) ? [] : [word]),
    ...(word === anchor ? [`${flag} ${REGISTER}`] : []),
  ]);
}

/** The file that is run. For a folder, that is the `main` of its package. */
export function entryOf({ pack, folder }: Command, operand: Word | undefined): string | undefined {
  if (!operand) return undefined;
  const path = pathOf(folder, operand.value);
  const main = pack.draft.has(path)
    ? undefined
    : new Package(pack.draft, path).manifest?.at(["main"]);
  return pathOf(path, stringOf(main) ?? ".");
}

export const NODE_TOOLS: readonly Tool[] = [
  { programs: "node tsx ts-node", check: checkNode },
  {
    programs:
      "ts-node-esm ts-node-dev ts-node-script ts-node-transpile-only tsnd esno esr jiti swc-node",
    check: (command) => command.ignores(`Use: node --import ${REGISTER}`),
  },
  {
    programs: "nodemon",
    check: (command) =>
      command.words.some(({ value }) => NAMES_SOURCES.test(value))
        ? command.ignores(`Use: node --watch --import ${REGISTER}`)
        : unknown("nodemon goes by its own config"),
  },
];
