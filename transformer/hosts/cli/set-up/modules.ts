/** Finds its way around a config that is a module. */
import type { Node } from "@babel/types";
import { type Document, itemsOf, stringOf } from "./document.js";

const statementsOf = ({ root }: Document): Node[] => (root.type === "Program" ? root.body : []);

/** The expression after `export default` or `module.exports =`. */
export function exportOf(document: Document): Node | undefined {
  for (const node of statementsOf(document)) {
    if (node.type === "ExportDefaultDeclaration") return node.declaration;
    const value = node.type === "ExpressionStatement" ? node.expression : undefined;
    if (
      value?.type === "AssignmentExpression" &&
      document.textOf(value.left) === "module.exports"
    ) {
      return value.right;
    }
  }
  return document.isJson ? document.root : undefined;
}

/** The objects that an expression may give, through `defineConfig`, functions and constants. Others stay as they are. */
export function objectsIn(
  document: Document,
  node: Node | null | undefined,
  depth = 0,
): (Node | undefined)[] {
  const within = (inner: Node | null | undefined): (Node | undefined)[] =>
    objectsIn(document, inner, depth + 1);
  if (!node || depth > 20) return [undefined];
  switch (node.type) {
    case "ArrayExpression":
      return itemsOf(node).flatMap(within);
    case "CallExpression":
      return within(node.arguments.at(-1));
    case "TSAsExpression":
    case "TSSatisfiesExpression":
      return within(node.expression);
    case "ArrowFunctionExpression":
    case "FunctionExpression":
    case "FunctionDeclaration":
      return within(node.body);
    case "BlockStatement": {
      const returns = document.nodes.filter(
        ({ type, start }) =>
          type === "ReturnStatement" && start! > node.start! && start! < node.end!,
      );
      return returns.length === 1 ? within(returns[0]) : [undefined];
    }
    case "ReturnStatement":
      return within(node.argument);
    case "Identifier": {
      const found = document.nodes.filter(
        (one) =>
          one.type === "VariableDeclarator" &&
          one.id.type === "Identifier" &&
          one.id.name === node.name,
      );
      return found.length === 1 && found[0]!.type === "VariableDeclarator"
        ? within(found[0]!.init)
        : [undefined];
    }
    default:
      return [node];
  }
}

/** Whether it loads a module and does something with it. */
export function uses(document: Document, specifier: RegExp): boolean {
  const isIt = (node: Node | undefined): boolean => specifier.test(stringOf(node) ?? "");
  const names = document.nodes.flatMap((node) => {
    if (node.type === "ImportDeclaration" && isIt(node.source)) {
      return node.specifiers.map(({ local }) => local.name);
    }
    const isRequired =
      node.type === "VariableDeclarator" &&
      node.init?.type === "CallExpression" &&
      isIt(node.init.arguments[0]);
    return isRequired && node.id.type === "Identifier" ? [node.id.name] : [];
  });
  if (!names.length) return document.strings.some((text) => specifier.test(text));
  return (
    document.nodes.filter((node) => node.type === "Identifier" && names.includes(node.name))
      .length > names.length
  );
}

/** Unless it has that name already. */
export function addImport(document: Document, name: string, specifier: string): void {
  if (document.nodes.some((node) => node.type === "Identifier" && node.name === name)) return;
  const statements = statementsOf(document);
  const isModule = statements.some(({ type }) => /^(?:Import|Export)/.test(type));
  const end = statements.some((node) => document.textOf(node).endsWith(";")) ? ";" : "";
  const code = document.styled(
    isModule
      ? `import ${name} from "${specifier}"${end}`
      : `const ${name} = require("${specifier}")${end}`,
  );
  const last = statements.findLast(
    (node) =>
      node.type === "ImportDeclaration" ||
      /^const [^(]*require\([^)]*\);?$/.test(document.textOf(node)),
  );
  const [first] = statements;
  if (last) {
    return document.insert(
      last.end! + /^(?:[^\S\r\n]*\/\/.*)?/.exec(document.text.slice(last.end!))![0].length,
      `\n${code}`,
    );
  }
  // Above the comment that gives the first statement its type.
  const comment = /\/\*\*(?:[^*]|\*(?!\/))*\*\/\s*$/.exec(document.text.slice(0, first!.start!));
  document.insert(comment?.index ?? first!.start!, `${code}\n\n`);
}
