/** The names under which code that is not a TypeScript file joins a program. */
import type { Pass } from "../../core/analysis/component-passes.js";

const SUFFIX = /\.lazyval-(calls|imports)\w*\.tsx?$/;

/** `variant` tells apart the modules that a bundler makes of one file. */
export function standInFor(fileName: string, pass: Pass, variant = "", hasJsx = false): string {
  return `${fileName}.lazyval-${pass}${variant}.ts${hasJsx ? "x" : ""}`;
}

export function passOf(fileName: string): Pass | undefined {
  return SUFFIX.exec(fileName)?.[1] as Pass | undefined;
}

/** The file on disk that a name stands for. */
export function originOf(fileName: string): string {
  return fileName.replace(SUFFIX, "");
}
