// Runs compiled programs one after another, and prints what each printed, as JSON.
// A program that is asynchronous exports a promise named `done`.
const { readFileSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { format } = require("node:util");

let lines = [];
console.log = (...values) => lines.push(format(...values));
const attempting = (describe) => (action) => {
  try {
    console.log(action());
  } catch (error) {
    console.log(describe(error));
  }
};
Object.assign(globalThis, {
  trace: (label, value) => (console.log(`eval ${label}`), value),
  attempt: attempting((error) => `${error.name}: ${error.message}`),
  attemptKind: attempting((error) => error.name),
  async collect() {
    for (let round = 0; round < 3; round++) {
      await new Promise((resolve) => setTimeout(resolve));
      globalThis.gc();
    }
  },
});

(async () => {
  const traces = [];
  for (const entry of JSON.parse(readFileSync(0, "utf8"))) {
    lines = [];
    try {
      const program = await import(pathToFileURL(entry).href);
      await (program.done ?? program.default?.done);
    } catch (error) {
      lines.push(`crashed: ${error?.stack ?? error}`);
    }
    traces.push(lines.map((line) => `${line}\n`).join(""));
  }
  process.stdout.write(JSON.stringify(traces));
})();
