/** A change to one file that an editor can offer. */
import type { Edit } from "../../core/tags/edits.js";

export interface Action {
  readonly title: string;
  readonly edits: readonly Edit[];
}
