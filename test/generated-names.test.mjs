import { expect, test } from "vitest";
import { built } from "./support/scratch.mjs";

test("a numbered name is not given out twice, nor one that the file has", () => {
  const names = new (built("core/emit/names.js").Names)("let a$b3;", "$");
  const given = ["a$b2", "a$b", "a$b"].map((wanted) => names.fresh(wanted));
  expect(given).toEqual(["a$b2", "a$b", "a$b4"]);
});
