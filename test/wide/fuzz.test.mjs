import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, programOf, projectOf, ROUTES, run } from "../support/compile.mjs";
import { FIXTURES } from "../support/fixtures.mjs";
import { built, load } from "../support/scratch.mjs";

const ts = load("typescript");
const seed = Number(process.env.SEED ?? 1);
const scale = Number(process.env.FUZZ ?? 1);
const syntax = built("core/typescript/syntax.js").createSyntax(ts.SyntaxKind, ts.NodeFlags);
const parse = (text) => ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest, true);
const mentionsOf = (file) =>
  built("core/tags/placement.js")
    .locateMentions(syntax, file)
    .filter(({ mention }) => !mention.nearMiss);

// They differ on purpose for a tag after a space inside backticks, which TypeScript takes for one.
test("the comment scanner finds the tags that TypeScript's JSDoc parser does", () => {
  const word = fc.constantFrom(
    "@lazy",
    "@byName",
    "@lazy.",
    "@lazyLoad",
    "@lazy-x",
    "me@lazy.org",
    "@Lazy",
    "see `@lazy`",
    "(@lazy)",
    "text",
    "ü",
    "@other",
    "{x}",
    "a*b",
  );
  const gap = fc.constantFrom(" ", "  ", "\t", "\n", "\n * ", "\r\n * ", "\n *", "\n\n * ");
  const comment = fc.tuple(
    fc.constantFrom("", " ", "\n * "),
    fc.array(fc.tuple(word, gap), { maxLength: 8 }),
  );
  fc.assert(
    fc.property(comment, ([opening, words]) => {
      const file = parse(`/**${opening}${words.flat().join("")} */ const x = 1;`);
      const theirs = (file.statements[0].jsDoc?.[0].tags ?? []).filter(({ tagName }) =>
        ["lazy", "byName"].includes(tagName.text),
      );
      expect(mentionsOf(file).map(({ mention }) => mention.start)).toEqual(
        theirs.map(({ pos }) => pos),
      );
    }),
    { seed, numRuns: 5000 * scale },
  );
});

test.each(["// @lazy", "//@byName", "/// @lazy(retry)", "/* @lazy */", "/*\n * @lazy\n */"])(
  "%j before a target is a near miss",
  (comment) => {
    const codes = (text) =>
      built("core/tags/file-tags.js")
        .findTags(syntax, parse(text))
        .problems.map(({ code }) => code);
    expect([codes(`${comment}\nconst x = 1;`), codes(`${comment}\nlet x = 1;`)]).toEqual([
      [77003],
      [],
    ]);
  },
);

