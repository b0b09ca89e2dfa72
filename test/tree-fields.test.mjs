// The source is typed with TypeScript 6's tree, and also reads 7's. This finds the fields that 7 lacks.
import { join } from "node:path";
import { expect, test } from "vitest";
import { load, ROOT } from "./support/scratch.mjs";

const ts = load("typescript");
/** These only ever meet the classic compiler. */
const CLASSIC =
  /\/(?:typescript\/ts5|project\/attach|hosts\/tsc)\/|\/(?:ast|templates|generated-nodes|editor|ts5-\w+)\.ts$/;

const probe = join(ROOT, "transformer/probe.ts");
const PROBE = `import type ts from "typescript";
export const byType = (node: ts.ImportAttributes) => node.elements;
export const byCast = (node: ts.Node) => { const { questionToken } = node as ts.ParameterDeclaration; return questionToken; };
export const fine = (node: ts.ParameterDeclaration) => node.questionToken;`;

const config = ts.getParsedCommandLineOfConfigFile(join(ROOT, "tsconfig.json"), {}, ts.sys);
const trees = {
  6: join(ROOT, "node_modules/typescript/lib/typescript.d.ts"),
  7: join(ROOT, "node_modules/typescript-7/dist/ast/index.d.ts"),
};
const host = ts.createCompilerHost(config.options);
host.readFile = (name) => (name === probe ? PROBE : ts.sys.readFile(name));
const program = ts.createProgram([...config.fileNames, probe, trees[7]], config.options, host);
const checker = program.getTypeChecker();

const alternatives = (type) => (type.isUnion() ? type.types : [type]);

/** The names of the kinds that a type of node admits. */
const kindsOf = (type) =>
  alternatives(checker.getApparentType(checker.getNonNullableType(type))).flatMap((one) => {
    const kind = one.getProperty("kind");
    return kind ? alternatives(checker.getTypeOfSymbol(kind)).map((each) => each.symbol?.name) : [];
  });

function fieldsByKind(version) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(trees[version]));
  const fields = new Map();
  for (const symbol of checker.getExportsOfModule(module)) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const [kind, other] = type.getProperty("pos") ? kindsOf(type) : [];
    if (!kind || other) continue;
    fields.set(kind, [
      ...(fields.get(kind) ?? []),
      ...type.getProperties().map(({ name }) => name),
    ]);
  }
  return fields;
}

const [on6, on7] = [6, 7].map(fieldsByKind);
// Version 6 gives every signature a `name`, which it never sets on those that have none.
const lacks = (kind, field) =>
  field !== "name" &&
  on6.get(kind)?.includes(field) &&
  on7.has(kind) &&
  !on7.get(kind).includes(field);

/** The field that a node reads, and the pattern or expression that it is read from. */
function readAt(node) {
  if (ts.isPropertyAccessExpression(node)) return [node.name.text, node.expression];
  if (!ts.isBindingElement(node) || !ts.isObjectBindingPattern(node.parent)) return [];
  return [(node.propertyName ?? node.name).text, node.parent.parent.initializer ?? node.parent];
}

function missingIn(file) {
  const found = [];
  const visit = (node) => {
    ts.forEachChild(node, visit);
    const [field, from] = readAt(node);
    const kinds = from ? kindsOf(checker.getTypeAtLocation(from)) : [];
    // A cast says nothing about what the node really is.
    const isCast =
      kinds.length && ts.isAsExpression(from.expression?.type ? from.expression : from);
    const kind = (isCast ? [...on6.keys()] : kinds).find((one) => lacks(one, field));
    if (kind) found.push(`${file.fileName.slice(ROOT.length)}: ${kind}.${field}`);
  };
  visit(file);
  return found;
}

test("the check finds a missing field, also behind a cast", () => {
  expect(missingIn(program.getSourceFile(probe))).toEqual([
    expect.stringMatching(/ImportAttributes\.elements$/),
    expect.stringMatching(/\.questionToken$/),
  ]);
});

test("every field of a node that the source reads is also in TypeScript 7's tree", () => {
  const shared = config.fileNames.filter((name) => !CLASSIC.test(name));
  expect(shared.map(program.getSourceFile).flatMap(missingIn)).toEqual([]);
});
