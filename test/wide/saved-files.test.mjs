// Files as people save them give the same traces and errors as clean ones.
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { compile, projectOf, ROUTES, run } from "../support/compile.mjs";
import { expectedErrors, FIXTURES, summarize } from "../support/fixtures.mjs";
import { inTurn } from "../support/slow.mjs";

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const FORMS = {
  "CRLF and a BOM": (text) =>
    `${text.startsWith("#!") ? "" : "\ufeff"}${text.replaceAll("\n", "\r\n")}`,
  "UTF-16LE": utf16,
  "UTF-16BE": (text) => utf16(text).swap16(),
  "tabs and non-ASCII text": (text) =>
    text
      .replace(/^ +/gm, "\t")
      .replaceAll("/** @", "/**\tgröße 😀\t@")
      .replaceAll("unused", "未使用"),
  // It would put the tag of a bare `x =>` outside the parentheses that it adds, which is an error.
  Prettier: (text, filepath) =>
    format(text.replace(/\/\*\* @byName \*\/ \w(?= =>)/, "($&)"), {
      filepath,
      printWidth: 50,
      semi: false,
    }),
};
const plain = FIXTURES.filter(({ options }) => !Object.keys(options).length);
const BROKEN = plain.find(({ name }) => name === "errors/await-and-yield");

describe.each(Object.keys(FORMS))("%s", (form) => {
  // Without those that print a tag as text, which these forms would change.
  const fixtures = plain.filter(({ trace }) => trace && !trace.includes("@lazy"));

  for (const [column, route] of ROUTES.entries()) {
    test(`on ${route.name}`, inTurn(Object.keys(FORMS).indexOf(form), column, 3), () =>
      check(route),
    );
  }

  async function check(route) {
    const files = fixtures.flatMap(({ name, sources }) =>
      Object.entries(sources).map(([file, text]) => [`with space ü/${name}/${file}`, text]),
    );
    const saved = await Promise.all(
      files.map(async ([file, text]) => [file, await FORMS[form](text, file)]),
    );
    const directory = projectOf(Object.fromEntries(saved));
    expect(compile(directory, route).errors).toEqual([]);
    expect(
      run(
        directory,
        fixtures.map(({ name }) => `with space ü/${name}/main.js`),
      ),
    ).toEqual(fixtures.map(({ trace }) => trace));

    if (form === "Prettier") return;
    const { errors } = compile(
      projectOf({ "main.ts": FORMS[form](BROKEN.sources["main.ts"]) }),
      route,
    );
    expect(summarize(errors)).toEqual(expectedErrors(BROKEN));
  }
});
