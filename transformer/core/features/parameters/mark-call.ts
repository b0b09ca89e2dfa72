/** What the runtime is told about a function that has tagged parameters. */
import { type Code, quote } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";
import type { TaggedFunction } from "./sites.js";

export function markArguments({ pattern, direct }: TaggedFunction): [string, string | false] {
  return [quote(pattern), !direct && "false"];
}

export function marked(lowering: Lowering, planned: TaggedFunction, value: Code): Code {
  return lowering.call("mark", value, ...markArguments(planned));
}
