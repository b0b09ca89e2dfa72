/** A Jest transformer: lowers each file, and hands it to the user's own transformer, if there is one. */
import { readSource, slashes } from "../../compiler/text.js";
import { UserError } from "../../diagnostics/problems.js";
import { composeMap } from "../../emit/maps.js";
import type { Output } from "../../emit/pieces.js";
import type { Bundle, Host } from "../../service/bundle.js";
import { toJavaScript } from "../../service/javascript.js";
import { digest } from "../../service/stamps.js";
import { VERSION } from "../../version.js";
import { bundleFor } from "../bundlers/shared-bundles.js";
import { hoistMocks } from "./hoist.js";
import { Inner, type Request, type Result, type Transformer } from "./inner.js";

interface JestOptions {
  /** What compiles the lowered code: a name, or a name and its options. */
  readonly transformer?: string | readonly [string, object?];
  readonly tsconfig?: string;
}

const FOR_COMMONJS: Host = { name: "Jest", loadsBy: () => "require" };
const FOR_MODULES: Host = { name: "Jest", eagerCase: "for ES modules", loadsBy: () => undefined };

/** Files may then come and go between two test files. Workers are new for each run, and have no such flag. */
const isWatching = process.argv.some((flag) => /^--watch(?:All|-all)?(?:=true)?$/.test(flag));

/** For Jest to call. Name `lazyval/jest` under `transform`. */
function createTransformer(options: JestOptions = {}): unknown {
  const { transformer, tsconfig, ...rest } = options;
  const [unknown] = Object.keys(rest);
  if (unknown) {
    throw UserError.of(
      "badEntry",
      `"${unknown}" was given to lazyval/jest, which takes only "transformer" and "tsconfig"`,
    );
  }
  const [name, config = {}] = typeof transformer === "string" ? [transformer] : (transformer ?? []);
  let bundle: Bundle | undefined;
  let inner: Inner | undefined;
  let lastTest: object | undefined;

  function prepare(code: string, path: string, request: Request): Output | undefined {
    const { rootDir } = request.config;
    // Jest makes a transformer for each test file, and all those of a process share one program.
    bundle = bundleFor(
      tsconfig?.replace("<rootDir>", rootDir),
      request.supportsStaticESM ? FOR_MODULES : FOR_COMMONJS,
    );
    if (name) inner ??= new Inner(rootDir, name, config);
    // Under `--watch` that outlives a run. Each test file has a cache of its own.
    if (lastTest !== (lastTest = request.cacheFS)) bundle.refresh(undefined, isWatching);
    const module = { fileName: slashes(path), query: "", isOnDisk: true };
    const session = bundle.sessionOf(module);
    return (
      session && bundle.lower(session, module, code, (text) => process.stderr.write(`${text}\n`))
    );
  }

  function alone(
    code: string,
    path: string,
    request: Request,
    lowered: Output | undefined,
  ): Result {
    const fileName = slashes(path);
    const session = bundle!.sessionFor(fileName);
    if (!session) return { code };
    if (request.supportsStaticESM) return toJavaScript(session, fileName, lowered, "esm");
    return hoistMocks(
      session.pipeline.compiler,
      toJavaScript(session, fileName, lowered, "commonjs"),
    );
  }

  // Without `canInstrument`, Jest instruments the result itself, by the composed source map.
  return {
    getCacheKey(code, path, request) {
      const lowered = prepare(code, path, request);
      const theirs = inner?.cacheKey(lowered?.code ?? code, path, request, !!lowered);
      const settings = bundle!.sessionFor(slashes(path))?.project.configFiles.map(readSource);
      const { configString, instrument, supportsStaticESM } = request;
      return digest([
        VERSION,
        path,
        code,
        lowered?.code,
        theirs,
        settings,
        configString,
        instrument,
        supportsStaticESM,
      ]);
    },
    process(code, path, request) {
      const lowered = prepare(code, path, request);
      const result = inner
        ? inner.process(lowered?.code ?? code, path, request, !!lowered)
        : alone(code, path, request, lowered);
      const map =
        inner && lowered && result.map ? composeMap(result.map, lowered.map()) : result.map;
      // As an object, or coverage would not be mapped.
      return { code: result.code, map: map && (JSON.parse(map) as object) };
    },
  } satisfies Transformer;
}

export = { createTransformer };
