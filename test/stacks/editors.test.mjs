// The real editors, each set up as the manual says. SCREENSHOT names a file for the README's picture.
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { blocksOf } from "../support/docs.mjs";
import { until } from "../support/environments.mjs";
import { programOf } from "../support/nodes.mjs";
import { addressOf, Stack } from "./stack.mjs";

const MAIN = `function debug(/** @byName */ message: string): void {
  if (process.env.DEBUG) console.log(message);
}
debug(JSON.stringify({ big: "state" }));

/** @lazy */ const early: number = late + 1;
const late = 2;
console.log(early);

/** @Lazy */ export const seed = Math.random();
`;

function open(environment, files) {
  const stack = new Stack(environment, {
    files: {
      "package.json": { type: "module", scripts: { build: "tsc" } },
      "tsconfig.json": {
        compilerOptions: { module: "nodenext", types: ["node"] },
        include: ["src"],
      },
      "src/main.ts": MAIN,
      ...files,
    },
  });
  stack.run(`ln -s ${stack.home}/node_modules node_modules`);
  return stack;
}

const recipe = (name) => ({
  [name]: blocksOf("docs/setup.md").find(({ file }) => file === name).code,
});

test("after init and one click, VS Code shows errors, hints, hover and quick fixes", async () => {
  const stack = open("stacks", {
    "profile/User/settings.json": {
      "workbench.startupEditor": "none",
      "chat.disableAIFeatures": true,
      "workbench.secondarySideBar.defaultVisibility": "hidden",
    },
  });
  expect(stack.run("lazyval init")).toContain('click "Allow"');
  // It runs on the Node that it comes with.
  stack.programs = [dirname(programOf("code-server"))];
  const flags =
    "--auth none --bind-addr 127.0.0.1:0 --disable-telemetry --disable-update-check --disable-workspace-trust";
  const folders =
    "--config profile/config.yaml --user-data-dir profile --extensions-dir profile/extensions";
  const url = await addressOf(stack.serve(`code-server ${flags} ${folders}`));
  const page = await stack.open(`${url}/?${new URLSearchParams({ folder: stack.directory })}`);
  page.setDefaultTimeout(Number(process.env.PATIENCE ?? 90_000));
  const code = page.locator(".editor-instance .view-lines");
  const errors = async (count) =>
    page.locator(`#status\\.problems:has(a[aria-label^="Errors: ${count}"])`).waitFor();

  for (const name of ["src", "main.ts"]) {
    await page.getByRole("treeitem", { name, exact: true }).click();
  }
  // The editor's own TypeScript has two false ones, on `late`.
  await errors(2);
  // The offer leaves the screen after a few seconds, and stays among the notifications.
  await page.locator("#status\\.notifications").click();
  await page.locator(".notifications-center").getByRole("button", { name: "Allow" }).click();
  await errors(1);
  // It asks for hints again only after an edit.
  await code.locator(".view-line").last().click();
  await page.keyboard.press("Enter");
  await code.getByText(/\(\)\s=>/).waitFor();
  await code.getByText("early").last().hover();
  await page.locator(".monaco-hover").getByText("lazy").first().waitFor();

  const fix = page.locator(".action-widget").getByText("Write /** @lazy */").first();
  const offer = async () => {
    await page.keyboard.press("Escape");
    await code.getByText("@Lazy", { exact: true }).click();
    await page.keyboard.press("Control+.");
    return fix.waitFor({ timeout: 3000 }).then(
      () => true,
      () => false,
    );
  };
  await until(offer);
  // From the next window on, it is a quick fix by name too.
  await page.reload();
  await errors(1);
  await code.getByText(/\(\)\s=>/).waitFor();
  await until(
    async () =>
      (await offer()) &&
      /^Quick Fix\s+Write/.test(await page.locator(".action-widget").first().innerText()),
  );
  await until(offer);
  if (process.env.SCREENSHOT) {
    const { x, y } = await page.locator(".editor-instance").boundingBox();
    await page.screenshot({
      path: process.env.SCREENSHOT,
      clip: { x, y, width: 680, height: 300 },
    });
  }
  await page.keyboard.press("Enter");
  await page.locator('#status\\.problems:has(a[aria-label^="No Problems"])').waitFor();
});

test("Helix, which does not pull diagnostics, shows lazyval's errors and no false one", async () => {
  const stack = open("stacks on 7", {
    ...recipe(".helix/languages.toml"),
    "config.toml":
      '[editor]\nend-of-line-diagnostics = "hint"\n[editor.lsp]\ndisplay-inlay-hints = true\n',
  });
  const hx = join(programOf("helix"), "../hx");
  // `script` gives it a terminal.
  const editor = stack.serve(
    `script -qec 'stty cols 200 rows 30; XDG_CACHE_HOME=cache ${hx} -c config.toml src/main.ts' /dev/null`,
  );
  await until(() => /is not a tag/.test(editor.output()), editor.output);
  expect(editor.output()).not.toMatch(/used before/);
});

const REPORT = `vim.cmd.edit("src/main.ts")
local function hints() return vim.lsp.inlay_hint.get({ bufnr = 0 }) end
vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 and #hints() > 0 end)
for _, one in ipairs(vim.diagnostic.get(0)) do io.write(one.code, " ", one.lnum, ":", one.col, "\\n") end
for _, one in ipairs(hints()) do io.write(one.inlay_hint.label, "\\n") end
vim.cmd.quitall()`;

test("Neovim shows lazyval's errors and hints, and no false error", () => {
  const project = open("stacks on 7", {
    ...recipe("init.lua"),
    "report.lua": REPORT,
    "src/main.ts": `export const early = late;
/** @lazy */ const late: number = Math.random();
/* é */ /** @lazy */ export let wrong = 1;
function log(/** @byName */ message: string) { return message; }
log("a" + early);
`,
  });
  const nvim = `XDG_STATE_HOME=state ${programOf("nvim")} --headless -i NONE -u init.lua`;
  expect(project.run(`${nvim} -c 'luafile report.lua' </dev/null`)).toBe("77001 2:13\n() =>\n");
});
