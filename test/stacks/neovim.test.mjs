// The manual's recipe, in the real Neovim.
import { expect, test } from "vitest";
import { blocksOf } from "../support/docs.mjs";
import { Project } from "../support/environments.mjs";
import { programOf } from "../support/nodes.mjs";

const REPORT = `vim.cmd.edit("src/main.ts")
local function hints() return vim.lsp.inlay_hint.get({ bufnr = 0 }) end
vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 and #hints() > 0 end)
for _, one in ipairs(vim.diagnostic.get(0)) do io.write(one.code, " ", one.lnum, ":", one.col, "\\n") end
for _, one in ipairs(hints()) do io.write(one.inlay_hint.label, "\\n") end
vim.cmd.quitall()`;

test("Neovim shows lazyval's errors and hints, and no false error", () => {
  const project = new Project("stacks on 7", {
    "init.lua": blocksOf("docs/setup.md").find(({ file }) => file === "init.lua").code,
    "report.lua": REPORT,
    "src/main.ts": `export const early = late;
/** @lazy */ const late: number = Math.random();
/* é */ /** @lazy */ export let wrong = 1;
function log(/** @byName */ message: string) { return message; }
log("a" + early);
`,
  });
  project.run(`ln -s ${project.home}/node_modules node_modules`);
  const nvim = `XDG_STATE_HOME=state ${programOf("nvim")} --headless -i NONE -u init.lua`;
  expect(project.run(`${nvim} -c 'luafile report.lua' </dev/null`)).toBe("77001 2:13\n() =>\n");
});
