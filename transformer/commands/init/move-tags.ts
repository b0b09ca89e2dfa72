/** Finds the tags that stand ahead of imports in the project here, for `init` to move. */
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import {
  filesUnder,
  isDeclarationName,
  isJavaScriptName,
  readSource,
  slashes,
} from "../../core/files.js";
import { type Edit, editText, movesToSpecifiers } from "../../core/tags/edits.js";
import { COMPONENT, readComponent } from "../../project/components/component.js";
import { editBytes } from "../../project/files/byte-edits.js";
import { Workspace } from "../../project/sessions/workspace.js";

export interface Change {
  readonly before: string;
  readonly after: string;
  readonly bytes?: Buffer;
}

/** It spares most projects the start of TypeScript. */
const MAY_BE_AHEAD = /@lazy\b(?! \*\/ ["'])[^]*\bimport\b/;

export function movedTags(): [name: string, change: Change][] {
  const names = filesUnder(".", "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,vue,svelte}", {
    dot: true,
    absolute: false,
  });
  const workspace = new Workspace({});
  try {
    return names.flatMap((name) => {
      const before = isDeclarationName(name) ? "" : (readSource(name) ?? "");
      const edits = MAY_BE_AHEAD.test(before) ? movesIn(workspace, name, before) : [];
      if (!edits.length) return [];
      const bytes = editBytes(readFileSync(name), before, edits);
      return [[name, { before, after: editText(before, edits), bytes }]];
    });
  } finally {
    workspace.close();
  }
}

function movesIn(workspace: Workspace, name: string, source: string): Edit[] {
  const fileName = slashes(resolve(name));
  const { compiler } = workspace.ownerOf(fileName).pipeline;
  // Other JavaScript may be a build's output.
  if (isJavaScriptName(name) && !compiler.find(fileName)) return [];
  const { standIn, text } = COMPONENT.test(name)
    ? readComponent(fileName, source)
    : { standIn: fileName, text: source };
  return movesToSpecifiers(compiler.syntax, compiler.parse(standIn, text)).flat();
}
