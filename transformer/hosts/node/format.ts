import { dirname, join } from "node:path";
import { readSource } from "../../compiler/text.js";
import type { ModuleFormat } from "../../compiler/types.js";

/** By Node's own rules: the extension, then the package's `type`, and failing those, the syntax. */
export function formatOf(fileName: string, text: string): ModuleFormat {
  if (/\.[cm][jt]s$/.test(fileName)) return fileName.at(-3) === "m" ? "esm" : "commonjs";
  const type = packageType(dirname(fileName));
  if (type) return type === "module" ? "esm" : "commonjs";
  // Code that TypeScript has always compiled to CommonJS mixes `import` with these.
  return /\b(?:require\s*\(|module\.exports|exports\.\w|export\s*=|__dirname|__filename)/.test(
    text,
  ) && !text.includes("import.meta")
    ? "commonjs"
    : "esm";
}

function packageType(directory: string): string | undefined {
  const manifest = readSource(join(directory, "package.json"));
  if (manifest !== undefined) return (JSON.parse(manifest) as { type?: string }).type;
  return dirname(directory) === directory ? undefined : packageType(dirname(directory));
}
