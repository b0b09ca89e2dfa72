import { prepare } from "../support/environments.mjs";

export const setup = () =>
  prepare(6, 7, 5.5, 5.9, "tools", "linters", "loggers", "patched", "too old", "without the API");
