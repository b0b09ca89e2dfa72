/** `lazyval` on TypeScript 5 and 6: tsc's own command line, with each program attached as ts-patch would. */
import { join } from "node:path";
import type ts from "typescript";
import { findEntry } from "../../core/options.js";
import { loadWithHook } from "../../core/typescript/ts5/internals.js";
import { HostState } from "../../project/attach/attach.js";
import type { Installation } from "../../project/compilers/installation.js";
import { removeSideFiles } from "../../project/lazy-imports/side-file-output.js";
import { VERSION } from "../../project/version.js";
import { transformProgram } from "./plugin.js";

/** Ends the process itself, unless it is watching. */
export function runTs5({ directory }: Installation, args: readonly string[]): undefined {
  const state = new HostState("lazyval", true);
  const compiler = loadWithHook(join(directory, "lib/typescript.js"), (ts) => (program, host) => {
    transformProgram(ts, program, host, findEntry(program.getCompilerOptions().plugins), state);
  });
  signBuildInfo(compiler.sys, compiler.version);
  cleanSideFiles(compiler.sys);
  compiler.executeCommandLine(compiler.sys, () => {}, args);
}

/** `-b` trusts build info without making a program, so it must not see what another tool left. */
function signBuildInfo(system: ts.System, version: string): void {
  const { readFile, writeFile } = system;
  const signature = `{"lazyval":"${VERSION}",`;
  const isBuildInfo = (text: string): boolean =>
    /^\{"(?:program|fileNames|root|bundle|lazyval)":[[{"]/.test(text) &&
    text.endsWith(`"version":"${version}"}`);
  system.readFile = (fileName, encoding) => {
    const text = readFile(fileName, encoding);
    return text !== undefined && isBuildInfo(text) && !text.startsWith(signature)
      ? undefined
      : text;
  };
  system.writeFile = (fileName, text, byteOrderMark) =>
    writeFile(fileName, isBuildInfo(text) ? signature + text.slice(1) : text, byteOrderMark);
}

/** `-b --clean` deletes the outputs that it knows of, one by one. */
function cleanSideFiles(system: ts.System): void {
  const { deleteFile } = system;
  system.deleteFile = (fileName) => {
    removeSideFiles(fileName);
    deleteFile?.(fileName);
  };
}
