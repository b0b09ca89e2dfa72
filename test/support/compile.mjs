// Compiles a project in this process, with either back end and any supported compiler, and runs it.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { built, ENTRY, load, readFiles, ROOT, scratchProject, writeFiles } from "./scratch.mjs";

export const COMPILERS = {
  5.5: "typescript-5.5",
  5.9: "typescript-5.9",
  6: "typescript",
  7: "typescript-7",
};

const BASE_OPTIONS = {
  target: "esnext",
  module: "esnext",
  moduleResolution: "bundler",
  lib: ["es2022", "esnext.disposable", "decorators"],
  types: [],
  strict: true,
  skipLibCheck: true,
  esModuleInterop: true,
  allowJs: true,
  jsx: "react",
  jsxFactory: "h",
  newLine: "lf",
  rootDir: "src",
  outDir: "out",
};

/** A project whose sources are `sources`, with the fixtures' globals. */
export function projectOf(sources, { proxySafe, entry, ...compilerOptions } = {}) {
  const isCommonJs = compilerOptions.module === "commonjs";
  const options = {
    ...BASE_OPTIONS,
    ...compilerOptions,
    plugins: [{ ...ENTRY, proxySafe, ...entry }],
  };
  // The one way to ask every supported version for CommonJS together with package exports.
  if (isCommonJs) Object.assign(options, { module: "node16", moduleResolution: "node16" });
  return scratchProject({
    "package.json": { type: isCommonJs ? "commonjs" : "module" },
    "tsconfig.json": { compilerOptions: options, include: ["src"] },
    "src/globals.d.ts": readFileSync(join(ROOT, "fixtures/globals.d.ts"), "utf8"),
    ...Object.fromEntries(Object.entries(sources).map(([name, text]) => [`src/${name}`, text])),
  });
}

const libraries = new Map();

/** A host that parses each library once, and can lay other text over source files. */
function hostFor(ts, options, overlay = {}) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile, readFile } = host;
  host.readFile = (name) => overlay[name] ?? readFile(name);
  host.getSourceFile = (name, ...rest) => {
    if (!name.includes("/node_modules/")) return getSourceFile(name, ...rest);
    const key = `${ts.version} ${options.target} ${options.module} ${name}`;
    if (!libraries.has(key)) libraries.set(key, getSourceFile(name, ...rest));
    return libraries.get(key);
  };
  return host;
}

/** A program of TypeScript 5 or 6, without the plugin. */
export function programOf(ts, directory, overlay) {
  const config = ts.getParsedCommandLineOfConfigFile(join(directory, "tsconfig.json"), {}, ts.sys);
  const host = hostFor(ts, config.options, overlay);
  const program = ts.createProgram(
    config.fileNames,
    config.options,
    host,
    undefined,
    config.errors,
  );
  return { program, host, entry: config.options.plugins[0] };
}

/** The lowered text of each source file that needs any, by absolute path. */
export function lowerAll(compiler, fileNames, entry) {
  const pipeline = new (built("core/pipeline.js").Pipeline)(
    compiler,
    built("core/options.js").readOptions(entry),
  );
  const lowered = {};
  for (const fileName of fileNames.filter((name) => !name.endsWith(".d.ts"))) {
    const file = compiler.sourceFile(fileName);
    const rewrites = pipeline.rewrites(file);
    if (rewrites) {
      lowered[fileName] = built("core/emit/text.js").applyToText(
        compiler.syntax,
        file,
        rewrites,
      ).code;
    }
  }
  return lowered;
}

