/** The scripts of components, as files of a program. */
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { readSource, slashes } from "../compiler/text.js";
import { problem, UserError } from "../diagnostics/problems.js";
import type { SourceMap } from "../emit/pieces.js";
import { everyTag } from "../tags/file-tags.js";
import { candidatePattern } from "../tags/mentions.js";
import { hasScripts, type Script, scriptsIn } from "./scripts.js";
import { type Session, throwIfAny, type Warn } from "./session.js";
import { standInFor } from "./stand-ins.js";
import type { Workspace } from "./workspace.js";

/** The formats whose scripts we compile, under Vite. */
export const COMPONENT = /\.(?:vue|svelte)$/;

/** White space that takes the place of markup, so that every position stays. */
const BLANKS = ["\v", "\u1680", "\u205f"];

export interface Component {
  readonly standIn: string;
  readonly text: string;
  readonly scripts: readonly Script[];
  readonly blank: string;
  /** The characters that the blanks stand for. */
  readonly markup: string;
}

export function readComponent(fileName: string, source: string): Component {
  const scripts = scriptsIn(fileName, source);
  const blank = BLANKS.find((one) => !source.includes(one)) ?? BLANKS[0]!;
  let [text, markup] = ["", ""];
  for (const { start, end } of [...scripts, { start: source.length, end: source.length }]) {
    text += source
      .slice(text.length, start)
      .replace(/[^\r\n]/g, (character) => ((markup += character), blank));
    text += source.slice(start, end);
  }
  const hasJsx = scripts.some(({ openingTag }) => /\blang=["']?[jt]sx/.test(openingTag));
  return {
    standIn: standInFor(fileName, "calls", "", hasJsx),
    text: `${text}\nexport {};`,
    scripts,
    blank,
    markup,
  };
}

/** All at once, since each that came by itself would cost a new program. */
export function supplyComponents(session: Session): void {
  const visit = (folder: string): void => {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = slashes(join(folder, entry.name));
      if (entry.isDirectory() && !/^(?:\.|node_modules$)/.test(entry.name)) visit(path);
      else if (entry.isFile() && COMPONENT.test(path)) {
        const { standIn, text } = readComponent(path, readSource(path) ?? "");
        session.supply(standIn, text);
      }
    }
  };
  const [configFile] = session.project.configFiles;
  if (configFile) visit(dirname(configFile));
}

/** Defers the calls in a component's scripts. */
export function lowerComponent(
  session: Session,
  fileName: string,
  source: string,
  warn: Warn,
): { code: string; map: SourceMap } | undefined {
  const { standIn, text, scripts, blank, markup } = readComponent(fileName, source);
  session.supply(standIn, text);
  refuseTags(session, standIn);
  const lowered = session.lower(standIn, warn);
  if (!lowered) return undefined;
  // What lowering adds goes to the top of the first script, which the second must be able to see.
  const isOuter = ({ openingTag }: Script): boolean =>
    fileName.endsWith(".vue") ? !/\ssetup\b/.test(openingTag) : /\bmodule\b/.test(openingTag);
  if (scripts.slice(1).some(isOuter)) {
    throw UserError.of(
      "foreignSource",
      `${fileName} has its module's script last`,
      "Move that script to the top",
    );
  }
  let at = 0;
  const code = lowered.code
    .replace(/\r?\nexport \{\};$/, "")
    .replaceAll(blank, () => markup[at++]!);
  return { code, map: { ...lowered.map(), sources: [fileName], sourcesContent: [source] } };
}

/** Throws if a component has a tag, or is of a format that we do not compile and has a call that should defer. */
export function refuseInComponent(workspace: Workspace, fileName: string): void {
  if (!hasScripts(fileName)) return;
  const { standIn, text } = readComponent(fileName, readSource(fileName) ?? "");
  const checksCalls = !COMPONENT.test(fileName) && /\bimport\b/.test(text);
  const mayHaveTags = candidatePattern().test(text);
  if (!mayHaveTags && !checksCalls) return;
  const session = workspace.ownerOf(fileName);
  if (!mayHaveTags && !session.pipeline.analysis.tagIndex.hasParameters) return;
  session.supply(standIn, text);
  refuseTags(session, standIn);
  if (!checksCalls) return;
  const file = session.parse(standIn);
  const { compiler } = session.pipeline;
  throwIfAny(
    file,
    session.pipeline
      .plan(file)
      .sites.calls.map(({ node }) =>
        problem(
          compiler.syntax.spanOf(node),
          "foreignSource",
          "This call has an argument to defer, but lazyval does not compile this kind of file",
          "Move the call to a .ts file",
        ),
      ),
  );
}

function refuseTags(session: Session, standIn: string): void {
  const { key } = session.find(standIn);
  const { tagIndex } = session.pipeline.analysis;
  if (!tagIndex.files.has(key)) return;
  const file = session.parse(standIn);
  const tags = [...everyTag(tagIndex.tagsIn(file)).values()];
  throwIfAny(
    file,
    tags.map(({ span }) =>
      problem(span, "foreignSource", "This is a component", "Move the tagged code to a .ts file"),
    ),
  );
}
