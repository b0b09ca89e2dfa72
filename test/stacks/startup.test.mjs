import { expect, test } from "vitest";
import { improvesBundle } from "../support/start-up.mjs";

test.each([
  ["tsup", "esm", true],
  ["tsup", "cjs", false],
  ["tsdown", "esm", true],
  ["tsdown", "cjs", false],
])(
  "lazyval startup tags and guards what %s makes as %s, with minify %s",
  (tool, format, minify) => {
    improvesBundle(expect, tool, format, minify, "consumers");
  },
);
