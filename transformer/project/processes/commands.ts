/** How `doctor` and `startup` start a command of the user's. */
import type { ChildProcess, SpawnOptions } from "node:child_process";
import { delimiter, resolve } from "node:path";
import spawn from "cross-spawn";
import { up } from "empathic/walk";
import { slashes } from "../../core/files.js";

/** As a package script gets it, with a module that each Node process loads first. */
export function environmentWith(preload?: string): NodeJS.ProcessEnv {
  const { PATH, NODE_OPTIONS = "" } = process.env;
  const bins = up(".").map((above) => resolve(above, "node_modules/.bin"));
  return {
    ...process.env,
    PATH: [...bins, PATH].join(delimiter),
    ...(preload && {
      NODE_OPTIONS: `${NODE_OPTIONS} --require ${JSON.stringify(slashes(preload))}`,
    }),
  };
}

/** One word with spaces in it is a whole command line, which is the user's to quote. */
export function start([program, ...args]: readonly string[], options: SpawnOptions): ChildProcess {
  return spawn(program!, args, { shell: !args.length && /\s/.test(program!), ...options });
}
