/** How `doctor` and `startup` start a command of the user's. */
import { delimiter, resolve } from "node:path";
import { slashes } from "../../core/files.js";
import { upwardsFrom } from "../set-up/draft.js";

/** As a package script gets it, with a module that each Node process loads first. */
export function environmentWith(preload?: string): NodeJS.ProcessEnv {
  const { PATH, NODE_OPTIONS = "" } = process.env;
  const bins = upwardsFrom(".").map((above) => resolve(above, "node_modules/.bin"));
  return {
    ...process.env,
    PATH: [...bins, PATH].join(delimiter),
    ...(preload && {
      NODE_OPTIONS: `${NODE_OPTIONS} --require ${JSON.stringify(slashes(preload))}`,
    }),
  };
}

/** One argument with spaces is a whole command line. Windows finds `npm` only through a shell. */
export function needsShell([program, ...args]: readonly string[]): boolean {
  return process.platform === "win32" || (!args.length && /\s/.test(program!));
}
