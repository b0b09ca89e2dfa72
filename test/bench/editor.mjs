// How soon an editor has a file's diagnostics after an edit, through `lazyval lsp` and from the stock server.
import { configWith, withLogger } from "../libraries/sources.mjs";
import { startLsp } from "../support/editors.mjs";
import { Project } from "../support/environments.mjs";
import { median, ratioRow } from "./rows.mjs";

const MEASURE = "diagnostics after an edit, on TypeScript 7 (effect)";

async function editTime(project, command, name) {
  const { ask, show, stop, messages } = await startLsp(project, command);
  const times = [];
  for (let edit = 0; edit <= 21; edit++) {
    const start = performance.now();
    await show(name, `${project.read(name)}\nexport const edit = ${edit};\n`);
    await ask("diagnostic", name);
    times.push(performance.now() - start);
  }
  stop();
  if (messages.length) throw new Error(messages.join("\n"));
  return median(times.slice(1));
}

export async function* editorRows(isWanted) {
  if (!isWanted(MEASURE)) return;
  const { sources } = withLogger("effect");
  const project = new Project("libraries on 7", { ...sources, "tsconfig.json": configWith({}) });
  // Of the files that call the logger, the one of middle size.
  const callers = Object.keys(sources).filter((name) => sources[name].includes("function logged"));
  const name = callers.sort((a, b) => sources[a].length - sources[b].length)[callers.length >> 1];
  const theirs = await editTime(project, "tsc --lsp --stdio", name);
  const ours = await editTime(project, "lazyval lsp --stdio", name);
  yield ratioRow({
    measure: MEASURE,
    against: "the stock server",
    ours,
    theirs,
    unit: "ms",
    goal: "≤ 1.25× or +50 ms",
    isMet: (ratio) => ratio <= 1.25 || ours - theirs <= 50,
  });
}
