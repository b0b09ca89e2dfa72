/** Puts calls of the probe into a module. Being code, they survive whatever a bundler or minifier does next. */
import { append } from "../../core/collections.js";
import {
  ACCESSES,
  awaitsAtTop,
  calleeOf,
  CALLS,
  findAncestor,
  isModified,
  outermost,
  staticName,
} from "../../core/typescript/tree.js";
import type { Node } from "../../core/typescript/types.js";
import type { Outline, Use } from "./outline.js";
import { inserted, type Pieces, PROBE } from "./probe-calls.js";

const CALL = `globalThis.${PROBE}?.`;
const [READ, TABLE] = [`${PROBE}Read`, `${PROBE}Table`];
/** What has to stay at the start of a file: a shebang, and directives with the comments above them. */
const PROLOGUE =
  /^(?:#!.*[\r\n]+)?(?:(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(["'])use \w+\1;?)*/;

/** The expression whose evaluation tells of a use. Undefined if the use is not watched. */
export function watchedAt({ syntax, constants }: Outline, use: Use): Node | undefined {
  const { is } = syntax;
  const isWanted =
    use.specifier !== undefined ||
    (use.isOfVariable && !use.isAtTop) ||
    constants.some(({ name }) => name === use.name);
  if (!isWanted) return undefined;
  // The whole chain, so that a method keeps its `this`, and a bundler still sees which member is taken.
  let node = use.node;
  for (;;) {
    const outer = outermost(syntax, node);
    const { parent } = outer;
    const continues = is(parent, ...ACCESSES)
      ? parent.expression === outer
      : is(parent, ...CALLS)
        ? calleeOf(syntax, parent) === outer
        : isModified(syntax, outer) &&
          is(
            parent,
            "BinaryExpression",
            "PrefixUnaryExpression",
            "PostfixUnaryExpression",
            "DeleteExpression",
          );
    if (!continues) break;
    node = parent;
  }
  const { parent } = node;
  if (is(parent, "JsxSelfClosingElement", "JsxOpeningElement")) {
    return is(parent, "JsxOpeningElement") ? parent.parent : parent;
  }
  const allowsNoCall =
    isModified(syntax, node) ||
    is(parent, "ExportSpecifier", "ExportAssignment") ||
    findAncestor(node, (above) => is(above, "Decorator", "EnumMember", "ImportEqualsDeclaration"));
  return allowsNoCall ? undefined : node;
}

/** Calls that tell when each constant runs and each import is read, and that hand over the module's variables. */
export function probeCalls(module: string, outline: Outline): Pieces {
  const { syntax, file, constants, declared, uses, variables } = outline;
  const { is } = syntax;
  const id = JSON.stringify(module);
  const [opening, closing]: [number, string][][] = [[], []];
  const wrap = (node: Node, before: string, after = ")"): void => {
    opening!.push([syntax.spanOf(node).start, before]);
    closing!.unshift([node.end, after]);
  };
  for (const { name, statement } of constants) {
    wrap(statement, `;${CALL}constant(${id}, "${name}");`, `;${CALL}constant(${id});`);
  }
  // Other modules may have run meanwhile.
  for (const statement of file.text.includes("await") ? file.statements : []) {
    if (awaitsAtTop(syntax, statement)) {
      closing!.unshift([statement.end, `;${CALL}constant(${id});`]);
    }
  }
  const tables = new Map<Node, [string, number][]>();
  for (const [index, use] of uses.entries()) {
    const node = watchedAt(outline, use);
    if (use.entry) {
      append(tables, use.entry.parent, [staticName(syntax, use.entry.name)!, index]);
    } else if (
      node &&
      is(node.parent, "ShorthandPropertyAssignment") &&
      node.parent.name === node
    ) {
      closing!.unshift([node.end, `: ${READ}(${index})(${syntax.textOf(node)})`]);
    } else if (node && is(node.parent, "JsxElement", "JsxFragment", "JsxAttribute")) {
      wrap(node, `{${READ}(${index})(`, ")}");
    } else if (node) {
      wrap(node, `${READ}(${index})(`);
    }
  }
  for (const [literal, entries] of tables) {
    wrap(literal, `${TABLE}(${JSON.stringify(Object.fromEntries(entries))})(`);
  }
  // To name a function would keep it, and all that it imports, in a bundle that has no use for it.
  const state = [...declared].flatMap(([name, statement]) =>
    is(statement, "VariableStatement", "ClassDeclaration") && variables.lookUp(statement, name)
      ? name
      : [],
  );
  const end = `
;${CALL}variables(${id}, () => [${state.join()}]);
function ${READ}(use) { ${CALL}read(${id}, use); return (value) => value; }
function ${TABLE}(uses) { return (object) => (${CALL}table(${id}, uses, object), object); }`;
  return [...[...closing!, ...opening!].sort(([a], [b]) => a - b), [file.text.length, end]];
}

/** For a module that goes into a bundle, where Node cannot tell when it runs. Only the project's own have an outline. */
export function instrumented(module: string, text: string, outline?: Outline): string {
  const id = JSON.stringify(module);
  const code = outline ? inserted(text, probeCalls(module, outline)) : text;
  const { length } = PROLOGUE.exec(text)![0];
  // A bundler would take any file that mentions `module` for CommonJS.
  const isCommonJs =
    /^(?:module\.)?exports\b/m.test(text) && !/\b(?:import|export)[\s{*]/.test(text);
  const leave = `${CALL}leave(${id}${isCommonJs ? ", () => module.exports" : ""});`;
  return `${code.slice(0, length)};${CALL}enter(${id});${code.slice(length)}\n;${leave}\n`;
}
