/** A Jest transformer: lowers each file, and hands it to the user's own transformer, if there is one. */
import { readSource, slashes } from "../../compiler/text.js";
import { UserError } from "../../diagnostics/problems.js";
import { composeMap } from "../../emit/maps.js";
import type { Output } from "../../emit/pieces.js";
import { Bundle } from "../../service/bundle.js";
import { toJavaScript } from "../../service/javascript.js";
import { digest } from "../../service/stamps.js";
import { VERSION } from "../../version.js";
import { hoistMocks } from "./hoist.js";
import { Inner, type Request, type Result, type Transformer } from "./inner.js";

interface JestOptions {
  /** What compiles the lowered code: a name, or a name and its options. */
  readonly transformer?: string | readonly [string, object?];
  readonly tsconfig?: string;
}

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
    bundle ??= new Bundle(tsconfig?.replace("<rootDir>", rootDir), {
      name: "Jest",
      eagerCase: "for ES modules",
      loadsBy: () => (request.supportsStaticESM ? undefined : "require"),
    });
    if (name) inner ??= new Inner(rootDir, name, config);
    // Under `--watch` this transformer outlives a run. Each test file has a cache of its own.
    if (lastTest !== (lastTest = request.cacheFS)) bundle.refresh();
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
