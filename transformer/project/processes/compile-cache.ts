/**
 * Lets Node keep the bytecode of what is loaded from now on, as tsc does, so import this first. Node has
 * that from 22.8. It holds for the whole thread and blurs V8's coverage, so it is not for one in which
 * Node loads the user's program.
 */
import nodeModule from "node:module";

const { enableCompileCache } = nodeModule as { enableCompileCache?(): unknown };
if (!process.env["NODE_V8_COVERAGE"]) enableCompileCache?.();