test("a tag between any two tokens works or is an error", () => {
  for (const fixture of FIXTURES.filter(
    ({ trace, sources }) => trace && sources["main.ts"]?.length < 2500,
  )) {
    const text = fixture.sources["main.ts"].replace(/\/\*[^]*?\*\/|^#!.*/g, "");
    const starts = [];
    const collect = (node) =>
      node.getChildCount() ? node.getChildren().forEach(collect) : starts.push(node.getStart());
    collect(parse(text));
    for (const start of fc.sample(fc.constantFrom(...starts), { seed, numRuns: 60 * scale })) {
      const marked = `${text.slice(0, start)} /** @lazy */ ${text.slice(start)}`;
      const { everyTag, findTags } = built("core/tags/file-tags.js");
      const found = findTags(syntax, parse(marked));
      const [tags, problems] = [everyTag(found), found.problems];
      const spans = [...problems, ...[...tags.values()].map(({ span }) => span)];
      expect(
        spans.map((span) => span.start),
        marked,
      ).toContain(start + 5);
    }
  }
});

describe("files as an editor sends them", () => {
  const damage = fc.record({
    fixture: fc.constantFrom(...FIXTURES.filter(({ sources }) => sources["main.ts"])),
    at: fc.nat(9999),
    cut: fc.constantFrom(0, 1, 5, 30, Infinity),
    typed: fc.constantFrom(
      "",
      "(",
      ")",
      "{",
      "}",
      ".",
      "?.",
      ",",
      "...",
      "`",
      '"',
      "/**",
      "/** @lazy */",
      "/** @byName */ ",
      "const ",
      "class ",
      "super(",
      "=",
      "new ",
      "@",
      "#",
    ),
  });
  const AWKWARD = {
    "stray-decorator.ts": "const o = { skip(/** @byName */ n: number) {} };\n@ o.skip(o.n + 1);",
    "missing-body.ts": 'f();\n/** @lazy */ const n = 1;\nconst f = (/** @lazy */ n: nu"',
  };
  const projects = () => {
    const files = fc
      .sample(damage, { seed, numRuns: 400 * scale, unbiased: true })
      .flatMap(({ fixture, at, cut, typed }, index) => {
        const text = fixture.sources["main.ts"];
        const position = Math.floor((at / 10000) * text.length);
        const sources = {
          ...fixture.sources,
          "main.ts": text.slice(0, position) + typed + text.slice(position + cut),
        };
        return Object.entries(sources).map(([name, source]) => [`${index}/${name}`, source]);
      });
    return projectOf(
      { ...Object.fromEntries(files), ...AWKWARD },
      { declaration: true, moduleDetection: "force" },
    );
  };

  test.each(ROUTES)("never crash $name", (route) => {
    const { errors, outputs } = compile(projects(), route);
    expect(errors.filter(({ code }) => code === 77029)).toEqual([]);
    expect(errors.length).toBeGreaterThan(100);
    expect(Object.keys(outputs).length).toBeGreaterThan(300);
  });

  test("never crash the analysis, which an editor runs despite syntax errors", () => {
    const directory = projects();
    const { program, host, entry } = programOf(ts, directory);
    built("index.js")(program, host, entry, { ts });
    expect(program.getSemanticDiagnostics().some(({ code }) => code === 77002)).toBe(true);
  });
});

describe.each(ROUTES)("size, on $name", (route) => {
  const ID =
    "const o = { id(/** @byName */ n: number): number { return n; } };\n/** @lazy */ const x: number = 1;\n";
  const compiled = (body) => {
    const directory = projectOf({ "main.ts": `${ID}${body}\nexport {};` });
    const { errors, outputs } = compile(directory, route);
    expect(errors).toEqual([]);
    return { trace: run(directory)[0], size: outputs["main.js"].length };
  };
  const nested = (depth) => compiled(`console.log(${"o.id(".repeat(depth)}x${")".repeat(depth)});`);

  test("nested deferred calls grow the output linearly", () => {
    const [small, large] = [nested(20), nested(80)];
    expect(large.trace).toBe("1\n");
    expect(large.size).toBeLessThan(small.size * 4);
  });

  test.each([
    ["o.id(", ")", 200],
    ["id(", ")", 200],
    ["({ /** @lazy */ v: ", " }).v", 100],
  ])("%s…%s nests up to the limit, and is refused past it", (open, close, limit) => {
    const nest = (depth) => `function id(/** @byName */ n: number): number { return n; }
console.log(${open.repeat(depth)}x${close.repeat(depth)});`;
    // This route type-checks lowered text, which no host does.
    const depth = route.version < 7 && route.backEnd === "text" ? 50 : limit;
    expect(compiled(nest(depth)).trace).toBe("1\n");
    // The older compiler runs out of stack on much more, with or without us.
    const source = `${ID}${nest(route.version < 7 ? limit + 1 : 1000)}\nexport {};`;
    const { errors } = compile(projectOf({ "main.ts": source }), route);
    expect(errors.map(({ code }) => code)).toEqual([77044]);
  });

  test("a chain of calls has the same limit", () => {
    const chain = (length) => `const c = { id(/** @byName */ n: number) { return this; } };
console.log(typeof c${".id(x)".repeat(length)});`;
    expect(compiled(chain(route.backEnd === "ast" ? 100 : 50)).trace).toBe("object\n");
    const { errors } = compile(projectOf({ "main.ts": `${ID}${chain(102)}\nexport {};` }), route);
    expect(errors.map(({ code }) => code)).toEqual([77044]);
  });

  test("a very long expression and a very long file are accepted", () => {
    expect(compiled(`console.log(${Array(1500).fill("x").join(" + ")});`).trace).toBe("1500\n");
    const many = Array.from(
      { length: 3000 },
      (_, n) => `/** @lazy */ const c${n}: number = o.id(${n});`,
    );
    expect(compiled(`console.log(c2999);\n${many.join("\n")}`).trace).toBe("2999\n");
  });
});
