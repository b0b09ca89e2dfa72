// Plans made by following names, beside those made by asking the checker about everything.
import { join } from "node:path";
import { COMPILERS, openNative } from "./compile.mjs";
import { built, load } from "./scratch.mjs";

/** As a bundler opens it, with nothing parsed in advance. */
export function openProject(directory, version) {
  const configFile = join(directory, "tsconfig.json");
  return version >= 7
    ? new (built("project/compilers/ts7-project.js").Ts7Project)(openNative().native, configFile)
    : new (built("project/compilers/ts5-project.js").Ts5Project)(
        load(COMPILERS[version]),
        configFile,
      );
}

/** Returns both kinds of plan by file, and the files for which following names needed the checker. */
export function planBothWays(directory, version = 6) {
  const project = openProject(directory, version);
  const compiler = project.compile([]);
  const { Analysis } = built("core/analysis/index.js");
  const { fingerprint } = built("core/features/plan.js");
  const { loggers } = built("core/options.js").readOptions(project.plugins[0]);
  const plansOf = (analysis) =>
    Object.fromEntries(
      project.fileNames.flatMap((name) => {
        const file = analysis.mayConcern(compiler.find(name).key) && compiler.sourceFile(name);
        const found = file
          ? [
              fingerprint(analysis.plan(file)),
              ...analysis.warnings(file).map((one) => JSON.stringify(one)),
            ].join("")
          : "";
        return found ? [[name.slice(directory.length + 5), found]] : [];
      }),
    );
  try {
    const byNames = new Analysis(compiler, undefined, false, loggers);
    return {
      byNames: plansOf(byNames),
      typed: [...byNames.typed].map((key) => key.slice(directory.length + 5)).sort(),
      oracle: plansOf(new Analysis(compiler, undefined, true, loggers)),
    };
  } finally {
    project.close();
  }
}
