/** Whether a package that ships compiled code also brings the runtime that this imports. */
import { realpathSync } from "node:fs";
import { filesUnder, manifestOf, readSource } from "../../core/files.js";
import { specifiersIn } from "../../core/typescript/specifiers.js";
import { pathOf } from "../../project/set-up/draft.js";
import type { Report } from "../../project/set-up/examine.js";
import type { Finding } from "../../project/set-up/verdicts.js";
import type { Survey } from "./survey.js";

/** What writes a file for each source. A bundler may take the runtime in, which only its output shows. */
const COMPILERS = /^(?:lazyval|ts-patch|the plugin in .*nest.*)$/;

export function checkRuntime({ pack, scripts }: Report, { runtimeUsers }: Survey): Finding[] {
  const { file, folder, manifest } = pack;
  const users = [...runtimeUsers].filter(
    ([name]) =>
      pathOf(manifestOf(name) ?? ".") === file &&
      !/\.(?:test|spec)\.|(?:^|\/)(?:_*tests?_*|e2e)\//.test(pathOf(name)),
  );
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(users[0]?.[1] ?? "")?.[0];
  if (!name || ["dependencies", "peerDependencies"].some((key) => manifest?.at([key, name]))) {
    return [];
  }
  const isImportedBy = (output: string): boolean => {
    const text = readSource(output) ?? "";
    return (
      text.includes(name) && specifiersIn(text).some((one) => one.text.startsWith(users[0]![1]))
    );
  };
  const isNeeded =
    scripts.get("build")?.reasons.some((reason) => COMPILERS.test(reason)) ||
    filesUnder(realpathSync(folder), "{dist,build,lib,out}/**/*.{js,mjs,cjs}").some(isImportedBy);
  const cause = `Its output imports the runtime, and ${name} is not among its "dependencies".`;
  const fix = `List ${name} there. If knip takes it out, name it in knip's "ignoreDependencies".`;
  return isNeeded ? [{ file, cause, fix }] : [];
}
