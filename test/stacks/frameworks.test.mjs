// Next.js, NestJS and Angular, each from its own template.
import { expect, test } from "vitest";
import { until } from "../support/environments.mjs";
import { readFiles } from "../support/scratch.mjs";
import { addressOf, get, lastResult, probeFiles, Stack } from "./stack.mjs";

test.each(["--turbopack", "--webpack"])("Next.js with %s", async (bundler) => {
  const stack = new Stack("stacks", {
    scaffold:
      "create-next-app app --yes --empty --ts --app --src-dir --no-tailwind --no-eslint --skip-install --disable-git",
    files: {
      ...probeFiles("src", ""),
      "src/app/client.tsx": `"use client";
import { useState } from "react";
import { probe } from "@/probe";
import { isAdmin } from "@/barrel";
export function Client() {
  const [clicks, setClicks] = useState(0);
  return <><i>{\`client \${probe()} \${isAdmin}\`}</i><button onClick={() => setClicks(1)}>{clicks}</button></>;
}
`,
      "src/app/page.tsx": `import { probe } from "@/probe";
import { Client } from "./client";
export default function Page() {
  return <><b>{\`server \${probe()}\`}</b><Client /></>;
}
`,
    },
  }).setUp();
  // The packages lie above the project.
  stack.edit(
    "next.config.ts",
    "NextConfig = {",
    `NextConfig = { turbopack: { root: "${stack.home}" },`,
  );
  stack.run(`NEXT_TELEMETRY_DISABLED=1 next build ${bundler}`);
  expect(stack.read(".next/server/app/index.html")).toContain(
    "<b>server deferred false</b><i>client deferred false false</i>",
  );
  const chunks = Object.values(readFiles(stack.path(".next/static"))).filter(
    (text) => text.includes('"eager"') && text.includes("deferred"),
  );
  expect(chunks.join()).toContain("lazyval");

  const server = stack.serve(`env NEXT_TELEMETRY_DISABLED=1 next dev ${bundler} -H 127.0.0.1 -p 0`);
  const url = await addressOf(server);
  await stack.followsToggle(
    async () => /<b>server (.*?)<\/b><i>client \1/.exec(await get(url))?.[1] ?? "",
    server,
  );

  // Fast Refresh: an open page follows the tag, and keeps its state.
  const page = await stack.open(url);
  await until(async () => (await page.click("button"), (await page.textContent("button")) === "1"));
  await stack.followsToggle(() => page.textContent("i"), server);
  expect(await page.textContent("button")).toBe("1");
});

test("NestJS", async () => {
  const stack = new Stack("stacks", {
    scaffold: "nest new app --skip-install --skip-git --package-manager npm </dev/null",
    files: {
      ...probeFiles(),
      "src/main.ts": `import { NestFactory } from "@nestjs/core";
import { AppModule } from "./app.module.js";
import { probe } from "./probe.js";
void NestFactory.createApplicationContext(AppModule).then(() => console.log(probe()));
`,
      "src/app.module.ts": `import { Module } from "@nestjs/common";\n@Module({})\nexport class AppModule {}\n`,
      "src/app.controller.spec.ts": `import { probe } from "./probe.js";\nit("defers", () => expect(probe()).toBe("deferred false"));\n`,
    },
  }).setUp();
  expect(stack.run("npm run build && node dist/main.js")).toContain("deferred false");
  expect(stack.read("dist/log.d.ts")).toContain("@byName");
  stack.run("npm test");
  const server = stack.serve("nest start --watch");
  await stack.followsToggle(lastResult(server), server);
});

test("Angular", async () => {
  const stack = new Stack("angular", {
    scaffold: "NG_CLI_ANALYTICS=false ng new app --defaults --skip-install --skip-git",
    files: {
      ...probeFiles("src", ""),
      "src/main.ts": `import { probe } from "./probe";\nconsole.log(probe());\n`,
      "src/app/app.spec.ts": `import { probe } from "../probe";\nit("defers", () => expect(probe()).toBe("deferred false"));\n`,
    },
  });
  stack.run("npx ts-patch uninstall -s");
  stack.setUp((printed) => {
    expect(printed).toContain("npx ts-patch install");
    stack.run("npx ts-patch install -s");
  });
  expect(stack.run("ng build >&2 && node dist/app/browser/main-*.js")).toBe("deferred false\n");
  stack.run("ng test --watch=false");
  stack.edit("tsconfig.json", '"isolatedModules": false', '"isolatedModules": true');
  expect(stack.try("ng build")).toMatchObject({
    status: 1,
    output: expect.stringContaining("TS77053"),
  });
  stack.edit("tsconfig.json", '"isolatedModules": true', '"isolatedModules": false');
  const server = stack.serve("ng serve --host 127.0.0.1 --port 0 --prebundle=false");
  const url = await addressOf(server);
  await stack.followsToggle(async () => {
    stack.write({ "served.mjs": await get(`${url}/main.js`) });
    return stack.try("node served.mjs").output;
  }, server);
});
