/** One program that a script starts. */
import type { Package } from "./packages.js";
import { Arguments, type SimpleCommand, type Word } from "./shell.js";
import { type Finding, ignoring, type Verdict } from "./verdicts.js";

export const namesBuild = (script = ""): boolean =>
  /(?:^|\W|_)(?:build|compile|bundle)(?:$|\W|_)/.test(script);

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
    /** That script, or one that runs it, is listed as settled. */
    readonly isSettled: boolean,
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
