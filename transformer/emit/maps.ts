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

export function composeInlineMap(code: string, lowering: () => SourceMap): string {
  return code.replace(INLINE, (data) =>
    Buffer.from(composeMap(Buffer.from(data, "base64").toString(), lowering())).toString("base64"),
  );
}
