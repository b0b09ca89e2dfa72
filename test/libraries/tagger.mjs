// Adds tags to a library's sources by script.
import { built, load } from "../support/scratch.mjs";

const ts = load("typescript");

/** `choose(node, file)` gives the tag for a node, if it is to have one. */
function addTags(sources, choose) {
  let count = 0;
  const tagged = Object.entries(sources).map(([name, text]) => {
    const file = ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true);
    const insertions = [];
    const visit = (node) => {
      const tag = choose(node, file);
      if (tag) insertions.push([node.getStart(), `/** @${tag} */ `]);
      ts.forEachChild(node, visit);
    };
    visit(file);
    count += insertions.length;
    const parts = insertions.map(
      ([at, tag], index) => text.slice(insertions[index - 1]?.[0] ?? 0, at) + tag,
    );
    return [name, parts.join("") + text.slice(insertions.at(-1)?.[0] ?? 0)];
  });
  return { sources: Object.fromEntries(tagged), count };
}

const isConst = (node) =>
  ts.isVariableStatement(node) &&
  (node.declarationList.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;

/** Tags every declaration and parameter that can take a tag and is not assigned to. */
export function addAllTags(sources) {
  const syntax = built("core/typescript/syntax.js").createSyntax(ts.SyntaxKind, ts.NodeFlags);
  const { declarationsUnder, refuseDeclaration, refuseTarget } = built("core/tags/targets.js");
  const { isAssignmentTarget } = built("core/typescript/tree.js");
  const assigned = new Set();
  addTags(sources, (node, { fileName }) => {
    const isWritten = () => isAssignmentTarget(syntax, node) || ts.isDeleteExpression(node.parent);
    if (ts.isPropertyAccessExpression(node) && isWritten()) assigned.add(`.${node.name.text}`);
    if (ts.isIdentifier(node) && isWritten()) assigned.add(`${fileName} ${node.text}`);
  });

  const isAssigned = (node, file) =>
    ts.isParameter(node)
      ? node.parent.parameters.some(({ name }) => assigned.has(`${file.fileName} ${name.text}`)) ||
        (node.modifiers && assigned.has(`.${node.name.text}`))
      : assigned.has(`.${node.name?.text}`);
  /** Overloads have to agree, so they go by their implementation's parameter. */
  const decider = (node) => {
    const { parent } = node;
    const siblings =
      ts.isParameter(node) && !parent.body
        ? (parent.parent.statements ?? parent.parent.members)
        : undefined;
    return (
      siblings?.find(
        (other) =>
          other.body && other.kind === parent.kind && other.name?.text === parent.name?.text,
      )?.parameters[0] ?? node
    );
  };
  return addTags(sources, (node, file) => {
    const kind = ts.isGetAccessor(node) || node.pos % 3 ? "lazy" : "byName";
    if (!(
      isConst(node) ||
      ts.isParameter(node) ||
      ts.isGetAccessor(node) ||
      ts.isPropertyAssignment(node) ||
      ts.isPropertyDeclaration(node) ||
      ts.isPropertySignature(node)
    )) {
      return false;
    }
    const scope = ts.isParameter(node)
      ? (decider(node).parent.body?.getText() ?? "")
      : node.getText();
    if (
      (ts.isParameter(node) ? /\barguments\b/ : /\b(await|yield)\b/).test(scope) ||
      isAssigned(decider(node), file)
    ) {
      return false;
    }
    return (
      !refuseTarget(syntax, node, kind) &&
      !declarationsUnder(syntax, node).some((one) => refuseDeclaration(syntax, one, kind)) &&
      kind
    );
  });
}

const isLiteral = (node) =>
  ts.isLiteralExpression(node) ||
  node.kind === ts.SyntaxKind.TrueKeyword ||
  node.kind === ts.SyntaxKind.FalseKeyword;

function isInert(node) {
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isInert);
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.every(
      (one) =>
        ts.isPropertyAssignment(one) &&
        !ts.isComputedPropertyName(one.name) &&
        isInert(one.initializer),
    );
  }
  return isLiteral(node);
}

