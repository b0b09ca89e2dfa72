import { prepare } from "../support/environments.mjs";

export const setup = () =>
  prepare(
    "stacks",
    "stacks on 7",
    "angular",
    "astro",
    "consumers",
    "package managers",
    "oldest",
    "newest",
  );
