// A minified, tree-shaken bundle in a real browser. CHROMIUM names it, if `chromium` is not on the PATH.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Project, tsconfig } from "../support/environments.mjs";
import { FIXTURES } from "../support/fixtures.mjs";
import { ROOT } from "../support/scratch.mjs";

// These print strings only. Minifying renames classes and functions, so none prints a name.
const CHOSEN = FIXTURES.filter(({ name }) =>
  /^scala\/|^calls\/(optional-chains|any-member)|^classes\/(overrides|every-kind|evaluated)|^modules\/every|^parameters\/(forwarding|overloads)|^constants\/(order|in-a-case)/.test(
    name,
  ),
);

test.each(["development", "production"])(
  "a %s build prints the fixtures' traces in Chromium",
  (mode) => {
    const project = new Project(7, {
      ...Object.fromEntries(
        CHOSEN.flatMap(({ name, sources }) =>
          Object.entries(sources).map(([file, text]) => [`src/${name}/${file}`, text]),
        ),
      ),
      "tsconfig.json": tsconfig({ module: "preserve" }),
      "src/globals.d.ts": readFileSync(join(ROOT, "fixtures/globals.d.ts"), "utf8"),
      "src/page.ts": `const page = document.querySelector("pre")!;
      console.log = (...values) => page.append(values.map(String).join(" ") + "\\n");
      Object.assign(globalThis, {
        trace: (label: string, value: unknown) => (console.log("eval " + label), value),
        attemptKind(action: () => void) { try { action(); } catch (error) { console.log((error as Error).name); } },
      });`,
      "src/main.ts": ["page", ...CHOSEN.map(({ name }) => `${name}/main`)]
        .map((name) => `import "./${name}.js";`)
        .join("\n"),
      "index.html": '<pre></pre><script src="dist/main.iife.js"></script>',
      "vite.config.mjs": `import lazyval from "lazyval/vite";
      export default { plugins: [lazyval()], build: { minify: ${mode === "production"}, lib: { entry: "src/main.ts", formats: ["iife"], name: "_", fileName: "main" } } };`,
    });
    project.run(`vite build --mode ${mode}`);
    expect(project.read("dist/main.iife.js").includes("lazyConst")).toBe(mode === "development");

    const flags =
      "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    const sandbox = process.getuid?.() === 0 ? "--no-sandbox" : "";
    const html = project.run(
      `${process.env.CHROMIUM ?? "chromium"} ${flags} ${sandbox} --user-data-dir=profile --dump-dom file://${project.path("index.html")}`,
    );
    const printed = /<pre>([^]*)<\/pre>/
      .exec(html)[1]
      .replaceAll("&lt;", "<")
      .replaceAll("&gt;", ">")
      .replaceAll("&amp;", "&");
    expect(CHOSEN.length).toBeGreaterThan(20);
    expect(printed).toBe(CHOSEN.map(({ trace }) => trace).join(""));
  },
);
