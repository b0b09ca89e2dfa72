/** What the runtime is told about a function that has tagged parameters. */
import { type Code, quote } from "../../emit/code.js";
import { withPicker } from "../../tags/patterns.js";
import type { Lowering } from "../lowering.js";
import type { TaggedFunction } from "./sites.js";

/** The number of the convention by which a function takes bare thunks. */
const DIRECT = "2";

export function markArguments({ pattern, direct }: TaggedFunction): [string, string | false] {
  return [quote(direct ? withPicker(pattern) : pattern), direct && DIRECT];
}

/** `name` is one that lowering has taken from the function. */
export function marked(
  lowering: Lowering,
  planned: TaggedFunction,
  value: Code,
  name?: string,
): Code {
  const [pattern, direct] = markArguments(planned);
  return direct && planned.usesNoThis
    ? lowering.call("markFree", value, pattern, name)
    : lowering.call("mark", value, pattern, direct || (name && "false"), name);
}
