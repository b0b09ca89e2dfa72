/**
 * The calls in a component's template. Its framework compiles those, so none can defer an argument. To find
 * those that should, each expression joins the scripts where it stands, between square brackets.
 *
 *     <p :a="f(x)">{{ g(y) }}</p>   =>        ;[f(x)];[[ g(y) ]]
 */
import { extname } from "node:path";
import { append } from "../../core/collections.js";
import type { Span } from "../../core/diagnostics/problems.js";
import type { Pipeline } from "../../core/pipeline.js";
import { indexNodes } from "../../core/scope/node-index.js";
import { defers, patternOf } from "../../core/tags/patterns.js";
import { checkerOnDemand } from "../../core/typescript/on-demand.js";
import {
  ACCESSES,
  argumentsOf,
  calleeOf,
  findAncestor,
  labelOf,
  nameNodeOf,
  staticName,
  unwrap,
} from "../../core/typescript/tree.js";
import type { Node, SourceFile } from "../../core/typescript/types.js";

const NO_CODE = /<!--[^]*?-->|<style\b[^]*?<\/style\s*>/g;
/** What MDX shows as it is. */
const QUOTED = /^(`{3,}|~{3,})[^]*?^\1|`[^`\n]*`(?![^{}\n]*\})/gm;
const IN_VUE =
  /(?<=\{)\{[^]*?\}(?=\})|(?<=[\s(](?:[:@#.]|v-)[^\s=<>"']*\s*=\s*)(?:"[^"]*"|'[^']*')/g;
/** Svelte's `{#if`, `{:else if`, `{@render` and the like. */
const KEYWORD = /^\s*[#:@/]\w+(?:\s+if\b)?/;

const blankOut = (text: string): string => text.replace(/[^\r\n]/g, " ");

/** `text` is the component with all but its scripts blanked. */
export function withTemplate(
  fileName: string,
  source: string,
  scripts: readonly Span[],
  text: string,
): string {
  const kind = extname(fileName);
  if (kind === ".html") return text;
  const markup = scripts
    .reduce(
      (all, { start, end }) =>
        all.slice(0, start) + blankOut(all.slice(start, end)) + all.slice(end),
      source,
    )
    .replace(NO_CODE, blankOut)
    .replace(kind === ".mdx" ? QUOTED : /$^/, blankOut);
  const expressions =
    kind === ".vue"
      ? [...markup.matchAll(IN_VUE)].map(({ 0: found, index }) => ({
          start: index,
          end: index + found.length,
        }))
      : bracesIn(markup);
  let [whole, at] = ["", 0];
  for (const { start, end } of expressions) {
    const code = markup.slice(start + 1, end - 1);
    if (!/[(`]/.test(code)) continue;
    const before = text.slice(at, start).replace(/[^\S\r\n](?=[\r\n]*$)/, ";");
    whole += `${before}[${code.replace(KEYWORD, blankOut)}]`;
    at = end;
  }
  return whole + text.slice(at);
}

/** The outermost pairs of braces. */
function bracesIn(markup: string): Span[] {
  const found: Span[] = [];
  const parts = { inMarkup: /\{/g, inCode: /[{}]|"[^"\n]*"|'[^'\n]*'/g };
  for (let [at, depth, start] = [0, 0, 0]; ;) {
    const pattern = depth ? parts.inCode : parts.inMarkup;
    pattern.lastIndex = at;
    const match = pattern.exec(markup);
    if (!match) return found;
    at = pattern.lastIndex;
    if (match[0] === "{" && !depth++) start = match.index;
    if (match[0] === "}" && !--depth) found.push({ start, end: at });
  }
}

/**
 * The calls of a stand-in that defer more than literals. A template's props, refs and loop variables have no
 * type here, so a call of one counts if some tagged function has its name.
 */
export function findDeferringCalls(
  pipeline: Pipeline,
  file: SourceFile,
  isInTemplate: (node: Node) => boolean,
): Node[] {
  const { syntax } = pipeline.compiler;
  const checker = checkerOnDemand(() => pipeline.compiler.checker);
  const hasWork = (argument: Node): boolean =>
    !syntax.is(
      unwrap(syntax, argument),
      "StringLiteral",
      "NoSubstitutionTemplateLiteral",
      "NumericLiteral",
      "TrueKeyword",
      "FalseKeyword",
    );
  const typed = pipeline
    .plan(file)
    .sites.calls.filter((call) =>
      call.arguments.some(({ node, mode }) => mode !== "value" && hasWork(node)),
    );
  const patterns = patternsByName(pipeline);
  const named = indexNodes(syntax, file).calls.filter((call) => {
    const callee = calleeOf(syntax, call);
    const name = staticName(syntax, syntax.is(callee, ...ACCESSES) ? nameNodeOf(callee) : callee);
    const mayDefer = (argument: Node, position: number): boolean =>
      hasWork(argument) && !!patterns.get(name)?.some((pattern) => defers(pattern, position));
    return isInTemplate(call) && argumentsOf(syntax, call).some(mayDefer);
  });
  const types = checker.typesAt(named.map((call) => calleeOf(syntax, call)));
  return [
    ...typed.map(({ node }) => node),
    ...named.filter((_, index) => checker.isTop(types[index]!)),
  ];
}

function patternsByName({ compiler, analysis }: Pipeline): Map<string | undefined, string[]> {
  const { syntax } = compiler;
  const { tagIndex } = analysis;
  const patterns = new Map<string | undefined, string[]>();
  for (const key of tagIndex.files) {
    for (const node of key.endsWith(".json")
      ? []
      : tagIndex.tagsIn(compiler.sourceFile(key)!).tags.keys()) {
      const owner =
        syntax.is(node, "Parameter") && findAncestor(node.parent, (above) => !!nameNodeOf(above));
      if (owner) append(patterns, labelOf(syntax, owner), patternOf(syntax, tagIndex, node.parent));
    }
  }
  return patterns;
}
