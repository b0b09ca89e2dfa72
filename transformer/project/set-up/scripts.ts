/** The programs that a script really starts, behind launchers such as `npx`, and other scripts. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { Command } from "./command.js";
import { Unparsable } from "./document.js";
import { pathOf, upwardsFrom } from "./draft.js";
import { Package } from "./packages.js";
import { Arguments, commandsIn, commandsInWord, type SimpleCommand, type Word } from "./shell.js";
import { Tsconfig } from "./tsconfig.js";
import { SETTLED, unknown, type Verdict } from "./verdicts.js";

/** Node's flags that take their value from the next word. */
export const NODE_VALUES =
  "-r --require --import --loader --experimental-loader -C --conditions -e --eval -p --print --run " +
  "--env-file --env-file-if-exists --watch-path --disable-warning --input-type --title --inspect-port " +
  "--test-reporter --test-reporter-destination --test-name-pattern --test-skip-pattern --test-shard " +
  "--test-concurrency --test-timeout --test-coverage-include --test-coverage-exclude --test-global-setup";

/** Programs that run the rest of their line, each with its flags that take a value. */
const COVERAGE =
  "-r --reporter -x --exclude -n --include -e --extension -o --report-dir -c --config -i --require --src --temp-dir --lines --branches --functions --statements";
const LAUNCHERS = new Map(
  Object.entries({
    npx: "-p --package",
    pnpx: "--package",
    bunx: "-p --package",
    env: "-u",
    "cross-env": "",
    dotenv: "-e -v",
    "env-cmd": "-f --file -e --environments",
    exec: "",
    c8: COVERAGE,
    nyc: COVERAGE,
  }),
);
/** Programs whose operands are scripts. */
const SHELLS = /^(?:concurrently|conc|cross-env-shell|(?:ba|z)?sh)$/;
const SHELL_VALUES = "-n --names --prefix-colors -p --prefix -s --success -m --max-processes";

/** Or else the verdict on a part of the script that cannot be followed. */
export type Started = Command | Verdict;

export function commandsOf(pack: Package, text: string, script?: string): Started[] {
  return new Follower(pack, script).all(commandsIn(text, pack.folder, 0));
}

function settledIn({ draft, folder }: Package): string[] {
  try {
    return Tsconfig.nearest(draft, folder)?.settled ?? [];
  } catch (error) {
    // That is a finding of its own.
    if (error instanceof Unparsable) return [];
    throw error;
  }
}

const OTHER_PACKAGES = "it runs the scripts of other packages";
const FILTERS = "-F --filter --filter-prod --workspace --scope";
const fixed = (word: Word): Word => ({ ...word, start: undefined });

class Follower {
  readonly #settled: readonly string[];
  readonly #isSettled: boolean;

