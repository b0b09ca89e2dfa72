import { writeFileSync } from "node:fs";
import writeFileAtomic from "write-file-atomic";
import { UsageError } from "../reports/usage-error.js";

/** Gives a file of the user's its new content, or leaves it whole. Keeps its mode and owner, and follows a link. */
export function replaceFile(name: string, content: string | Buffer): void {
  try {
    // The library takes a short write, as on a full disk, for a whole one. So Node fills its temporary file.
    writeFileAtomic.sync(name, "", { tmpfileCreated: (path) => writeFileSync(path, content) });
  } catch (error) {
    throw new UsageError(
      `${name} cannot be written, and is as it was: ${(error as Error).message}.`,
    );
  }
}
