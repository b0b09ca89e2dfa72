/** The simple commands of a shell script, each with the folder that it runs in. */
import { parseArgs } from "node:util";
import { forEachChild, parse, type Command as Parsed, type SyntaxNode } from "unbash";
import { pathOf } from "./draft.js";

export interface Word {
  /** As it is written, and as the program gets it. */
  readonly text: string;
  readonly value: string;
  /** Its place in the script. Undefined if it cannot be edited there. */
  readonly start: number | undefined;
}

export interface SimpleCommand {
  readonly words: readonly Word[];
  readonly variables: Readonly<Record<string, string>>;
  /** Undefined after a `cd` to a folder that only the shell knows. */
  readonly folder: string | undefined;
}

/** `offset` is where the text stands in its script. Undefined for text that is no valid shell. */
export function commandsIn(
  text: string,
  folder: string | undefined,
  offset: number | undefined,
): SimpleCommand[] | undefined {
  const commands: SimpleCommand[] = [];
  let isValid = true;
  const visit = (node: SyntaxNode): void => {
    const before = { folder, offset };
    if (node.type === "Script") {
      isValid &&= !node.errors?.length;
      // Positions inside escaped backticks are not those of the text.
      if (node.source !== undefined) offset = undefined;
    }
    forEachChild(node, visit);
    if (node.type === "Command" && node.name) {
      const words = wordsOf(node, offset);
      const [name, target, extra] = words.map(({ value }) => value);
      if (/^(?:cd|pushd|popd)$/.test(name!)) {
        const isPlain = folder && target && !extra && !/^[-~]|[$`*?]/.test(target);
        folder = isPlain ? pathOf(folder!, target) : undefined;
      } else commands.push({ words, variables: variablesOf(node), folder });
    }
    const isOwnShell =
      node.type === "Script" ||
      node.type === "Subshell" ||
      (node.type === "Statement" && node.background);
    if (isOwnShell) ({ folder, offset } = before);
  };
  visit(parse(text));
  return isValid ? commands : undefined;
}

/** The commands of a word that is itself a script, as `sh -c` takes one. */
export function commandsInWord(
  { text, value, start }: Word,
  folder: string | undefined,
): SimpleCommand[] | undefined {
  const isVerbatim = start !== undefined && /^["']/.test(text) && text.slice(1, -1) === value;
  return commandsIn(value, folder, isVerbatim ? start + 1 : undefined);
}

function wordsOf({ name, args, redirects }: Parsed, offset: number | undefined): Word[] {
  const words = [name!, ...args];
  const isBroken = redirects.some(({ pos }) => pos > name!.pos && pos < words.at(-1)!.pos);
  return words.map((word) => ({
    text: word.text,
    value: word.type === "Word" ? word.value : word.text,
    start: offset === undefined || isBroken ? undefined : offset + word.pos,
  }));
}

function variablesOf({ prefix }: Parsed): Record<string, string> {
  return Object.fromEntries(
    prefix.flatMap((one) =>
      one.type === "Assignment" && one.value.type === "Word" ? [[one.name, one.value.value]] : [],
    ),
  );
}

export interface Flag {
  /** With its dashes. */
  readonly name: string;
  readonly value: string | undefined;
  readonly words: readonly Word[];
}

/** A program's arguments. */
export class Arguments {
  readonly flags: Flag[] = [];
  readonly operands: Word[] = [];

  /** `valued` names the flags that take a value. With `stops`, all after the first operand are operands. */
  constructor(words: readonly Word[], valued = "", stops = false) {
    const options = Object.fromEntries(
      valued.split(" ").flatMap((flag) => {
        const name = flag.replace(/^-+/, "");
        const short = name.length === 1 && { short: name };
        return name ? [[name, { type: "string" as const, ...short }]] : [];
      }),
    );
    const args = words.map(({ value }) => value);
    for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
      const { index } = token;
      if (token.kind === "option") {
        const count = token.value === undefined || token.inlineValue ? 1 : 2;
        const value = token.value?.replace(/^=/, "");
        this.flags.push({ name: token.rawName, value, words: words.slice(index, index + count) });
      } else if (token.kind === "positional") {
        this.operands.push(...words.slice(index, stops ? undefined : index + 1));
        if (stops) break;
      }
    }
  }

  /** `names` has spaces between them. */
  all(names: string): Flag[] {
    return this.flags.filter(({ name }) => names.split(" ").includes(name));
  }

  has(names: string): boolean {
    return this.all(names).length > 0;
  }

  valueOf(names: string): string | undefined {
    return this.all(names).at(-1)?.value;
  }
}
