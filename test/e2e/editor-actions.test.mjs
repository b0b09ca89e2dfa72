// Hints, quick fixes and the refactoring, which have to be the same through every server.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openEditor } from "../support/editors.mjs";
import { Project, tsconfig } from "../support/environments.mjs";
import { ENTRY } from "../support/scratch.mjs";

const LOG = "export function log(level: number, /** @byName */ message: unknown) {}\n";
const FIXES = [
  ["/** @Lazy */ const a = f();", "/** @lazy */ const a = f();"],
  ["// @lazy\nconst a = f();", "/** @lazy */\nconst a = f();"],
  ["/** Why. @lazy retry */ const a = f();", "/** Why. @lazy(retry) */ const a = f();"],
  ["function g(/* @byname */ a: number) {}", "function g(/** @byName */ a: number) {}"],
  ["/** @lazy */\nlet a = f();", "let a = f();"],
  ["/** @byName(weak) */ const a = f();", "/** @byName */ const a = f();"],
  [
    "class A { /** @byName */ get a() { return 1; } }",
    "class A { /** @lazy */ get a() { return 1; } }",
  ],
  ["/** @lazy */\n\nconst a = f();", "/** @lazy */\nconst a = f();"],
  [
    "function g(a: number /** @byName */, b: number) {}",
    "function g(a: number, /** @byName */ b: number) {}",
  ],
  [
    "/** This is not @lazy at all. */\nconst a = f();",
    "/** This is not `@lazy` at all. */\nconst a = f();",
  ],
  ["/** @lazy(retyr, weak) */ const a = f();", "/** @lazy(retry, weak) */ const a = f();"],
  ["/** @lazy(forever) */ const a = f();", undefined],
  [
    'import { Log } from /** @lazy(weak) */ "./log.js";',
    'import { Log } from /** @lazy */ "./log.js";',
  ],
  ['/** @lazy */\nimport { Log } from "./log.js";', 'import { Log } from /** @lazy */ "./log.js";'],
  ['import /** @lazy */ "./log.js";', 'import "./log.js";'],
  ...[
    "class A { m(a: number, /** @lazy */ b: number) {} }\nclass B extends A { m(a: number, «/** @lazy */ »b: number) {} }",
    "const g: typeof log = (level, «/** @byName */ »message) => level && message;",
    "const g: (/** @byName */ a: number) => void = «(/** @byName */ »a«)» => f() && a;",
    "function g(«/** @byName */ »a: number): void;\nfunction g(/** @byName */ a: unknown) {}",
    "class A { m(/** @byName */ a: number): void; m(«/** @byName */ »a: unknown) {} }",
    "class A { constructor(/** @lazy */ a: number); constructor(«/** @lazy */ »a: unknown) {} }",
  ].map((text) => [text.replace(/«.*?»/g, ""), text.replace(/[«»]/g, "")]),
  ["class A { m(a: number) {} }\nclass B extends A { m(/** @byName */ a: number) {} }", undefined],
  ["const g: typeof log = (...all) => f() && all;", undefined],
  ["log(1, () => f());", "log(1, f());"],
  ["log(1, () => { f(); });", undefined],
];
const CACHES = [
  [
    "class A {\n  #rows?: number[];\n  rows() {\n    return (this.#rows ??= []);\n  }\n}",
    "class A {\n  /** @lazy */\n  rows(): number[] {\n    return [];\n  }\n}",
  ],
  [
    "class A { private n: number | null = null; get size(): number { this.n ??= f(); return this.n; } }",
    "class A { /** @lazy */ get size(): number { return f(); } }",
  ],
  [
    "let kept: Date | undefined;\nexport function day() {\n  if (!kept) {\n    kept = date();\n  }\n  return kept;\n}",
    "/** @lazy */\nexport function day(): Date {\n  return date();\n}",
  ],
  [
    "let kept: Promise<number> | undefined;\nexport const g = () => {\n  kept ||= Promise.resolve(1);\n  return kept;\n};",
    "/** @lazy */\nexport function g(): Promise<number> {\n  return Promise.resolve(1);\n}",
  ],
  [
    "let kept: Date | undefined;\nconst g = () => { if (typeof kept === 'undefined') kept = date(); return kept; }",
    "/** @lazy */\nfunction g(): Date { return date(); }",
  ],
  [
    'let kept: Date | undefined;\nfunction g() { return (kept ??= date()); }\nJSON.parse("kept").kept;',
    '/** @lazy */\nfunction g(): Date { return date(); }\nJSON.parse("kept").kept;',
  ],
  ...[
    "if (kept) return kept; kept = date(); return kept;",
    "if (kept !== undefined) { return kept; } return (kept = date());",
    "return kept ?? (kept = date());",
  ].map((body) => [
    `let kept: Date | undefined;\nfunction g() { ${body} }`,
    "/** @lazy */\nfunction g(): Date { return date(); }",
  ]),
  [
    "let kept: Date | undefined;\nconst g = () => (kept ??= date());",
    "/** @lazy */\nfunction g(): Date { return date(); }",
  ],
  [
    "let kept: Date[] | undefined;\nconst o = {\n  get g() {\n    return (kept ??= [\n      date(),\n    ]);\n  },\n};",
    "/** @lazy */\nconst kept: Date[] = [\n  date(),\n];\nconst o = {\n  get g() {\n    return kept;\n  },\n};",
  ],
  ...[
    "let kept: Date | undefined;\nconst o = (date: () => Date) => ({ get g() { return (kept ??= date()); } });",
    "let kept: Date | undefined;\nconst o = { date, get g(): Date { return (kept ??= this.date()); } };",
    "let kept: Date | undefined;\nfunction g() { if (!kept) return kept; kept = date(); return kept; }",
    "let kept: Date | undefined;\nfunction g() { if (kept) return date(); return (kept = date()); }",
    "let kept: Date | undefined;\nfunction g() { if (!kept) { kept = date(); return kept; } }",
    "let kept: Date | undefined;\nfunction g() { kept = date(); return kept; }",
    ...[
      "const o = { kept };",
      "type T = typeof kept;",
      "export default kept;",
      "({ a: kept } = { a: date() });",
    ].map(
      (use) => `let kept: Date | undefined;\nfunction g() { return (kept ??= date()); }\n${use}`,
    ),
    "let kept: number | undefined;\nfunction g() { if (!kept) kept = f(); return kept; }",
    "let kept: string | undefined;\nfunction g() { return (kept ??= ['a'].find(Boolean)); }",
    "let kept: Date | undefined;\nfunction g() { return (kept ??= JSON.parse('null')); }",
    "let kept: {} | undefined;\nfunction g() { return (kept ||= empty()); }\ndeclare function empty(): {};",
    "let kept: Date | undefined;\nfunction g() { return (kept ??= date()); }\nfunction forget() { kept = undefined; }",
    "let kept: Date | undefined;\nfunction g() { return (kept ??= date()); }\nexport { kept };",
    "export let kept: Date | undefined;\nfunction g() { return (kept ??= date()); }",
    "let kept: Date | undefined = date();\nfunction g() { return (kept ??= date()); }",
    "let kept: Date | undefined;\nfunction g(a: number) { return (kept ??= date()); }",
    "let kept: Date | undefined;\nfunction outer() { function g() { return (kept ??= date()); } }",
    "let kept: Date | undefined;\nconst o = { g() { return (kept ??= date()); } };",
    "let kept: Date | undefined;\nclass A { g() { return (kept ??= date()); } }",
    "class A { kept?: Date; g() { return (this.kept ??= date()); } }",
    "class A { private kept?: Date; g() { return (this.kept ??= date()); } }\nnew A()['kept'];",
    "class A { static #kept?: Date; static g() { return (this.#kept ??= date()); } }",
    "class A { #kept?: Date; get g() { return (this.#kept ??= date()); } set g(_) {} }",
  ].map((text) => [text, undefined]),
];
const PRELUDE =
  'import { log } from "./log.js";\ndeclare function f(): number;\ndeclare function date(): Date;\n';

