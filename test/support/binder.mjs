// Our answer to "which declaration is this name?", beside TypeScript's own.
import { programOf } from "./compile.mjs";
import { built, load } from "./scratch.mjs";

const ts = load("typescript");

/** How many names a project's running code reads, and those about which the two disagree. */
export function compareNames(directory) {
  const { program } = programOf(ts, directory);
  const checker = program.getTypeChecker();
  const syntax = built("core/typescript/syntax.js").createSyntax(ts.SyntaxKind, ts.NodeFlags);
  const { isAmbient, isReference } = built("core/typescript/tree.js");
  const { indexNodes } = built("core/scope/node-index.js");
  const { Variables } = built("core/scope/variables.js");
  const result = { names: 0, differences: [] };

  for (const file of program.getRootFileNames().map(program.getSourceFile)) {
    if (file.isDeclarationFile) continue;
    const nodeIndex = indexNodes(syntax, file);
    const variables = new Variables(syntax, nodeIndex);
    for (const name of nodeIndex.identifiers.filter((one) => isReference(syntax, one))) {
      const symbol =
        ts.isShorthandPropertyAssignment(name.parent) && name.parent.name === name
          ? checker.getShorthandAssignmentValueSymbol(name.parent)
          : checker.getSymbolAtLocation(name);
      const theirs = symbol?.declarations ?? [];
      const ours = variables.declarationOf(name);
      const runsHere = (node) =>
        node.getSourceFile() === file &&
        !isAmbient(syntax, node) &&
        !ts.isInterfaceDeclaration(node) &&
        // In JavaScript, the compiler takes `exports.x = …` for a declaration of `exports`.
        ts.isIdentifier(node.name ?? node) &&
        !ts.isIdentifier(node) &&
        !ts.isPropertyAccessExpression(node);
      result.names++;
      if (ours ? theirs.includes(ours) : !theirs.some(runsHere)) continue;
      const { line } = file.getLineAndCharacterOfPosition(name.getStart());
      result.differences.push(
        `${file.fileName.slice(directory.length + 5)}:${line + 1} ${name.text}`,
      );
    }
  }
  return result;
}
