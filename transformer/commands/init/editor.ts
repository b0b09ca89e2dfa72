/** The workspace settings with which VS Code loads lazyval's plugin, and shows its hints. */
import { Document } from "../../project/set-up/document.js";
import { type Draft, pathOf } from "../../project/set-up/draft.js";
import type { Package } from "../../project/set-up/packages.js";
import { Tsconfig } from "../../project/set-up/tsconfig.js";

const FILE = ".vscode/settings.json";

/** Returns what is left for the user to do. */
export function setUpEditor(draft: Draft, packages: readonly Package[]): string | undefined {
  const hasEntry = ({ folder }: Package): boolean =>
    !!Tsconfig.at(draft, folder)
      ?.projects()
      .some(({ entry }) => entry);
  const pack =
    packages.some(hasEntry) &&
    packages.find(({ folder }) => draft.first(folder, ["node_modules/typescript/package.json"]));
  if (!pack) return undefined;
  if (pack.versionOf("typescript")!.startsWith("7")) {
    return "On TypeScript 7, an editor needs 'lazyval lsp --stdio' or lazyval's extension: see node_modules/lazyval/docs/setup.md.";
  }
  const settings = [
    [/tsdk(?:\.path)?"/, "typescript.tsdk", pathOf(pack.folder, "node_modules/typescript/lib")],
    [/UseWorkspace(?:Tsdk|Version)"/, "typescript.enablePromptUseWorkspaceTsdk", true],
    // VS Code asks for no hints unless one of its own kinds is on, and this is the rarest.
    [
      /inlayHints\.\w+\.enabled"\s*:\s*(?:true|"all"|"literals")|enumMemberValues/,
      "typescript.inlayHints.enumMemberValues.enabled",
      true,
    ],
  ] as const;
  if (!draft.read(FILE)?.trim()) {
    draft.write(
      FILE,
      `${JSON.stringify(Object.fromEntries(settings.map(([, ...entry]) => entry)), null, 2)}\n`,
    );
  }
  for (const [isSet, key, value] of settings.toReversed()) {
    const document = new Document(draft, FILE);
    if (!isSet.test(document.text) && document.set(document.root, [key], JSON.stringify(value))) {
      document.save();
    }
  }
  return draft.changes.has(FILE)
    ? `In VS Code, open a TypeScript file, and click "Allow" when it offers the workspace's TypeScript.`
    : undefined;
}
