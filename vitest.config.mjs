import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const suite = (name, include, globalSetup = "test/support/clean.mjs") => ({
  test: {
    name,
    include: [include],
    globalSetup,
    tags: [{ name: "slow", description: "Left out of CI, and run by `npm run test:slow`." }],
    testTimeout: name === "libraries" ? 1_800_000 : 600_000,
    hookTimeout: 600_000,
    pool: "forks",
    // Node reads these at each start, and the tests of these suites install nothing.
    env: /main|wide/.test(name) ? { NODE_EXTRA_CA_CERTS: "" } : {},
    // For effect with everything tagged.
    execArgv: ["--max-old-space-size=8192"],
  },
});

export default defineConfig({
  server: { watch: null },
  test: {
    // Tests spend part of their time waiting for watchers and children.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    projects: [
      suite("main", "test/*.test.mjs"),
      suite("wide", "test/wide/*.test.mjs"),
      suite("scala", "test/scala/*.test.mjs"),
      ...["e2e", "browser", "libraries", "stacks"].map((name) =>
        suite(name, `test/${name}/*.test.mjs`, `test/${name}/set-up.mjs`),
      ),
    ],
  },
});
