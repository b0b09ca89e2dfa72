/** Names that TypeScript reads where the source does not seem to: in JSX and metadata. */
import { commentsIn } from "../../tags/placement.js";
import { walk } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";

/** The variable that an element, or a fragment, is compiled to a use of. */
export function jsxFactoryOf(
  { syntax, settings, file }: Context,
  isFragment: boolean,
): string | undefined {
  const header = commentsIn(file.text, 0, syntax.spanOf(file.statements[0]!).start)
    .map(({ start, end }) => file.text.slice(start, end))
    .join("\n");
  const pragma = (name: string): string | undefined =>
    new RegExp(String.raw`@${name}\s+([^\s*]+)`, "i").exec(header)?.[1];
  const runtime = pragma("jsxRuntime") ?? (pragma("jsxImportSource") && "automatic");
  if (runtime === "automatic") return undefined;
  const factory = isFragment
    ? (pragma("jsxFrag") ?? settings.jsxFragmentFactory)
    : (pragma("jsx") ?? settings.jsxFactory);
  return (factory ?? (runtime && "React"))?.split(".")[0];
}

export function jsxFactoriesOf(context: Context): string[] {
  if (!context.nodeIndex.markup.length) return [];
  return [false, true].flatMap((isFragment) => jsxFactoryOf(context, isFragment) ?? []);
}

/** The first names of the types that `emitDecoratorMetadata` writes as values. */
export function namesInMetadata({ syntax, settings, nodeIndex }: Context): Node[] {
  if (!settings.emitsMetadata) return [];
  const { is } = syntax;
  const decorated = new Set(
    nodeIndex.decorators.flatMap(({ parent }): Node[] => {
      if (is(parent, "Parameter")) return [parent.parent];
      return is(parent, "ClassDeclaration")
        ? parent.members.filter((member) => is(member, "Constructor"))
        : [parent];
    }),
  );
  const names: Node[] = [];
  for (const member of decorated) {
    walk(syntax, member, (node) => {
      if (is(node, "TypeReference")) {
        let name: Node = node.typeName;
        while (is(name, "QualifiedName")) name = name.left;
        names.push(name);
      }
      return node === member || is(node, "Parameter", "UnionType", "ParenthesizedType");
    });
  }
  return names;
}
