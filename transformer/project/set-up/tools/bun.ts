/** Bun, which reads the bunfig.toml of the folder that it is started in, and no other. */
import { isDeepStrictEqual } from "node:util";
import { parse } from "smol-toml";
import { filesUnder, readSource } from "../../../core/files.js";
import type { Command } from "../command.js";
import { parsed } from "../document.js";
import { type Draft, pathOf } from "../draft.js";
import { covered, IDLE, ignoring, unknown, type Verdict, worstOf } from "../verdicts.js";
import { checkBuildScript, checkLoadedProgram } from "./build-scripts.js";
import { entryOf } from "./node.js";
import { COMPILE_FIRST, NAMES_SOURCES, type Tool } from "./tool.js";

const OURS = /^lazyval\/(?:bun|register)$/;

/** A list in bunfig.toml that has to name us. */
interface List {
  readonly table: readonly string[];
  readonly key: string;
  readonly serves: string;
}

const RUN: List = { table: [], key: "preload", serves: "run the sources" };
const TEST: List = { table: ["test"], key: "preload", serves: "run tests" };
const PAGES: List = {
  table: ["serve", "static"],
  key: "plugins",
  serves: "bundle the scripts of pages",
};

type Table = Record<string, unknown>;

function tableOf(root: Table, path: readonly string[]): Table {
  return path.reduce((table, name) => (table[name] ??= {}) as Table, root);
}

function checkList(draft: Draft, file: string, { table, key, serves }: List): Verdict {
  const text = draft.read(file) ?? "";
  const read = (toml: string): Table =>
    JSON.parse(JSON.stringify(parse(toml.replace(/^\ufeff/, ""))));
  const wanted = parsed(file, () => read(text));
  const names = [tableOf(wanted, table)[key] ?? []].flat();
  if (names.some((name) => OURS.test(`${name}`))) return covered(`lazyval/bun in ${file}`);
  tableOf(wanted, table)[key] = ["lazyval/bun", ...names];

  const heading = table.length ? `[${table.join(".")}]` : "";
  const line = `${key} = ["lazyval/bun"]`;
  const end = /\r?\n/.exec(text)?.[0] ?? "\n";
  const insertAfter = (pattern: RegExp, added: string): string[] =>
    [...text.matchAll(pattern)].map(
      ({ index, 0: found }) =>
        text.slice(0, index) + found + added + text.slice(index + found.length),
    );
  // Of the edits that might be right, the first that the parser reads as wanted.
  const edited = [
    ...insertAfter(new RegExp(String.raw`\b${key}\s*=\s*\[`, "g"), '"lazyval/bun", '),
    ...insertAfter(/^\ufeff?/g, heading ? "" : line + end),
    ...insertAfter(/^[ \t]*\[.*\r?\n/gm, line + end),
    [...(text.trim() ? [text.trimEnd(), ""] : []), heading, line, ""].join(end),
  ].find((candidate) => {
    try {
      return isDeepStrictEqual(read(candidate), wanted);
    } catch {
      return false;
    }
  });
  return ignoring({
    file,
    cause: `Bun would ${serves} with their tags ignored.`,
    fix: `Put ${line} ${heading ? `under ${heading}` : "at the top"}.`,
    mend: edited ? () => draft.write(file, edited) : undefined,
  });
}

function importsPages({ folder }: Command): boolean {
  const pattern = /\bfrom\s*["'][^"']+\.html["'](?!\s*with)/;
  return filesUnder(folder, "**/*.{ts,tsx,mts}").some((name) =>
    pattern.test(readSource(name) ?? ""),
  );
}

function checkBun(command: Command): Verdict {
  const { draft } = command.pack;
  const args = command.arguments("-r --preload --require --import -c --config --env-file --port");
  const [verb, next] = args.operands;
  if (verb?.value === "build") {
    return command.ignores(
      "Its command line takes no plugins. Call Bun.build() from a script, with lazyval/bun.",
    );
  }
  if (/^(?:i|install|add|remove|update|pm|publish|link|outdated|audit)$/.test(verb?.value ?? "")) {
    return IDLE;
  }
  const file = pathOf(command.folder, args.valueOf("-c --config") ?? "bunfig.toml");
  const isPreloaded = args
    .all("-r --preload --require --import")
    .some(({ value = "" }) => OURS.test(value));
  const check = (list: List): Verdict =>
    command.pack.versionOf("typescript")?.startsWith("7")
      ? command.ignores(
          `Under Bun, lazyval cannot use TypeScript 7. ${COMPILE_FIRST} Or run: ${command.pack.add("typescript@6")}`,
        )
      : isPreloaded && list !== PAGES
        ? covered("lazyval/bun")
        : checkList(draft, file, list);
  if (verb?.value === "test") return check(TEST);
  const entry = entryOf(command, verb?.value === "run" ? next : verb) ?? "";
  if (entry.endsWith(".html")) return check(PAGES);
  const built = checkBuildScript(draft, entry);
  if (!NAMES_SOURCES.test(entry)) {
    return built ?? unknown("Bun runs a program that may load sources");
  }
  const pages = !built && importsPages(command) ? check(PAGES) : IDLE;
  return worstOf([check(RUN), built ?? checkLoadedProgram(command, entry), pages]);
}

export const BUN: Tool = {
  programs: "bun",
  check: checkBun,
  implied: (pack) =>
    (pack.rangeOf("@types/bun") ?? pack.rangeOf("bun-types")) ? ["bun index.ts", "bun test"] : [],
};
