/** The imports and the export of a config that is a module. */
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { Node } from "@babel/types";
import { Document, stringOf } from "./document.js";
import { type Draft, pathOf } from "./draft.js";

interface Import {
  readonly name: string;
  readonly specifier: string;
  readonly isDefault: boolean;
}

const statementsOf = ({ root }: Document): Node[] => (root.type === "Program" ? root.body : []);

/** The expression after `export default`, or after the last `module.exports =`. */
export function exportOf(
  document: Document | undefined,
): { document: Document; node: Node } | undefined {
  if (!document || document.isJson) return document && { document, node: document.root };
  const last = document.nodes.findLast(
    (one) =>
      one.type === "ExportDefaultDeclaration" ||
      one.type === "TSExportAssignment" ||
      (one.type === "AssignmentExpression" && document.textOf(one.left) === "module.exports"),
  );
  if (last?.type === "ExportDefaultDeclaration") return { document, node: last.declaration };
  if (last?.type === "TSExportAssignment") return { document, node: last.expression };
  const isSure = statementsOf(document).some(({ start }) => start === last?.start);
  return last?.type === "AssignmentExpression" && isSure
    ? { document, node: last.right }
    : undefined;
}

export function importsOf(document: Document): Import[] {
  return document.nodes.flatMap((node) => {
    if (node.type === "ImportDeclaration") {
      return node.specifiers.map(({ type, local }) => ({
        name: local.name,
        specifier: node.source.value,
        isDefault: type === "ImportDefaultSpecifier",
      }));
    }
    if (node.type !== "VariableDeclarator" || node.id.type !== "Identifier") return [];
    const specifier = requiredBy(document, node.init);
    return specifier ? [{ name: node.id.name, specifier, isDefault: true }] : [];
  });
}

function requiredBy(document: Document, node: Node | null | undefined): string | undefined {
  return node?.type === "CallExpression" && document.textOf(node.callee) === "require"
    ? stringOf(node.arguments[0])
    : undefined;
}

/** The file behind a specifier, if it is the project's own, as a package of the workspace is. */
function resolveImport(draft: Draft, importer: string, specifier: string): string | undefined {
  if (specifier.startsWith(".")) {
    const stem = specifier.replace(/\.[cm]?js$/, "");
    const endings = [".ts", ".mts", ".cts", ".js", ".mjs", ".cjs", "/index.ts", "/index.js"];
    return draft.first(pathOf(importer, ".."), [specifier, ...endings.map((end) => stem + end)]);
  }
  try {
    const found = pathOf(realpathSync(createRequire(resolve(importer)).resolve(specifier)));
    return found.includes("node_modules/") || /^lazyval\b/.test(specifier) ? undefined : found;
  } catch {
    return undefined;
  }
}

export function openImport({ draft, name }: Document, specifier: string): Document | undefined {
  const found = resolveImport(draft, name, specifier);
  return found && /\.(?:[cm]?[jt]s|json)$/.test(found) ? new Document(draft, found) : undefined;
}

/** Whether a file, or one of the project's that it imports, has a string that matches. */
export function mentions(document: Document, pattern: RegExp, seen = new Set<string>()): boolean {
  if (seen.has(document.name)) return false;
  seen.add(document.name);
  if (document.strings.some((text) => pattern.test(text))) return true;
  return document.nodes.some((node) => {
    const specifier = "source" in node ? stringOf(node.source) : requiredBy(document, node);
    try {
      const imported = specifier && openImport(document, specifier);
      return !!imported && mentions(imported, pattern, seen);
    } catch {
      // What cannot be parsed is no config of the kind that we read.
      return false;
    }
  });
}

/** False if the name is taken for something else. */
export function canImport(document: Document, name: string, specifier: string): boolean {
  const imported = importsOf(document).find((one) => one.name === name);
  if (imported) return imported.specifier === specifier;
  return (
    !document.isJson &&
    !document.nodes.some((node) => node.type === "Identifier" && node.name === name)
  );
}

/** After the imports that the file starts with. */
export function addImport(document: Document, name: string, specifier: string): void {
  if (importsOf(document).some((one) => one.name === name)) return;
  const statements = statementsOf(document);
  const isModule =
    /\.m[jt]s$/.test(document.name) ||
    statements.some(({ type }) => /^(?:Import|Export)/.test(type));
  const end = statements.some((node) => document.textOf(node).endsWith(";")) ? ";" : "";
  const code = document.styled(
    isModule
      ? `import ${name} from "${specifier}"${end}`
      : `const ${name} = require("${specifier}")${end}`,
  );
  const isImport = (node: Node): boolean =>
    node.type === "ImportDeclaration" ||
    (node.type === "VariableDeclaration" &&
      node.declarations.every(({ init }) => requiredBy(document, init)));
  const last = statements[statements.findIndex((node) => !isImport(node)) - 1];
  if (last) {
    return document.insert(
      last.end! + /^(?:[^\S\r\n]*\/\/.*)?/.exec(document.text.slice(last.end!))![0].length,
      `\n${code}`,
    );
  }
  // Above the comment that gives the first statement its type.
  const start = statements[0]!.start!;
  const comment = /\/\*\*(?:[^*]|\*(?!\/))*\*\/\s*$/.exec(document.text.slice(0, start));
  document.insert(comment?.index ?? start, `${code}\n\n`);
}
