/** The edits that lowering hands to a back end. They say nothing of tags. */
import type { Node } from "../typescript/types.js";
import { type Code, resolve, SELF, type Template } from "./code.js";

export interface Insertion {
  /** One or more items for the list: statements, members, arguments and so on. */
  readonly template: Template;
  /** The removed statement that this stands for, whose comments come along. */
  readonly origin: Node | undefined;
}

export interface Edit {
  /** What the node becomes, both in its place and wherever it fills a hole. */
  readonly template: Template | undefined;
  /** What stands in its place instead. If empty, the node is taken out. */
  readonly standIn: Template | undefined;
  readonly before: readonly Insertion[];
  readonly after: readonly Insertion[];
  /** The contents of an empty block or class, the foot of a file, or the name of an anonymous function. */
  readonly inside: readonly Insertion[];
}

export type Rewrites = ReadonlyMap<Node, Edit>;

type Wrapper = (inner: Code) => Code;
type Side = "before" | "after" | "inside";

interface Draft extends Record<Side, { code: Code; origin: Node | undefined }[]> {
  replacement?: Code;
  standIn?: Code;
  readonly wrappers: Wrapper[];
  readonly uses: Wrapper[];
}

export class RewriteBuilder {
  readonly #drafts = new Map<Node, Draft>();

  replace(node: Node, code: Code): void {
    this.#draft(node).replacement = code;
  }

  isReplaced(node: Node): boolean {
    return this.#drafts.get(node)?.replacement !== undefined;
  }

  /** Changes the node's own value. A later wrapper goes around an earlier one. */
  wrap(node: Node, wrapper: Wrapper): void {
    this.#draft(node).wrappers.push(wrapper);
  }

  /** Changes how the parent uses the node, and so goes around everything from `wrap`. */
  use(node: Node, wrapper: Wrapper): void {
    this.#draft(node).uses.push(wrapper);
  }

  /** Puts other code in the node's place, or none. The node can still fill a hole elsewhere. */
  displace(node: Node, standIn: Code = ""): void {
    this.#draft(node).standIn = standIn;
  }

  insert(side: Side, anchor: Node, code: Code, origin?: Node): void {
    this.#draft(anchor)[side].push({ code, origin });
  }

  finish(): Rewrites {
    const insertions = (list: Draft[Side]): Insertion[] =>
      list
        .map(({ code, origin }) => ({ template: resolve(code), origin }))
        .filter(({ template }) => template.length);
    // All wrappers run before any code is resolved, because late code may depend on what they use.
    const wrapped = [...this.#drafts].map(
      ([node, draft]): { node: Node; draft: Draft; code: Code } => {
        const code: Code = [...draft.wrappers, ...draft.uses].reduce<Code>(
          (inner, wrap) => wrap(inner),
          draft.replacement ?? SELF,
        );
        return { node, draft, code };
      },
    );
    return new Map(
      wrapped.map(({ node, draft, code }) => {
        const edit: Edit = {
          template: code === SELF ? undefined : resolve(code),
          standIn: draft.standIn === undefined ? undefined : resolve(draft.standIn),
          before: insertions(draft.before),
          after: insertions(draft.after),
          inside: insertions(draft.inside),
        };
        return [node, edit];
      }),
    );
  }

  #draft(node: Node): Draft {
    let draft = this.#drafts.get(node);
    if (!draft) {
      this.#drafts.set(
        node,
        (draft = { wrappers: [], uses: [], before: [], after: [], inside: [] }),
      );
    }
    return draft;
  }
}
