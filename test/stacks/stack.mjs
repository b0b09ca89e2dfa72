// A project that a stack's own template has made, with code whose result shows whether it was lowered.
import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { BUN, Project, settle, until } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";
import { load, readFiles } from "../support/scratch.mjs";

/** `probe()` gives "deferred false". Its callee and its constant are behind a barrel. */
export function probeFiles(folder = "src", ending = ".js") {
  return {
    [`${folder}/log.ts`]: `export function skip(/** @byName */ value: unknown): unknown {
  return Math.PI < 0 ? value : undefined;
}
/** @lazy */ export const isAdmin: boolean = Math.PI < 0;
`,
    [`${folder}/barrel.ts`]: `export * from "./log${ending}";\n`,
    [`${folder}/probe.ts`]: `import { isAdmin, skip } from "./barrel${ending}";
export function probe(): string {
  let state = "deferred";
  const spoil = (): string => (state = "eager");
  skip(spoil());
  return \`\${state} \${isAdmin ? "admin" : "false"}\`;
}
`,
  };
}

export class Stack extends Project {
  /** `scaffold` makes the template in a folder named "app". */
  constructor(environment, { scaffold, files, node = 24 }) {
    super(environment, {});
    this.programs = [join(this.home, "node_modules", BUN, "bin"), dirname(nodeOf(node))];
    if (scaffold) {
      for (const name of ["package.json", "tsconfig.json"]) rmSync(this.path(name));
      this.run(scaffold);
      this.directory = this.path("app");
    }
    this.write(files);
  }

  /** The doctor fails on the template alone, and passes after `init`, which has nothing to do the second time. */
  setUp(followUp) {
    // The environment has installed lazyval. This is the rest of what `npm install lazyval` does.
    const manifest = JSON.parse(this.read("package.json"));
    const dependencies = { lazyval: "*", ...manifest.dependencies };
    if (!manifest.devDependencies?.lazyval) {
      this.write({ "package.json": { ...manifest, dependencies } });
    }
    expect(this.try("lazyval doctor").status).toBe(1);
    const before = readFiles(this.directory);
    expect(this.run("lazyval init --dry-run")).toMatch(/^\+.*lazyval/m);
    expect(readFiles(this.directory)).toEqual(before);
    const printed = this.run("lazyval init");
    if (followUp) followUp(printed);
    const doctor = this.try("lazyval doctor");
    expect(doctor.status, doctor.output).toBe(0);
    expect(this.run("lazyval init")).toContain("Nothing was changed");
    return this;
  }

  serve(command) {
    const server = this.start(command);
    onTestFinished(server.stop);
    return server;
  }

  /** A page in Chromium. CHROMIUM names that, if `chromium` is not on the PATH. */
  async open(url) {
    const { chromium } = load(join(this.home, "node_modules/playwright-core"));
    const executablePath = process.env.CHROMIUM ?? this.run("command -v chromium").trim();
    const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(url);
    return page;
  }

  /** `observe` gives what the running project shows, which has to follow the tag of `skip`. */
  async followsToggle(observe, server, file = "src/log.ts") {
    const shows = async (text) => {
      let last;
      await until(
        async () => (last = await observe()).includes(text),
        () => `${last}\n${server.output()}`,
      );
      await settle();
    };
    await shows("deferred false");
    this.edit(file, "@byName", "plain");
    await shows("eager false");
    this.edit(file, "plain", "@byName");
    await shows("deferred false");
  }
}

export const lastResult = (server) => () =>
  server
    .output()
    .match(/(?:deferred|eager) \w+/g)
    ?.at(-1) ?? "";

export async function addressOf(server) {
  return /http:\/\/127\.0\.0\.1:\d+/.exec(await server.next(/127\.0\.0\.1:\d+/))[0];
}

export async function get(url) {
  await new Promise((resolve) => setTimeout(resolve, 100));
  return (await fetch(url)).text();
}
