/** `lazyval` with tsc's arguments. */
import { findTypeScript } from "../../project/compilers/installation.js";

export function build(args: string[]): Promise<number> | undefined {
  const installation = findTypeScript(process.cwd());
  return installation.isNative
    ? (require("../../hosts/tsc7/run.js") as typeof import("../../hosts/tsc7/run.js")).runTs7(
        installation,
        args,
      )
    : (
        require("../../hosts/tsc/command-line.js") as typeof import("../../hosts/tsc/command-line.js")
      ).runTs5(installation, args);
}
