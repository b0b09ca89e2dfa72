import { defineConfig } from "vitest/config";

const suite = (name, include, globalSetup = "test/support/clean.mjs") => ({
  test: {
    name,
    include: [include],
    globalSetup,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    pool: "forks",
  },
});

export default defineConfig({
  server: { watch: null },
  test: {
    maxWorkers: 2,
    projects: [suite("main", "test/*.test.mjs")],
  },
});
