/** `lazyval` on TypeScript 5 and 6: tsc's own command line, with each program attached as ts-patch would. */
import { join } from "node:path";
import type ts from "typescript";
import type { Installation } from "../../compiler/load.js";
import { loadWithHook } from "../../compiler/ts5/internals.js";
import { findEntry } from "../../options.js";
import { removeSideFiles } from "../../service/side-output.js";
import { VERSION } from "../../version.js";
import { HostState } from "../tsc/attach.js";
import { transformProgram } from "../tsc/plugin.js";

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
