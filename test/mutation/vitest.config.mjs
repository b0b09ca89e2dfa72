// In threads, which end with the process when a mutant has to be killed for running too long.
export default { test: { include: ["test/runtime*.test.mjs"], pool: "threads" } };
