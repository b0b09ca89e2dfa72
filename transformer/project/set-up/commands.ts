/** The programs that a script really starts, behind launchers such as `npx`, and other scripts. */
import { posix } from "node:path";
import type { Package } from "./packages.js";
import { Arguments, commandsIn, commandsInWord, type SimpleCommand, type Word } from "./shell.js";
import { type Finding, ignoring, type Verdict } from "./verdicts.js";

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

export class Command {
  constructor(
    readonly pack: Package,
    /** The script that has it. Undefined for a command that is only implied. */
    readonly script: string | undefined,
    readonly program: string,
    /** The program's own word is the first. */
    readonly words: readonly Word[],
    readonly variables: SimpleCommand["variables"],
    readonly folder: string,
  ) {}

  get subject(): string {
    return this.script === undefined ? "The project" : `The script "${this.script}"`;
  }

  arguments(valued?: string, stops?: boolean, from = 1): Arguments {
    return new Arguments(this.words.slice(from), valued, stops);
  }

  /** Says that the program ignores tags. `fix` is advice, or the words of the command that is right. */
  ignores(fix: string | readonly (Word | string)[]): Verdict {
    return ignoring(this.finding(`runs ${this.program}, which ignores tags`, fix));
  }

  finding(what: string, fix: string | readonly (Word | string)[]): Finding {
    const { pack, script, words } = this;
    const found = { file: pack.file, cause: `${this.subject} ${what}.` };
    if (typeof fix === "string") return { ...found, fix };
    const text = fix.map((word) => (typeof word === "string" ? word : word.text)).join(" ");
    const mend = (): void => {
      const [old, last] = [pack.scripts.get(script!)!, words.at(-1)!];
      const end = last.start! + last.text.length;
      pack.setScript(script!, old.slice(0, words[0]!.start) + text + old.slice(end));
    };
    // `preinstall` runs before lazyval is there.
    const isEditable =
      script && script !== "preinstall" && words.every(({ start }) => start !== undefined);
    return { ...found, fix: `Use: ${text}`, mend: isEditable ? mend : undefined };
  }
}

/** A string says why a part of the script cannot be followed. */
export type Started = Command | string;

export function commandsOf(pack: Package, text: string, script?: string): Started[] {
  return new Follower(pack, script === undefined ? [] : [script]).all(
    commandsIn(text, pack.folder, 0),
  );
}

const fixed = (word: Word): Word => ({ ...word, start: undefined });

class Follower {
  /** `scripts` are those that have led here, the current one last. */
  constructor(
    private readonly pack: Package,
    private readonly scripts: readonly string[],
  ) {}

  all(commands: readonly SimpleCommand[] | undefined): Started[] {
    return commands?.flatMap((one) => this.#follow(one)) ?? ["it is not valid in a POSIX shell"];
  }

  #follow(command: SimpleCommand): Started[] {
    const { words, variables, folder } = command;
    const [first, ...rest] = words;
    if (!first) return [];
    if (!folder) return ["it changes to a folder that only the shell knows"];
    const run = (inner: readonly Word[]): Started[] => this.#follow({ ...command, words: inner });
    const [, name, value] = /^(\w+)=(.*)/s.exec(first.value) ?? [];
    if (name) {
      return this.#follow({ words: rest, variables: { ...variables, [name]: value! }, folder });
    }

    const program = first.value.replace(/^.*node_modules\/\.bin\//, "");
    if (LAUNCHERS.has(program)) {
      const args = new Arguments(rest, LAUNCHERS.get(program), true);
      if (args.has("--bun") || (program === "npx" && args.has("-c --call -w --workspace"))) {
        return [`${program} is given a flag that changes what it runs`];
      }
      // The program then comes from a package that is not the project's.
      return run(args.has("-p --package") ? args.operands.map(fixed) : args.operands);
    }
    if (SHELLS.test(program)) {
      const isShell = program.endsWith("sh");
      const args = new Arguments(rest, isShell ? "" : `${SHELL_VALUES} -c`);
      if (isShell && !args.has("-c")) return ["it runs a shell script"];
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
    return new Command(this.pack, this.scripts.at(-1), program, words, variables, folder!);
  }

  /** Undefined if it is Bun as a runtime. */
  #managed(manager: string, command: SimpleCommand): Started[] | undefined {
    const isBun = manager === "bun";
    const args = new Arguments(command.words.slice(1), "", true);
    const [verb, ...afterVerb] = args.operands;
    const hasVerb = /^(?:run|run-script|exec|dlx|x)$/.test(verb?.value ?? "");
    const inner = hasVerb ? new Arguments(afterVerb, "", true) : args;
    const [name, ...extra] = inner.operands;
    // npm takes its own flags anywhere before `--`.
    const ownEnd = extra.findIndex(({ value }) => value === "--");
    const own = manager === "npm" ? extra.splice(0, ownEnd < 0 ? extra.length : ownEnd + 1) : [];
    const flags = [...args.flags, ...inner.flags, ...new Arguments(own).flags];
    const launches = /^(?:exec|dlx|x)$/.test(verb?.value ?? "");
    const isScript = !launches && this.pack.scripts.has(name?.value ?? "");
    if (
      flags.some((flag) =>
        /^(?:-[rFwC]|--(?:filter|recursive|workspaces?|prefix|cwd|dir))$/.test(flag.name),
      )
    ) {
      return ["it runs the scripts of other packages"];
    }
    if (isBun && !launches && (!isScript || /^(?:test|build)$/.test(verb!.value))) return undefined;
    if (flags.some((flag) => flag.name === "--bun")) return ["it runs Node's programs under Bun"];
    if (isScript) return this.#script(name!.value, extra, command.folder!);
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
      return ["it runs the scripts of other packages"];
    }
    const words = verb!.value === "dlx" ? inner.operands.map(fixed) : inner.operands;
    return this.#follow({ ...command, words });
  }

  #matching(pattern: string): Started[] {
    const source = pattern.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*");
    const names = [...this.pack.scripts.keys()].filter((name) => RegExp(`^${source}$`).test(name));
    return names.flatMap((name) => this.#script(name, [], this.pack.folder));
  }

  #script(name: string, extra: readonly Word[], folder: string): Started[] {
    const { pack, scripts } = this;
    const text = pack.scripts.get(name);
    if (text === undefined || folder !== pack.folder) {
      return ["it runs the scripts of other packages"];
    }
    if (scripts.includes(name)) return [];
    const commands = commandsIn(text, folder, 0);
    const last = commands?.pop();
    const added = extra.filter(({ value }) => value !== "--").map(fixed);
    if (last) commands!.push({ ...last, words: [...last.words, ...added] });
    return new Follower(pack, [...scripts, name]).all(commands);
  }
}
