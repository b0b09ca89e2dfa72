import { expect, onTestFinished, test } from "vitest";
import { startTsserver } from "../support/editors.mjs";
import { Project, tsconfig } from "../support/environments.mjs";
import { ENTRY } from "../support/scratch.mjs";

const SOURCE = `import { debug, config } from "./library.js";
export const early = late;
/** @lazy */ const late: number = config;
/** @lazy */ let wrong = 1;
debug(1, "text");
const plain = tooEarly, tooEarly: number = 1;
`;

test.each([5.5, 6])("tsserver %s shows errors, hover and signature help", async (version) => {
  const project = new Project(version, {
    "tsconfig.json": tsconfig({
      plugins: [
        {
          ...ENTRY,
          loggers: [{ from: "kept.ts", types: ["Log"], methods: ["info"], test: "isOn" }],
        },
      ],
    }),
    "src/main.ts": SOURCE,
    "src/kept.ts":
      'import { debug } from /** @lazy */ "./library.js";\n/** @lazy */ function db() { return debug; }\ndb();\n' +
      "class Log { isOn = false; info(text: unknown) {} /** @lazy */ size() { return 1; } }\nconst log = new Log();\nlog.info(log.size());",
    "src/warned.ts": "/** This is not @lazy at all. */\nexport const one = 1;",
    "src/library.ts":
      "export function debug(level: number, /** @byName */ message: string) {}\n/** @lazy(weak) */ export const config = 1;",
  });
  const file = project.path("src/main.ts");
  const { ask, stop } = startTsserver(project);
  onTestFinished(stop);
  const errors = async () =>
    (await ask("semanticDiagnosticsSync", { file }))
      .map(({ code, start }) => `${start.line} ${code}`)
      .sort();
  await ask("updateOpen", { openFiles: [{ file }] });
  expect(await errors()).toEqual(["4 77001", "6 2448", "6 2454"]);

  const hover = (line, offset) => ask("quickinfo", { file, line, offset });
  expect(await hover(2, 23)).toMatchObject({
    displayString: "/** @lazy */ const late: number",
    documentation: expect.stringMatching(/^Lazy/),
  });
  expect((await hover(3, 36)).displayString).toContain("@lazy(weak)");
  expect((await hover(5, 2)).displayString).toContain(
    "debug(level: number, /** @byName */ message: string)",
  );
  expect((await hover(6, 8)).displayString).toBe("const plain: number");
  const { items } = await ask("signatureHelp", { file, line: 5, offset: 11 });
  expect(
    items[0].parameters.map(({ displayParts }) => displayParts.map(({ text }) => text).join("")),
  ).toEqual(["level: number", "/** @byName */ message: string"]);

  const kept = project.path("src/kept.ts");
  await ask("updateOpen", { openFiles: [{ file: kept }] });
  const meaning = async (line, offset) =>
    (await ask("quickinfo", { file: kept, line, offset })).documentation;
  expect([
    await meaning(2, 38),
    await meaning(3, 1),
    await meaning(6, 5),
    await meaning(6, 14),
  ]).toEqual([
    expect.stringContaining("module is loaded"),
    expect.stringContaining("first call"),
    expect.stringContaining("level is off"),
    expect.stringContaining("first call"),
  ]);

  const warned = project.path("src/warned.ts");
  await ask("updateOpen", { openFiles: [{ file: warned }] });
  expect(await ask("semanticDiagnosticsSync", { file: warned })).toMatchObject([
    { code: 77037, category: "error" },
  ]);

  // An unsaved edit that takes the tag from `late`.
  const textChanges = [
    { start: { line: 3, offset: 1 }, end: { line: 3, offset: 13 }, newText: "" },
  ];
  await ask("updateOpen", { changedFiles: [{ fileName: file, textChanges }] });
  expect(await errors()).toEqual(["2 2448", "2 2454", "4 77001", "6 2448", "6 2454"]);
});
