/** The scripts of components, as files of a program. */
import { dirname } from "node:path";
import { problem, UserError } from "../../core/diagnostics/problems.js";
import type { SourceMap } from "../../core/emit/pieces.js";
import { filesUnder, readSource } from "../../core/files.js";
import { everyTag } from "../../core/tags/file-tags.js";
import { candidatePattern } from "../../core/tags/mentions.js";
import type { Node } from "../../core/typescript/types.js";
import { type Session, throwIfAny, type Warn } from "../sessions/session.js";
import { standInFor } from "../sessions/virtual-files.js";
import type { Workspace } from "../sessions/workspace.js";
import { hasScripts, type Script, scriptsIn } from "./scripts.js";
import { findDeferringCalls, withTemplate } from "./templates.js";

/** The formats whose scripts we compile, under Vite. */
export const COMPONENT = /\.(?:vue|svelte)$/;

/** White space that takes the place of markup, so that every position stays. */
const BLANKS = ["\v", "\u1680", "\u205f"];

export interface Component {
  readonly standIn: string;
  readonly text: string;
  readonly scripts: readonly Script[];
  readonly hasJsx: boolean;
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
    hasJsx,
    blank,
    markup,
  };
}

/** All at once, since each that came by itself would cost a new program. */
export function supplyComponents(session: Session): void {
  const [configFile] = session.project.configFiles;
  if (!configFile) return;
  const sources = filesUnder(dirname(configFile), "**/*.{vue,svelte}").map(
    (path) => [path, readSource(path) ?? ""] as const,
  );
  for (const [path, source] of sources) {
    const { standIn, text } = readComponent(path, source);
    session.supply(standIn, text);
  }
  if (!session.pipeline.analysis.tagIndex.hasParameters) return;
  for (const [path, source] of sources) supplyWithTemplate(session, path, source);
}

/** Returns the name of the stand-in, unless its template has no call. */
function supplyWithTemplate(
  session: Session,
  fileName: string,
  source: string,
): string | undefined {
  const { text, scripts, hasJsx } = readComponent(fileName, source);
  const whole = withTemplate(fileName, source, scripts, text);
  if (whole === text) return undefined;
  const standIn = standInFor(
    fileName,
    "calls",
    "Template",
    hasJsx || /\.(?:astro|mdx)$/.test(fileName),
  );
  session.supply(standIn, whole);
  return standIn;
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

/** Throws if a component has a tag, or a call that should defer an argument where we do not compile it. */
export function refuseInComponent(
  workspace: Workspace,
  fileName: string,
  compilesScripts: boolean,
): void {
  if (!hasScripts(fileName)) return;
  const source = readSource(fileName) ?? "";
  const { standIn, text, scripts } = readComponent(fileName, source);
  const session = workspace.ownerOf(fileName);
  if (candidatePattern().test(text)) {
    session.supply(standIn, text);
    refuseTags(session, standIn);
  }
  const isCompiled = compilesScripts && COMPONENT.test(fileName);
  // What it imports may be in no program yet.
  if (!isCompiled && /\bimport\b/.test(text) && COMPONENT.test(fileName)) {
    session.supply(standIn, text);
  }
  if (!session.pipeline.analysis.tagIndex.hasParameters) return;

  const whole = supplyWithTemplate(session, fileName, source);
  if (!whole && isCompiled) return;
  if (!whole) session.supply(standIn, text);
  const file = session.parse(whole ?? standIn);
  const { syntax } = session.pipeline.compiler;
  const isInScript = (node: Node): boolean =>
    scripts.some(({ start, end }) => start < node.end && node.end <= end);
  const calls = findDeferringCalls(session.pipeline, file, (node) => !isInScript(node));
  throwIfAny(
    file,
    calls
      .filter((node) => !(isCompiled && isInScript(node)))
      .map((node) =>
        problem(
          syntax.spanOf(node),
          "foreignSource",
          `This call has an argument to defer, but lazyval does not compile ${isCompiled ? "templates" : "this kind of file here"}`,
          isCompiled ? "Make the call in a function of the script" : "Move the call to a .ts file",
        ),
      ),
    source,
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
