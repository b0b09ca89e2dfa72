/** A Jest transformer: lowers each file, and hands it to the user's own transformer, if there is one. */
import { resolve } from "node:path";
import { UserError } from "../../core/diagnostics/problems.js";
import { composeMap, withoutTypeCheck } from "../../core/emit/maps.js";
import { digest } from "../../project/files/fingerprints.js";
import { VERSION } from "../../project/version.js";
import { Inner, type Request, type Transformer } from "./inner.js";
import type { Done, Job } from "./jobs.js";
import { resolverConfigOf } from "./resolver.js";
import { findAnalyst } from "./sharing.js";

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
  const analyst = findAnalyst();
  let inner: Inner | undefined;
  let lastTest: object | undefined;
  /** Jest asks for a file's key and then for its code. Most files need no change, which is enough to know. */
  let unchanged: string | undefined;

  function prepare(code: string, path: string, request: Request, wants: Job["wants"]): Done {
    const { rootDir } = request.config;
    if (name) inner ??= new Inner(rootDir, name, config);
    // Each test file has a cache of its own.
    if (lastTest !== (lastTest = request.cacheFS)) analyst.startTestFile();
    const project = tsconfig && resolve(tsconfig.replace("<rootDir>", () => rootDir));
    return analyst.perform({
      path,
      code,
      tsconfig: project,
      isEsm: request.supportsStaticESM,
      config: resolverConfigOf(request.config),
      wants,
    });
  }

  /** Rethrows what ts-jest has found, unless tags make all of it false. */
  function keepTrueErrors(error: unknown, code: string, path: string, request: Request): void {
    const { diagnosticCodes } = error as { diagnosticCodes?: number[] };
    if (!diagnosticCodes) throw error;
    const { falseErrors = [] } = prepare(code, path, request, "falseErrors");
    if (!diagnosticCodes.every((one) => falseErrors.includes(one))) throw error;
  }

  function transform(
    code: string,
    path: string,
    request: Request,
    isChecked: boolean,
  ): ReturnType<Transformer["process"]> {
    const done =
      path === unchanged ? {} : prepare(code, path, request, name ? "map" : "javascript");
    unchanged = undefined;
    const { lowered, javascript = { code } } = done;
    try {
      if (lowered !== undefined && !isChecked) inner?.check(code, path, request);
    } catch (error) {
      keepTrueErrors(error, code, path, request);
    }
    // Under `noEmitOnError`, ts-jest would emit nothing for it, even with its diagnostics off.
    const input =
      done.map && inner?.checksTypes
        ? withoutTypeCheck(lowered!, done.map)
        : { code: lowered ?? code, map: done.map };
    const result = inner?.process(input.code, path, request, lowered !== undefined) ?? javascript;
    const map = input.map && result.map ? composeMap(result.map, input.map) : result.map;
    // As an object, or coverage would not be mapped.
    return { code: result.code, map: map && (JSON.parse(map) as object) };
  }

  // Without `canInstrument`, Jest instruments the result itself, by the composed source map.
  return {
    getCacheKey(code, path, request) {
      const { lowered, settings } = prepare(code, path, request, "settings");
      unchanged = name && lowered === undefined ? path : undefined;
      const theirs = inner?.cacheKey(code, path, request);
      const { configString, instrument, supportsStaticESM } = request;
      return digest([
        VERSION,
        path,
        code,
        lowered,
        theirs,
        settings,
        configString,
        instrument,
        supportsStaticESM,
      ]);
    },
    process: (code, path, request) => transform(code, path, request, false),
    async processAsync(code, path, request) {
      await inner
        ?.checkAsync(code, path, request)
        .catch((error) => keepTrueErrors(error, code, path, request));
      return transform(code, path, request, true);
    },
  } satisfies Transformer;
}

export = { createTransformer };
