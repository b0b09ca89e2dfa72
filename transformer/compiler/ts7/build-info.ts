/** Reads tsc's build info, whose format TypeScript does not document. test/e2e/fresh.test.mjs checks this use. */
import { readSource } from "../text.js";

/** The files of the last build, and which import which. Undefined if the build info does not say. */
export function importsInBuild(buildInfo: string | undefined): unknown {
  try {
    const { fileNames, fileIdsList, referencedMap } = JSON.parse(readSource(buildInfo!)!);
    return fileNames && referencedMap && [fileNames, fileIdsList, referencedMap];
  } catch {
    return undefined;
  }
}
