/** Where the code stands in a file that mixes it with markup. */
import { extname } from "node:path";
import type { Span } from "../../core/diagnostics/problems.js";

export interface Script extends Span {
  readonly openingTag: string;
}

/** Comments and blocks of markup come first, so that a `<script>` inside one is passed over. */
const ELEMENT = String.raw`<!--[^]*?-->|<svelte:head\b[^]*?<\/svelte:head>|^<template\b[^]*?^<\/template>|(?<tag><script\b(?:"[^"]*"|'[^']*'|[^"'>])*(?<!\/)>)(?<code>[^]*?)<\/script\s*>`;
const FRONTMATTER = String.raw`(?<![^])\s*---(?<top>[^]*?)^---`;
/** MDX has code in the paragraphs that start with a keyword, unless they are fenced. */
const PARAGRAPH = String.raw`^(\x60{3,}|~{3,})[^]*?^\1|^(?<code>(?:import|export)\s[^]*?)(?=\r?\n\r?\n|(?![^]))`;
const WHOLE = String.raw`(?<code>[^]+)`;

const PATTERNS: Readonly<Record<string, string>> = {
  ".vue": ELEMENT,
  ".svelte": ELEMENT,
  ".astro": `${FRONTMATTER}|${ELEMENT}`,
  ".html": ELEMENT,
  ".riot": ELEMENT,
  ".mdx": PARAGRAPH,
  ".marko": WHOLE,
  ".gts": WHOLE,
  ".gjs": WHOLE,
};

export function hasScripts(fileName: string): boolean {
  return extname(fileName) in PATTERNS;
}

export function scriptsIn(fileName: string, source: string): Script[] {
  const pattern = new RegExp(PATTERNS[extname(fileName)]!, "dgm");
  return [...source.matchAll(pattern)].flatMap(({ groups, indices }): Script[] => {
    const found = indices!.groups!.code ?? indices!.groups!.top;
    return found ? [{ openingTag: groups!.tag ?? "", start: found[0], end: found[1] }] : [];
  });
}
