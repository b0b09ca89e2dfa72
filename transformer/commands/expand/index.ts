/** `lazyval expand FILE` */
import { existsSync, realpathSync } from "node:fs";
import { basename } from "node:path";
import { createTwoFilesPatch } from "diff";
import { slashes } from "../../core/files.js";
import { withSideFiles } from "../../project/lazy-imports/side-file-output.js";
import { Workspace } from "../../project/sessions/workspace.js";
import { misuse, parseOptions } from "../usage.js";

const OPTIONS = { diff: { type: "boolean" }, project: { type: "string", short: "p" } } as const;

function fail(reason: string): never {
  throw misuse("expand", reason);
}

export function expand(args: string[]): number {
  const parsed = parseOptions("expand", args, OPTIONS, Infinity);
  const [path, extra] = parsed.positionals;
  if (path === undefined || extra !== undefined) return fail("expand takes one file.");
  if (!existsSync(path)) return fail(`there is no file ${path}.`);

  const fileName = slashes(realpathSync(path));
  const workspace = new Workspace({}, parsed.values.project);
  try {
    const session = workspace.sessionFor(fileName);
    if (!session) {
      return fail(`${path} is not a TypeScript source file, nor JavaScript under allowJs.`);
    }
    const { text } = session.find(fileName);
    const lowered = session.lowerAlone(fileName, console.warn)?.code ?? text;
    const output = basename(fileName).replace(/ts(x?)$/, "js");
    const imports = session.pipeline.lazyImportsOf(fileName);
    const code = withSideFiles(output, lowered, imports, undefined).text;
    process.stdout.write(
      parsed.values.diff ? createTwoFilesPatch(path, `${path} (lowered)`, text, code) : code,
    );
    return 0;
  } finally {
    workspace.close();
  }
}