/** The plain identifiers among a function's parameters, if they are neither reassigned nor optional. */
function forceable(node) {
  if (
    !ts.isFunctionDeclaration(node) ||
    !node.body ||
    node.asteriskToken ||
    /\basync\b|\barguments\b|\bthis\b/.test(node.getText())
  ) {
    return [];
  }
  const isOverloaded = node.parent.statements.some(
    (other) => other !== node && other.name?.text === node.name?.text,
  );
  const isPlain = ({ name, initializer, dotDotDotToken }) =>
    ts.isIdentifier(name) &&
    !initializer &&
    !dotDotDotToken &&
    !new RegExp(
      `(?<![.\\w])${name.text.replaceAll("$", "\\$")}\\s*(\\+\\+|--|[-+*|&?]*=[^=>])`,
    ).test(node.body.getText());
  return !isOverloaded && node.parameters.every(isPlain) ? node.parameters : [];
}

/**
 * Tags that cannot change behaviour: constants made of literals, and parameters that the function
 * reads in order before it does anything else, for which this adds the reads.
 */
export function addHarmlessTags(sources) {
  const forced = Object.entries(sources).map(([name, text]) => {
    const functions = ts
      .createSourceFile(name, text, ts.ScriptTarget.Latest, true)
      .statements.filter((node) => forceable(node).length);
    for (const node of functions.reverse()) {
      const at = node.body.getStart() + 1;
      text =
        text.slice(0, at) +
        node.parameters.map((parameter) => `void ${parameter.name.text};`).join("") +
        text.slice(at);
    }
    return [name, text];
  });
  return addTags(Object.fromEntries(forced), (node) => {
    if (ts.isParameter(node)) {
      return ts.isSourceFile(node.parent.parent) && forceable(node.parent).length > 0 && "lazy";
    }
    // Not exported ones: zod passes its module objects on as values.
    return (
      isConst(node) &&
      !node.modifiers &&
      node.declarationList.declarations.every(
        ({ initializer }) => initializer && isInert(initializer),
      ) &&
      "lazy"
    );
  });
}

/** The last parameter of the functions that are called by name most often. */
export function muchCalled(sources, limit) {
  const calls = new Map();
  for (const [, name] of Object.values(sources)
    .join("\n")
    .replace(/\/\*[^]*?\*\//g, "")
    .matchAll(/\b(\w+)\(/g)) {
    calls.set(name, (calls.get(name) ?? 0) + 1);
  }
  const candidates = [];
  const nameOf = (node) =>
    (ts.isArrowFunction(node) && ts.isVariableDeclaration(node.parent) && !node.parent.type
      ? node.parent
      : node
    ).name?.text;
  const isCandidate = (node) => {
    const owner = node.parent;
    if (
      !ts.isParameter(node) ||
      owner.parameters.at(-1) !== node ||
      !ts.isIdentifier(node.name) ||
      node.dotDotDotToken
    ) {
      return false;
    }
    if (ts.isFunctionDeclaration(owner)) {
      return forceable(owner).length > 0 && ts.isSourceFile(owner.parent);
    }
    return (
      ts.isArrowFunction(owner) &&
      nameOf(owner) &&
      ts.isSourceFile(owner.parent.parent.parent.parent) &&
      !owner.getText().includes(`${node.name.text} =`)
    );
  };
  addTags(sources, (node) => void (isCandidate(node) && candidates.push(nameOf(node.parent))));
  const chosen = new Set(
    [...new Set(candidates)]
      .sort((a, b) => (calls.get(b) ?? 0) - (calls.get(a) ?? 0))
      .slice(0, limit),
  );
  return addTags(
    sources,
    (node) => isCandidate(node) && chosen.has(nameOf(node.parent)) && "byName",
  );
}
