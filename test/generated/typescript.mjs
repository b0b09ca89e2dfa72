// Prints a generated program as TypeScript.
export const PRELUDE = `
const attempts = new Map<number, number>();
const postponed: (() => number)[] = [];
export const yes = Date.now() > 0;
export function t(id: number, value: number): number { console.log(\`t\${id} \${value}\`); return value; }
export function flaky(id: number, failures: number, value: number): number {
  attempts.set(id, (attempts.get(id) ?? 0) + 1);
  if (attempts.get(id)! <= failures) throw new RangeError(\`f\${id}\`);
  return value;
}
const describe = (error: any): string => {
  if (error.name === "LazyCycleError") return "cycle";
  if (/^f\\d+$/.test(error.message)) return error.message;
  throw error;
};
export function orElse(value: () => number, fallback: () => number): number {
  try { return value(); } catch (error) { describe(error); return fallback(); }
}
export function print(value: () => number): void {
  try { console.log(\`= \${value()}\`); } catch (error) { console.log(\`! \${describe(error)}\`); }
}
export const show = (value: number): void => console.log(\`s \${value}\`);
export const total = (...items: number[]): number => items.reduce((sum, item) => sum + item, 0) % 1000;
export const maybe = <T>(isThere: boolean, value: T): T | undefined => (isThere ? value : undefined);
/** Answers every property that a function lacks with itself. */
export const mixed = <Base extends new (...args: any[]) => {}>(base: Base): Base => class extends base {};
export function stub<T extends object>(target: T): T {
  const proxy: T = new Proxy(target, { get: (_, key) => (key in Function.prototype ? Reflect.get(target, key) : proxy) });
  return proxy;
}
export class Log {
  enabled = false;
  debug(value: number): void { if (this.enabled) show(value); }
}
export const log = new Log();
export const later = (value: () => number) => postponed.push(value);
export function main(program: () => number): void {
  attempts.clear();
  log.enabled = false;
  postponed.length = 0;
  print(program);
  postponed.splice(0).forEach(print);
}
`;

const tag = (mode) => (mode === "value" ? "" : `/** @${mode} */ `);
const list = (args) => args.map(expression).join(", ");

function parameters(all, { asType = false, modifier = "" } = {}) {
  return all
    .map(({ name, mode, rest, fallback }) => {
      if (rest) return `${tag(mode)}...${name}: number[]`;
      if (!fallback) return `${tag(mode)}${modifier}${name}: number`;
      return (
        tag(mode) + (asType ? `${name}?: number` : `${name}: number = ${expression(fallback)}`)
      );
    })
    .join(", ");
}

function call(callee, self, node) {
  const args = [
    ...node.args.map(expression),
    ...(node.forwards ? [`...${node.forwards}`] : []),
  ].join(", ");
  switch (node.form) {
    case "optional":
      return `(${callee.replace(".", "?.")}?.(${args}))`;
    case "index":
      return `${self}["${node.name}"](${args})`;
    case "call":
      return `${callee}.call(${self}, ${args})`;
    case "bind":
      return `${callee}.bind(${self})(${args})`;
    case "partial": {
      const [{ mode, rest }] = node.signature;
      const bound = mode === "value" && !rest ? node.args.slice(0, 1) : [];
      return `${callee}.bind(${self}, ${list(bound)})(${list(node.args.slice(bound.length))})`;
    }
    case "apply":
      return `${callee}.apply(${self}, [${args}])`;
    case "any":
      return `((${callee} as any)(${args}) as number)`;
    case "spread":
      return `${callee}(...([${expression(node.args[0])}] as const), ${list(node.args.slice(1))})`;
    case "either":
      return `(${node.first ? "" : "!"}yes ? ${callee} : ${node.other.name})(${args})`;
    case "template": {
      // A tag takes the strings first, so a by-name adapter forwards the rest.
      const names = node.args.map((_, index) => ({
        name: `x${index}`,
        mode: (node.signature[index] ?? node.signature.at(-1)).mode,
      }));
      if (names.some(({ mode }) => mode === "value")) return `${callee}(${args})`;
      const forwarders = names.map(({ name }) => ({ name, mode: "byName" }));
      const adapter = `((_: unknown, ${parameters(forwarders)}): number => ${callee}(${names.map(({ name }) => name).join(", ")}))`;
      return `${adapter}\`${node.args.map((argument) => `\${${expression(argument)}}`).join("")}\``;
    }
    default:
      return `${callee}(${args})`;
  }
}

