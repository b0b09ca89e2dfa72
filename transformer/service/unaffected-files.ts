/** The files that can be edited without any plan changing, for a host that would have to start afresh. */
import type { Analysis } from "../analysis/index.js";
import { MAY_LOAD } from "../prefilter/reachability.js";
import { candidatePattern } from "../tags/mentions.js";

/** Valid once every file has been planned. It holds while each file imports what it did. */
export function isUnaffected(analysis: Analysis, key: string): boolean {
  // A plan that needed types could depend on any file.
  if (analysis.typed.size || analysis.hasLoggers || analysis.tagIndex.files.has(key)) return false;
  const { compiler, prefilter } = analysis;
  return (
    !prefilter.passesOn(key) && !compiler.importsOf(key).some((one) => prefilter.passesOn(one.key))
  );
}

/** Whether it is still one with this text. A const enum matters to lazy imports. */
export function staysUnaffected(text: string): boolean {
  return !candidatePattern().test(text) && !MAY_LOAD.test(text) && !/\benum\b|@lazyval/.test(text);
}
