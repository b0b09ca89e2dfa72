/** JavaScript for a host that has no TypeScript step of its own. Each map leads to the user's source. */
import { composeMap } from "../../core/emit/maps.js";
import type { Output } from "../../core/emit/pieces.js";
import type { StrippedFormat } from "../compilers/compiler-options.js";
import type { Emitted } from "../compilers/project.js";
import type { Session } from "./session.js";

/** With a format, only strips the types. Without, emits as the tsconfig says. */
export function toJavaScript(
  session: Session,
  fileName: string,
  lowered: Output | undefined,
  format?: StrippedFormat,
): Emitted {
  const { text } = session.find(fileName);
  const input = lowered?.code ?? text;
  const { code, map } = format
    ? session.project.transpile(fileName, input, format)
    : session.project.emit(fileName, input);
  const composed = JSON.parse(lowered ? composeMap(map, lowered.map()) : map) as object;
  return {
    code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""),
    map: JSON.stringify({
      ...composed,
      sourceRoot: undefined,
      sources: [fileName],
      sourcesContent: [text],
    }),
  };
}

export function withInlineMap(code: string, map: object): string {
  const data = Buffer.from(JSON.stringify(map)).toString("base64");
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${data}\n`;
}