function expression(node) {
  switch (node.op) {
    case "number":
      return String(node.value);
    case "read":
    case "imported":
      return node.name;
    case "invoke":
      return `${node.name}()`;
    case "item":
      return `(${node.name}[${node.index}] ?? 0)`;
    case "count":
      return `${node.name}.length`;
    case "total":
      return `total(...${node.name})`;
    case "escape":
      return `total.apply(undefined, ${node.name})`;
    case "firstOdd":
      return `((): number => { for (const item of ${node.name}) if (item % 2) return item; return 0; })()`;
    case "trace":
      return `t(${node.id}, ${expression(node.value)})`;
    case "add":
      return `((${expression(node.left)} + ${expression(node.right)}) % 1000)`;
    case "if":
      return `(${expression(node.test)} % 2 ? ${expression(node.odd)} : ${expression(node.even)})`;
    case "flaky":
      return `flaky(${node.id}, ${node.failures}, ${expression(node.value)})`;
    case "try":
      return `orElse(() => ${expression(node.value)}, () => ${expression(node.fallback)})`;
    case "assign":
      return `(${node.name} = ${expression(node.value)})`;
    case "isInitialized":
      return `Number(isInitialized(${node.name}))`;
    case "reset":
      return `(reset(${node.name}), 0)`;
    case "field":
      return `${node.target}.${node.name}${node.isCalled ? "()" : ""}`;
    case "method":
      return call(`${node.target}.${node.name}`, node.target, node);
    case "call":
      return call(node.name, "undefined", node);
  }
}

function member({ name, mode, parameters: own, body, isGetter, isCalled }) {
  if (isCalled) return `${tag(mode)}${name}(): number { return ${expression(body)}; }`;
  if (own) return `${name}(${parameters(own)}): number {\n${block(body)}\n}`;
  return (
    tag(mode) +
    (isGetter
      ? `get ${name}(): number { return ${expression(body)}; }`
      : `${name}: number = ${expression(body)};`)
  );
}