function compileClassic(ts, directory, backEnd) {
  const { program, host, entry } = programOf(ts, directory);
  const { attach, HostState } = built("project/attach/attach.js");
  const shown = [];
  const options = built("core/options.js").readOptions(entry);
  // Notes are found, so that a crash there shows, but not kept for printing when the process ends.
  const { findDeadTags } = built("core/analysis/dead-tags.js");
  const addFile = (pipeline, file) => findDeadTags(pipeline.compiler.syntax, pipeline.plan(file));
  const state = Object.assign(new HostState("test", true), { notes: { add() {}, addFile } });
  attach(ts, program, host, options, state, (found) => shown.push(...found));
  const describe = ({ file, start, code, messageText }) => ({
    fileName: file?.fileName,
    ...file?.getLineAndCharacterOfPosition(start),
    code,
    text: ts.flattenDiagnosticMessageText(messageText, "\n"),
  });
  const errors = ts.getPreEmitDiagnostics(program).map(describe);
  const warnings = shown.map(describe);
  const outputs = {};
  const write = (name, text) => (outputs[name] = text);
  if (backEnd === "ast") {
    program.emit(undefined, write);
    return { errors, warnings, outputs };
  }
  const compiler = built("core/typescript/ts5/compiler.js").ts5Compiler(ts, program);
  const lowered = lowerAll(compiler, program.getRootFileNames(), entry);
  const second = programOf(ts, directory, lowered).program;
  const broken = errors.length ? [] : second.getSyntacticDiagnostics();
  if (broken.length) {
    throw new Error(ts.formatDiagnosticsWithColorAndContext(broken, host) + broken[0].file.text);
  }
  const pipeline = new (built("core/pipeline.js").Pipeline)(compiler, options);
  second.emit(
    undefined,
    state.sideFiles.wrap(write, second.getCompilerOptions(), () => pipeline),
  );
  return { errors, warnings, outputs, lowered };
}

let nativeSession;

export function openNative() {
  if (!nativeSession) {
    const [sync, ast, fs] = ["sync", "ast", "fs"].map((part) => load(`typescript-7/${part}`));
    const native = { version: load("typescript-7/package.json").version, sync, ast, fs };
    nativeSession = { native, api: new sync.API({ cwd: ROOT }) };
  }
  return nativeSession;
}

/** The real command, with TypeScript 7 installed in the project. */
function compileNative(directory) {
  mkdirSync(join(directory, "node_modules"), { recursive: true });
  const link = join(directory, "node_modules/typescript");
  if (!existsSync(link)) symlinkSync(join(ROOT, "node_modules/typescript-7"), link, "junction");
  const args = [...process.execArgv, join(ROOT, "dist/transformer/cli.js"), "--pretty", "false"];
  const { stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: directory,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (stderr.replace(/^lazyval: note: .*\n/gm, "")) throw new Error(stderr);
  const reports = [
    ...stdout.matchAll(/^(?:(.+)\((\d+),(\d+)\): )?(error|warning) TS(\d+): (.*)/gm),
  ].map(([, file, line, column, kind, code, text]) => ({
    fileName: file && join(directory, file),
    line: line - 1,
    character: column - 1,
    code: Number(code),
    kind,
    text,
  }));
  const out = join(directory, "out");
  return {
    errors: reports.filter(({ kind }) => kind === "error"),
    warnings: reports.filter(({ kind }) => kind === "warning"),
    outputs: Object.fromEntries(
      Object.entries(existsSync(out) ? readFiles(out) : {}).map(([name, text]) => [
        join(out, name),
        text,
      ]),
    ),
  };
}

/** Writes the outputs, and returns them with the errors. Paths are relative to the project. */
export function compile(directory, { version = 6, backEnd = "ast" } = {}) {
  const {
    errors,
    warnings,
    outputs,
    lowered = {},
  } = version >= 7
    ? compileNative(directory)
    : compileClassic(load(COMPILERS[version]), directory, backEnd);
  const within = (files, folder) =>
    Object.fromEntries(
      Object.entries(files).map(([name, text]) => [relative(join(directory, folder), name), text]),
    );
  writeFiles(join(directory, "out"), within(outputs, "out"));
  const place = ({ fileName, line, character, code, text }) => ({
    file: fileName && relative(join(directory, "src"), fileName),
    line: line + 1,
    column: character + 1,
    code,
    text,
  });
  return {
    errors: errors.map(place),
    warnings: warnings.map(place),
    outputs: within(outputs, "out"),
    lowered: within(lowered, "src"),
  };
}

/** What each of the compiled entry points prints. */
export function run(directory, entries = ["main.js"]) {
  const input = JSON.stringify(entries.map((entry) => join(directory, "out", entry)));
  const runner = join(ROOT, "test/support/runner.cjs");
  const options = { input, encoding: "utf8", maxBuffer: 1 << 28, timeout: 120_000 };
  return JSON.parse(execFileSync(process.execPath, ["--expose-gc", runner], options));
}

export const ROUTES = [
  { name: "the AST back end", version: 6, backEnd: "ast" },
  { name: "the text back end", version: 6, backEnd: "text" },
  { name: "TypeScript 7", version: 7, backEnd: "text" },
];
