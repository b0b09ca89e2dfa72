// Vue and Svelte components under Vite, from Vite's templates, rendered on a server.
import { describe, expect, test } from "vitest";
import { addressOf, get, probeFiles, Stack } from "./stack.mjs";

const SCRIPT = `import { isAdmin, skip } from "./barrel";
import { makeSink, type Sink } from "./sink";
let state = "deferred";
const spoil = (): string => (state = "eager");
const sink: Sink = makeSink();
sink.write(spoil());
skip(spoil());
const result = \`\${state} \${isAdmin}\`;
/*here*/`;

const FRAMEWORKS = {
  vue: {
    component: `<template>\n  <p v-if="isAdmin">admin</p>\n  <p v-else :title="String(skip(1))">{{ result }} skip(spoil())</p>\n</template>\n\n<script setup lang="ts">\n${SCRIPT}\n</script>\n<style scoped>p { color: red }</style>\n`,
    render: `import { createSSRApp } from "vue";\nimport { renderToString } from "vue/server-renderer";\nimport App from "./App.vue";\nexport const html = await renderToString(createSSRApp(App));`,
  },
  svelte: {
    component: `<script lang="ts">\n${SCRIPT}\n</script>\n\n{#if isAdmin}<p>admin</p>{:else}<p title={String(skip(1))}>{result} skip(spoil())</p>{/if}\n`,
    render: `import { render } from "svelte/server";\nimport App from "./App.svelte";\nimport { count } from "./count.svelte";\nexport const html = render(App).body + count();`,
  },
};

const SERVER = `import { createServer } from "vite";
import http from "node:http";
const vite = await createServer({ server: { middlewareMode: true, ws: false } });
const server = http.createServer(async (_, response) => {
  response.end(await vite.ssrLoadModule("/src/render.ts").then(({ html }) => html, (error) => error.message));
}).listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port));`;

describe.each(["stacks", "stacks on 7"])("%s", (environment) => {
  test.each(Object.keys(FRAMEWORKS))("%s", async (name) => {
    const { component, render } = FRAMEWORKS[name];
    const app = `src/App.${name}`;
    const stack = new Stack(environment, {
      scaffold: `create-vite app --template ${name}-ts --no-interactive`,
      files: {
        ...probeFiles("src", ""),
        [app]: component,
        "src/sink.ts": `export interface Sink { write(/** @byName */ text: string): void }\nexport const makeSink = (): Sink => ({ write(/** @byName */ _text) {} });\n`,
        "src/count.svelte.ts": `/** @lazy */ const start = 1;\nconst box = $state({ n: start });\nexport const count = () => box.n;\n`,
        "src/render.ts": `${render}\nconsole.log(html);`,
        "server.mjs": SERVER,
        "tsconfig.app.json": {
          compilerOptions: { module: "preserve", noEmit: true },
          include: ["src"],
        },
      },
    }).setUp();
    const build = "vite build --ssr src/render.ts >&2 && node dist/render.js";
    expect(stack.run(build)).toContain("deferred false");
    stack.run("vite build");

    const server = stack.serve("node server.mjs");
    const url = await addressOf(server);
    await stack.followsToggle(() => get(url), server);

    // The second callee has no type in the script, and goes by its name.
    for (const call of ["skip(spoil())", "props.write(spoil())"]) {
      stack.edit(app, "admin</p>", `${name === "vue" ? `{{ ${call} }}` : `{${call}}`}</p>`);
      expect(stack.try(build).output).toMatch(
        new RegExp(`App\\.${name}\\(\\d+,\\d+\\): error TS77028.*templates`),
      );
      stack.write({ [app]: component });
    }

    stack.edit(app, "/*here*/", "/** @lazy */ const late = 1;");
    expect(stack.try(build).output).toMatch(new RegExp(`App\\.${name}\\(\\d+,5\\): error TS77028`));
    await expect.poll(() => get(url), { timeout: 30_000 }).toContain("TS77028");
  });
});
