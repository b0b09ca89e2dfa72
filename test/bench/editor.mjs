// How soon an editor has a file's diagnostics after an edit, through `lazyval lsp` and from the stock server.
import { configWith, withLogger } from "../libraries/sources.mjs";
import { startLsp } from "../support/editors.mjs";
import { Project } from "../support/environments.mjs";
import { median, ratioRow } from "./rows.mjs";

const CASES = {
  "diagnostics after an edit, on TypeScript 7 (effect)": { completes: true },
  "diagnostics with a tagged method, on TypeScript 7 (effect)": { completes: true, kind: "method" },
  "diagnostics before any completion, on TypeScript 7 (effect)": {},
};

async function editTime(project, command, name, completes) {
  const { ask, show, stop, messages } = await startLsp(project, command);
  const times = [];
  for (let edit = 0; edit <= 21; edit++) {
    const start = performance.now();
    await show(name, `${project.read(name)}\nexport const edit = ${edit};\n`);
    await ask("diagnostic", name);
    times.push(performance.now() - start);
    // As an editor does once a name is being typed. The server then keeps its list of auto-imports.
    if (completes && !edit) {
      const line = project.read(name).split("\n").length + 1;
      await ask("completion", name, { position: { line, character: 0 } });
    }
  }
  stop();
  if (messages.length) throw new Error(messages.join("\n"));
  return median(times.slice(1));
}

export async function* editorRows(isWanted) {
  for (const [measure, { completes, kind }] of Object.entries(CASES)) {
    if (!isWanted(measure)) continue;
    const { sources } = withLogger("effect", kind);
    const project = new Project("libraries on 7", { ...sources, "tsconfig.json": configWith({}) });
    // Of the files that call the logger, the one of middle size.
    const callers = Object.keys(sources).filter((name) =>
      sources[name].includes("function logged"),
    );
    const name = callers.sort((a, b) => sources[a].length - sources[b].length)[callers.length >> 1];
    const theirs = await editTime(project, "tsc --lsp --stdio", name, completes);
    const ours = await editTime(project, "lazyval lsp --stdio", name, completes);
    yield ratioRow({
      measure,
      against: "the stock server",
      ours,
      theirs,
      unit: "ms",
      goal: "≤ 1.25× or +50 ms",
      isMet: (ratio) => ratio <= 1.25 || ours - theirs <= 50,
    });
  }
}