describe.each([5.5, 6, 7])("on TypeScript %s", (version) => {
  let editor;
  beforeAll(async () => {
    const loggers = [{ from: "log.ts", types: ["Log"], methods: ["info"], test: "isOn" }];
    const project = new Project(version, {
      "tsconfig.json": tsconfig({ plugins: [{ ...ENTRY, loggers }] }),
      "src/log.ts": `${LOG}export class Log { isOn = false; info(text: string) {} }`,
      "src/main.ts": "",
    });
    editor = await openEditor(project, version);
  });
  afterAll(() => editor.stop());

  test("a hint stands before each argument that is deferred, and no other", async () => {
    const hinted = `${PRELUDE}import { Log } from "./log.js";
log(f(), «() =>»"é" + f());
new Log().info(«() =>»String(f()));
(log as (level: number, message: unknown) => void)(1, f());`;
    expect(await editor.hints(hinted.replace(/«.*?»/g, ""))).toBe(hinted);
  });

  test.each(FIXES)("the quick fix for %j", async (before, after) => {
    expect(await editor.fix(PRELUDE + before)).toBe(after && PRELUDE + after);
  });

  test.each(CACHES)("the refactoring of %j", async (before, after) => {
    const text = PRELUDE + before;
    expect(await editor.refactor(text, text.search(/return|\(kept/))).toBe(
      after && PRELUDE + after,
    );
  });
});