function statement(node) {
  const { name } = node;
  switch (node.op) {
    case "const":
      return `${node.options ? `/** @lazy(${node.options}) */ ` : tag(node.mode)}const ${node.pattern ? `[${name}]: number[] = [${expression(node.value)}]` : `${name}: number = ${expression(node.value)}`};`;
    case "let":
      return `let ${name}: number = ${expression(node.value)};`;
    case "keeper":
      return `/** @lazy */ function ${name}(): number { return ${expression(node.value)}; }`;
    case "log":
      return `${node.toggles ? "log.enabled = !log.enabled; " : ""}log.debug(${expression(node.value)});`;
    case "closure":
      return `const ${name} = (): number => ${expression(node.value)};`;
    case "function":
      return node.style === "arrow"
        ? `const ${name} = (${parameters(node.parameters)}): number => {\n${block(node.body)}\n};`
        : `function ${name}(${parameters(node.parameters)}): number {\n${block(node.body)}\n}`;
    case "alias":
      return `const ${name}: (${parameters(node.parameters, { asType: true })}) => number = ${node.of};`;
    case "held": {
      const test = node.first ? "yes" : "!yes";
      return [
        `const ${name} = ${test} ? ${node.of} : ${node.other};`,
        `const ${name} = maybe(${test}, ${node.of}) ?? ${node.other};`,
        `const { value: ${name} = ${node.other} } = { value: maybe(${test}, ${node.of}) };`,
        `const ${name} = [${node.other}, ${node.of}][Number(${test})];`,
      ][node.way];
    }
    case "holder":
      return `const ${name} = { held: ${node.of} };`;
    case "proxy":
      return `const ${name} = ${node.isStub ? `stub(${node.of})` : `new Proxy(${node.of}, {})`};`;
    case "switch":
      return `switch (${expression(node.test)} % 2) {\ncase ${expression(node.label)} % 2: show(${expression(node.hit)});${node.fallsThrough ? "" : " break;"}\ndefault: show(${expression(node.miss)});\n}`;
    case "each":
      return `for (const ${name} of [${list(node.items)}] as number[]) show(${expression(node.value)});`;
    case "class": {
      const body = node.base ? `super(${list(node.superArgs)});` : "";
      const constructor = node.inherits
        ? ""
        : `constructor(${parameters(node.parameters, { modifier: "readonly " })}) { ${body} }`;
      return `class ${name}${node.base ? ` extends ${node.isMixed ? `mixed(${node.base})` : node.base}` : ""} {\n${constructor}\n${node.members.map(member).join("\n")}\n}`;
    }
    case "new":
      return `const ${name}: ${node.of} = new ${node.of}(${list(node.args)});${node.frozen ? ` Object.freeze(${name});` : ""}`;
    case "literal":
      return `const ${name} = { ${node.spreads ? "...{}, " : ""}${node.members.map((one) => (one.isCalled ? member(one) : `${tag(one.mode)}${one.name}: ${expression(one.body)} as number`)).join(", ")}${node.endsPlain ? ", end: 0" : ""} };`;
    case "loop": {
      const body = node.inSwitch
        ? `switch (0) { default:\n${block(node.body)}\n}`
        : block(node.body);
      return `for (let n = 0; n < ${node.count}; n++) print((): number => {\n${body}\n});`;
    }
    default:
      return `${node.op}(() => ${expression(node.value)});`;
  }
}

/** Order is free for tagged constants and for function declarations, so some go last. */
function block({ statements, result }) {
  const isMoved = ({ moved, style }) => moved || style === "hoisted";
  const [early, late] = [statements.filter((node) => !isMoved(node)), statements.filter(isMoved)];
  return [
    ...early.map(statement),
    `const result: number = ${expression(result)};`,
    ...late.map(statement),
    "return result;",
  ].join("\n");
}

const IMPORTS = `import { isInitialized, reset } from "lazyval/runtime";
import { flaky, later, log, main, maybe, mixed, orElse, print, show, stub, t, total, yes } from "./prelude.js";
`;

/** The files of a program: `NAME.ts`, and the module that it loads, if any. */
export function toFiles(name, program) {
  const run = `main((): number => {\n${block(program)}\n})`;
  if (program.lazyImport !== undefined) {
    return {
      [`${name}.ts`]: `${IMPORTS}import { loaded } from /** @lazy */ "./${name}-library.js";\n${run};\n`,
      [`${name}-library.ts`]: `console.log("loads");\nexport const loaded: number = ${program.lazyImport};\n`,
    };
  }
  if (!program.library) return { [`${name}.ts`]: `${IMPORTS}${run};\n` };
  const { loader, members } = program.library;
  const path = `"./${name}-library.js"`;
  const load = {
    table: `({ one: () => import(${path}) })["one"]()`,
    declared: `((): Promise<Library> => import(${path}))()`,
    computed: `import(String(${path}))`,
    all: `Promise.all([import(${path})]).then(([first]) => first)`,
  }[loader];
  const type = `interface Library { ${members.map((one) => `${one.name}: number;`).join(" ")} }`;
  return {
    [`${name}.ts`]: `${IMPORTS}${type}\nexport const done = ${load}.then((library: Library) => ${run});\n`,
    [`${name}-library.ts`]:
      IMPORTS +
      members
        .map(
          (one) => `${tag(one.mode)}export const ${one.name}: number = ${expression(one.body)};\n`,
        )
        .join(""),
  };
}

export const toTypeScript = (program) => Object.values(toFiles("p", program)).join("\n");
