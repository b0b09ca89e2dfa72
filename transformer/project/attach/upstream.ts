/**
 * `-b` rebuilds a project only if the declarations of a direct reference changed. So that a tag two
 * references away is noticed, declarations that pass on a referenced project's tags end in their hash.
 */
import { isInPackage } from "../../core/files.js";
import type { Pipeline } from "../../core/pipeline.js";
import { digest } from "../files/fingerprints.js";

export type SignDeclarations = (sourceName: string, text: string) => string;

export function upstreamSigner({ compiler, analysis }: Pipeline): SignDeclarations {
  const { tagIndex } = analysis;
  const isOurs = (key: string): boolean => !isInPackage(key);
  const tagged = new Map<string, string>();
  for (const key of tagIndex.files) {
    const file = isOurs(key) ? compiler.sourceFile(key) : undefined;
    if (!file || !compiler.isDependency(file)) continue;
    if (tagIndex.tagsIn(file).tags.size || tagIndex.merged.has(key)) tagged.set(key, file.text);
  }

  return (sourceName, text) => {
    if (!tagged.size || !/\b(?:from |import\(|require\()["']/.test(text)) return text;
    const key = compiler.keyOf(compiler.sourceFile(sourceName)!);
    const reached = analysis.graph
      .dependenciesOf(key, isOurs)
      .flatMap((other) => tagged.get(other) ?? []);
    if (!reached.length) return text;
    const newLine = /\r?\n/.exec(text)?.[0] ?? "\n";
    return text.replace(
      /(?=\/\/# sourceMappingURL=.*$|$)/,
      `// lazyval references: ${digest(reached.sort())}${newLine}`,
    );
  };
}
