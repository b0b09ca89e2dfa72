import { prepare } from "../support/environments.mjs";

export const setup = () => prepare("libraries");