  /** `caller` follows the script that runs this one. */
  constructor(
    private readonly pack: Package,
    private readonly script: string | undefined,
    private readonly caller?: Follower,
  ) {
    const settled = (this.#settled = settledIn(pack));
    this.#isSettled =
      (!!caller && caller.#isSettled) ||
      [script, `${pack.name}#${script}`].some((name) => settled.includes(name!));
  }

  all(commands: readonly SimpleCommand[] | undefined): Started[] {
    return (
      commands?.flatMap((one) => this.#follow(one)) ??
      this.#lost("it is not valid in a POSIX shell")
    );
  }

  #lost(why: string): Started[] {
    return [this.#isSettled ? SETTLED : unknown(why)];
  }

  #follow(command: SimpleCommand): Started[] {
    const { words, variables, folder } = command;
    const [first, ...rest] = words;
    if (!first) return [];
    if (!folder) return this.#lost("it changes to a folder that only the shell knows");
    const run = (inner: readonly Word[]): Started[] => this.#follow({ ...command, words: inner });
    const [, name, value] = /^(\w+)=(.*)/s.exec(first.value) ?? [];
    if (name) {
      return this.#follow({ words: rest, variables: { ...variables, [name]: value! }, folder });
    }

    const program = first.value.replace(/^.*node_modules\/\.bin\//, "");
    if (LAUNCHERS.has(program)) {
      const args = new Arguments(rest, LAUNCHERS.get(program), true);
      if (args.has("--bun") || (program === "npx" && args.has("-c --call -w --workspace"))) {
        return this.#lost(`${program} is given a flag that changes what it runs`);
      }
      // The program then comes from a package that is not the project's.
      return run(args.has("-p --package") ? args.operands.map(fixed) : args.operands);
    }
    if (SHELLS.test(program)) {
      const isShell = program.endsWith("sh");
      const args = new Arguments(rest, isShell ? "" : `${SHELL_VALUES} -c`);
      if (isShell && !args.has("-c")) return this.#lost("it runs a shell script");
      return args.operands.flatMap((word) => {
        const pattern = /^(?:npm|pnpm|yarn|bun):(\S+)/.exec(word.value)?.[1];
        return pattern ? this.#matching(pattern) : this.all(commandsInWord(word, folder));
      });
    }
    if (/^(?:run-[sp]|npm-run-all2?)$/.test(program)) {
      const { operands } = new Arguments(rest, "--max-parallel");
      return operands.flatMap(({ value }) => this.#matching(value.split(" ")[0]!));
    }
    if (/^(?:npm|pnpm|yarn|bun)$/.test(program)) {
      const started = this.#managed(program, command);
      if (started) return started;
    }
    if (/^(?:turbo|lerna)$/.test(program)) {
      const args = new Arguments(rest, `${FILTERS} --concurrency`);
      return args.operands
        .filter(({ value }) => value !== "run")
        .flatMap(({ value }) => this.#inWorkspace(args.flags, value, []));
    }
    if (program === "glob") {
      const args = new Arguments(rest, "-c --cmd");
      const commands = args
        .all("-c --cmd")
        .flatMap(({ words: [, line] }) => (line && commandsInWord(line, folder)) || []);
      if (commands.length) return this.all(commands);
    }
    if (program === "nodemon") {
      const args = new Arguments(rest, "-x --exec -w --watch -e --ext -i --ignore -d --delay");
      const [flag] = args.all("-x --exec");
      if (flag?.words[1] && /\s/.test(flag.value!)) {
        return this.all(commandsInWord(flag.words[1], folder));
      }
      if (flag?.words[1]) return run([flag.words[1], ...args.operands].map(fixed));
    }
    if (program === "node") {
      const args = new Arguments(rest, NODE_VALUES, true);
      if (args.has("--run")) return this.#script(args.valueOf("--run")!, args.operands, folder);
      const [entry] = args.operands;
      const tool = posix.basename(entry?.value ?? "").replace(/^_|\.[cm]?js$/g, "");
      // Mocha leaves loading to Node, so what Node is told to preload decides.
      const isNodes = tool === "mocha" && args.has("-r --require --import --loader");
      if (entry?.value.includes("node_modules/") && !isNodes) {
        // A compiler that is named by its path cannot be swapped for another word.
        return [
          this.#command(tool, tool === "tsc" ? args.operands.map(fixed) : args.operands, command),
        ];
      }
    }
    return [this.#command(program, words, command)];
  }

  #command(program: string, words: readonly Word[], { variables, folder }: SimpleCommand): Command {
    // A tool that no script runs is settled by its own name.
    const isSettled =
      this.#isSettled || (this.script === undefined && this.#settled.includes(program));
    return new Command(this.pack, this.script, program, words, variables, folder!, isSettled);
  }

  /** Undefined if it is Bun as a runtime. */
  #managed(manager: string, command: SimpleCommand): Started[] | undefined {
    const isBun = manager === "bun";
    const valued = manager === "npm" ? `${FILTERS} -w` : FILTERS;
    const args = new Arguments(command.words.slice(1), valued, true);
    const [verb, ...afterVerb] = args.operands;
    const hasVerb = /^(?:run|run-script|exec|dlx|x)$/.test(verb?.value ?? "");
    const inner = hasVerb ? new Arguments(afterVerb, valued, true) : args;
    const [name, ...extra] = inner.operands;
    // npm takes its own flags anywhere before `--`.
    const ownEnd = extra.findIndex(({ value }) => value === "--");
    const own = manager === "npm" ? extra.splice(0, ownEnd < 0 ? extra.length : ownEnd + 1) : [];
    const flags = [...args.flags, ...inner.flags, ...new Arguments(own, valued).flags];
    const launches = /^(?:exec|dlx|x)$/.test(verb?.value ?? "");
    const isScript = !launches && this.pack.scripts.has(name?.value ?? "");
    const has = (pattern: RegExp): boolean => flags.some((flag) => pattern.test(flag.name));
    if (
      has(/^(?:-[rF]|--(?:filter.*|recursive|workspaces?))$/) ||
      (manager === "npm" && has(/^-w$/))
    ) {
      return name && !launches
        ? this.#inWorkspace(flags, name.value, extra)
        : this.#lost(OTHER_PACKAGES);
    }
    if (has(/^(?:-[wC]|--(?:prefix|cwd|dir))$/)) return this.#lost(OTHER_PACKAGES);
    if (isBun && !launches && (!isScript || /^(?:test|build)$/.test(verb!.value))) return undefined;
    if (flags.some((flag) => flag.name === "--bun")) {
      return this.#lost("it runs Node's programs under Bun");
    }
    if (isScript) return this.#script(name!.value, extra, command.folder!);
    const source = manager === "pnpm" && !launches && /^\/(.+)\/$/.exec(name?.value ?? "")?.[1];
    if (source) return this.#named(source, extra, command.folder!);
    if (
      !name ||
      (!hasVerb &&
        /^(?:i|ci|install|add|pack|publish|version|audit|link|dedupe|update|outdated|config|prune)$/.test(
          name.value,
        ))
    ) {
      return [];
    }
    if (!launches && (manager === "npm" || /^workspaces?$/.test(name.value))) {
      return this.#lost(OTHER_PACKAGES);
    }
    const words = verb!.value === "dlx" ? inner.operands.map(fixed) : inner.operands;
    return this.#follow({ ...command, words });
  }

  #matching(pattern: string): Started[] {
    const source = pattern.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*");
    return this.#named(`^${source}$`, [], this.pack.folder);
  }

  /** The scripts whose names match a regular expression. */
  #named(source: string, extra: readonly Word[], folder: string): Started[] {
    let pattern: RegExp;
    try {
      pattern = RegExp(source);
    } catch {
      return this.#lost(`/${source}/ is not a regular expression`);
    }
    const names = [...this.pack.scripts.keys()].filter((name) => pattern.test(name));
    return names.flatMap((name) => this.#script(name, extra, folder));
  }

  /** A filter that takes more than a name or a folder stands for all packages, which can only make the verdict worse. */
  #inWorkspace(flags: Arguments["flags"], name: string, extra: readonly Word[]): Started[] {
    const { draft, folder } = this.pack;
    const filters = flags.flatMap((flag) =>
      `${FILTERS} -w`.split(" ").includes(flag.name) ? (flag.value ?? "*") : [],
    );
    const isChosen = (pack: Package): boolean =>
      !filters.length ||
      filters.some(
        (filter) =>
          /\.\.\.|[![{]/.test(filter) ||
          picomatch.isMatch(pack.name.replace("/", "+") || "-", [
            filter.replace("/", "+"),
            `@*+${filter}`,
          ]) ||
          picomatch.isMatch(pack.folder, `${pathOf(folder, filter)}{,/**}`),
      );
    const members =
      upwardsFrom(folder)
        .map((one) => new Package(draft, one).workspaces)
        .find((list) => list.length) ?? [];
    const chosen = members
      .map((one) => new Package(draft, one))
      .filter((pack) => pack.scripts.has(name) && isChosen(pack));
    return chosen.length
      ? chosen.flatMap((pack) => this.#script(name, extra, pack.folder, pack))
      : this.#lost(OTHER_PACKAGES);
  }

  #script(name: string, extra: readonly Word[], folder: string, pack = this.pack): Started[] {
    const text = pack.scripts.get(name);
    if (text === undefined || folder !== pack.folder) return this.#lost(OTHER_PACKAGES);
    if (this.#isWithin(pack, name)) return [];
    const commands = commandsIn(text, folder, 0);
    const last = commands?.pop();
    const added = extra.filter(({ value }) => value !== "--").map(fixed);
    if (last) commands!.push({ ...last, words: [...last.words, ...added] });
    return new Follower(pack, name, this).all(commands);
  }

  #isWithin(pack: Package, script: string): boolean {
    const { caller } = this;
    return (
      (this.pack.folder === pack.folder && this.script === script) ||
      (!!caller && caller.#isWithin(pack, script))
    );
  }
}
