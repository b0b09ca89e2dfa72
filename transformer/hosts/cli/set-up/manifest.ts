/** What package.json says of the tools that a project uses. */
import { Document, keyOf, propertiesOf, stringOf } from "./document.js";
import type { Draft } from "./draft.js";

/** One command of a script, from the name of its program to its last argument. */
export interface Command {
  readonly script: string;
  readonly text: string;
  replace(text: string): void;
}

/** What may stand before a program's name. */
const START = String.raw`(?<=(?:^|[;&|("']|\b(?:npx|bunx|exec|dlx|pnpm|yarn|env|c8|nyc)\s|\s--\s|\b\w+=\S*\s|/\.bin/)\s*)`;
const ARGUMENTS = String.raw`(?:[ \t]+(?:"[^"]*"(?!\w)|'[^']*'(?!\w)|[^\s;&|)"'])+)*`;

export class Manifest extends Document {
  constructor(private readonly files: Draft) {
    super(files, "package.json");
  }

  rangeOf(name: string): string | undefined {
    return stringOf(this.at(["dependencies", name]) ?? this.at(["devDependencies", name]));
  }

  /** `program` is a pattern. */
  commands(program: string): Command[] {
    const pattern = new RegExp(String.raw`${START}(?:${program})(?![^\s;&|)"'])${ARGUMENTS}`, "g");
    return propertiesOf(this.at(["scripts"])).flatMap((property) => {
      const script = keyOf(property)!;
      return [...(stringOf(property.value) ?? "").matchAll(pattern)].map(([text]) => ({
        script,
        text,
        replace: (changed) => {
          const now = new Manifest(this.files);
          const node = now.at(["scripts", script])!;
          now.replace(
            node,
            JSON.stringify(
              stringOf(node)!.replace(pattern, (found) => (found === text ? changed : found)),
            ),
          );
          now.save();
        },
      }));
    });
  }

  /** Whether it has the package, or runs the program. */
  uses(name: string, program = name): boolean {
    return this.rangeOf(name) !== undefined || this.commands(program).length > 0;
  }

  get patchesTypeScript(): boolean {
    return this.commands("ts-patch").some(({ text }) => /\s(?:install|patch)\b/.test(text));
  }
}
