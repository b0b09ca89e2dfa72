import { prepare } from "../support/environments.mjs";

export const setup = () => prepare(6, 7, 5.5, 5.9, "patched", "too old", "without the API");
