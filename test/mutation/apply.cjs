// Loads one built file with a mutation applied, and leaves the disk alone. MUTANT holds it as JSON.
const { readFileSync } = require("node:fs");

const load = require.extensions[".js"];
exports.current = process.env.MUTANT && JSON.parse(process.env.MUTANT);
require.extensions[".js"] = (module, fileName) => {
  if (fileName !== exports.current?.file) return load(module, fileName);
  const { start, end, text } = exports.current;
  const source = readFileSync(fileName, "utf8");
  return module._compile(source.slice(0, start) + text + source.slice(end), fileName);
};
