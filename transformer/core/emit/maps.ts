/** Makes the source maps of code that was compiled from lowered text point at the user's source. */
import type Remapping from "@jridgewell/remapping" with { "resolution-mode": "import" };
import type { SourceMap } from "./pieces.js";

// Typed by its ESM declarations, because its CommonJS ones do not parse.
const remapping: typeof Remapping = require("@jridgewell/remapping");

const INLINE =
  /(?<=\/\/# sourceMappingURL=data:application\/json;(?:charset=utf-8;)?base64,)[\w+/=]+(?=\s*$)/;

/** `json` maps from the output to the lowered text. Its paths are already right, and are kept. */
export function composeMap(json: string, lowering: SourceMap): string {
  const outer = JSON.parse(json) as SourceMap;
  const { mappings, names } = remapping([{ ...outer, sourceRoot: "" }, lowering], () => null);
  return JSON.stringify({
    ...outer,
    mappings,
    names,
    sourcesContent: outer.sourcesContent && lowering.sourcesContent,
  });
}

/** For a tool that would check the types of lowered text, which is not meant for that. */
export function withoutTypeCheck(code: string, map: SourceMap): { code: string; map: SourceMap } {
  return {
    code: `// @ts-nocheck\n${code.replace(/^#!/, "//")}`,
    map: { ...map, mappings: `;${map.mappings}` },
  };
}

/** `json` is the map of some code, and `edit` leads back to that code from what it has become. */
export function mapAfter(json: string, edit: object): string {
  const inner = JSON.parse(json) as SourceMap & { sourceRoot?: string };
  const maps = [edit as SourceMap, { ...inner, sourceRoot: "" }];
  return JSON.stringify({ ...inner, ...remapping(maps, () => null), sourceRoot: inner.sourceRoot });
}

export function changeInlineMap(code: string, change: (json: string) => string): string {
  return code.replace(INLINE, (data) =>
    Buffer.from(change(Buffer.from(data, "base64").toString())).toString("base64"),
  );
}
