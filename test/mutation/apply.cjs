// Loads one built file with a mutation applied, and leaves the disk alone. MUTANT holds it as JSON.
const { readFileSync } = require("node:fs");

const load = require.extensions[".js"];
exports.current = process.env.MUTANT && JSON.parse(process.env.MUTANT);
// Node is given the runtime in one file. The mutants are of the files that it is made from.
require.extensions[".cjs"] = (module, fileName) => {
  const part = fileName.replace(/(?<=dist.runtime.)node(.[\w-]+)\.cjs$/, "cjs$1.js");
  if (part === fileName) return load(module, fileName);
  module.exports = require(part);
};
require.extensions[".js"] = (module, fileName) => {
  if (!fileName.endsWith(exports.current?.file)) return load(module, fileName);
  const { start, end, text } = exports.current;
  const source = readFileSync(fileName, "utf8");
  return module._compile(source.slice(0, start) + text + source.slice(end), fileName);
};
