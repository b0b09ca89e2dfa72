/** Finds what a file may import, from its text alone. False matches only cost time. */

export interface Specifier {
  readonly text: string;
  /** `named` is `import { … } from` or `export { … } from`, which takes only what it names. */
  readonly form: "named" | "static" | "import()" | "require()";
  /** Its `resolution-mode`, which picks one side of a package's `exports`. */
  readonly mode: string | undefined;
}

const TRIVIA = String.raw`\s|/\*(?:[^*]|\*(?!/))*\*/|//.*[\r\n]`;
const GAP = `(?:${TRIVIA})*`;
const MODE = `(?:${TRIVIA}|[,{:]|["']?(?:with|assert)["']?)*["']resolution-mode["']${GAP}:${GAP}["'\`](import|require)`;
const SPECIFIER = String.raw`\b(?:from|import|(import(?:\.defer)?|require)${GAP}\()${GAP}(["'\`])((?:\\.|[^\\\r\n])*?)\2`;
const NAMED = /\b(?:import|export)\s*(?:type\s*)?\{[^{}]*\}\s*$/;
/** Examples in doc comments would tie together files that have nothing to do with each other. */
const IN_COMMENT = /^[ \t]*(?:\/\/|\*(?!\s*(?:as\b|$)))(?!.*(?:\*\/|@import))/;

export function specifiersIn(text: string): Specifier[] {
  const found: Specifier[] = [];
  const pattern = new RegExp(SPECIFIER.replace("\\`", "`"), "g");
  const attribute = text.includes("resolution-mode") ? new RegExp(MODE, "y") : undefined;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const { 1: callee, 3: written = "", index } = match;
    // A false match may hold the start of a true one.
    pattern.lastIndex = index + 1;
    const line = text.slice(Math.max(text.lastIndexOf("\n", index) + 1, index - 200), index);
    if (!callee && IN_COMMENT.test(line)) continue;
    const isNamed = !callee && endsInNames(text.slice(Math.max(0, index - 2000), index));
    const form =
      callee === "require" ? "require()" : callee ? "import()" : isNamed ? "named" : "static";
    if (attribute) attribute.lastIndex = index + match[0].length;
    found.push({ text: written.replace(/\\(.)/g, "$1"), form, mode: attribute?.exec(text)?.[1] });
  }
  return found;
}

function endsInNames(text: string): boolean {
  // The first test only saves time.
  return text.trimEnd().endsWith("}") && NAMED.test(text.split(/;|from\s*["']/).at(-1)!);
}

const DECLARES_GLOBALS = /\bdeclare\s+(?:global|module)\b|\bexport\s+as\s+namespace\b/;

/** Whether it augments a module or the global scope, or may be a script. */
export function mayBeGlobal(text: string): boolean {
  return DECLARES_GLOBALS.test(text) || !/^(?:.*\*\/)?[ \t]*(?:import|export)\b/m.test(text);
}

const OPENS_AS_MODULE = new RegExp(String.raw`^${GAP}(?:export\b|import\b[^=;("']*["'])`);
const ENDS_AS_MODULE = /\nexport \{[^{}/]*\};?\s*(?:\/\/#.*\s*)?$/;

/** True only if its first or last statement makes it a module. Otherwise it takes parsing to tell. */
export function isSurelyModule(text: string): boolean {
  return OPENS_AS_MODULE.test(text) || ENDS_AS_MODULE.test(text);
}

/** Whether some of what `specifiersIn` finds may be an example in a comment. */
export function mayImportInComment(text: string): boolean {
  const comments = text.match(/\/\*[^]*?(?:\*\/|$)|\/\/.*/g) ?? [];
  return specifiersIn(comments.join("\n")).length > 0;
}

interface Found {
  readonly text: string;
  readonly specifiers: Specifier[];
  declaresGlobals?: boolean;
}

/** Remembers what ties each file to others, for as long as its text stays the same. */
export class SpecifierCache {
  readonly #found = new Map<string, Found>();

  of(key: string, text: string): readonly Specifier[] {
    return this.#scan(key, text).specifiers;
  }

  /** Whether it may augment a module or the global scope. */
  declaresGlobals(key: string, text: string): boolean {
    return (this.#scan(key, text).declaresGlobals ??= DECLARES_GLOBALS.test(text));
  }

  #scan(key: string, text: string): Found {
    let found = this.#found.get(key);
    if (found?.text !== text) {
      found = { text, specifiers: key.endsWith(".json") ? [] : specifiersIn(text) };
      this.#found.set(key, found);
    }
    return found;
  }
}
