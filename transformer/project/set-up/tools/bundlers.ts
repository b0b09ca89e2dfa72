/** The tools whose config takes a plugin of ours. */
import type { Command } from "../command.js";
import { Document } from "../document.js";
import { type Draft, pathOf, upwardsFrom } from "../draft.js";
import { exportOf, importsOf, mentions } from "../modules.js";
import { checkPlugin, missing, OURS, type Plugin, unwrapped } from "../plugins.js";
import type { Arguments } from "../shell.js";
import { Tsconfig } from "../tsconfig.js";
import { configsOf, follow, isCallOf, type Value } from "../values.js";
import { covered, IDLE, ignoring, unknown, type Verdict, worstOf } from "../verdicts.js";
import { dependsOn, type Tool, unlessGivenOutput, withEndings } from "./tool.js";
import { checkTarget } from "./tsc.js";
import { checkProjects, VITEST_CONFIGS } from "./vitest.js";

interface Bundler {
  /** The first is also the start of its configs' names. */
  readonly programs: string;
  readonly plugin: string;
  readonly path: readonly string[];
  /** Its default configs, in the order in which it looks for them. */
  readonly configs?: readonly string[];
  /** It also looks in the folders above. */
  readonly searchesUp?: boolean;
  /** It reads a config only when told to, by `-c`. */
  readonly needsFlag?: boolean;
  /** A config that has only our plugin changes nothing else. */
  readonly runsBare?: boolean;
  /** Its first operand, after one of these subcommands, is the folder to work in. */
  readonly rootAfter?: RegExp;
  /** Subcommands that compile nothing. */
  readonly idle?: RegExp;
  /** A further check, or one in the place of the usual. */
  readonly check?: (config: Document, plugin: Plugin, command: Command) => Verdict;
}

const PLUGINS = ["plugins"];
const VITE = { plugin: "vite", path: PLUGINS, runsBare: true };
const BUNDLERS: readonly Bundler[] = [
  { ...VITE, programs: "vite", rootAfter: /^(?:dev|serve|build)$/, idle: /^(?:preview|optimize)$/ },
  { ...VITE, programs: "vite-node", configs: withEndings("vite.config") },
  {
    ...VITE,
    programs: "react-router",
    configs: withEndings("vite.config"),
    idle: /^(?:typegen|routes|reveal)$/,
  },
  {
    ...VITE,
    programs: "vitest",
    configs: VITEST_CONFIGS,
    searchesUp: true,
    check: checkProjects,
  },
  {
    programs: "astro",
    plugin: "vite",
    path: ["vite", "plugins"],
    idle: /^(?:check|preview|sync)$/,
  },
  {
    programs: "nuxt nuxi",
    plugin: "vite",
    path: ["vite", "plugins"],
    idle: /^(?:prepare|preview|typecheck)$/,
    check: (config, plugin) =>
      worstOf([usualCheck(config, plugin), unknown("Nuxt builds its server without Vite")]),
  },
  {
    programs: "rollup",
    plugin: "rollup",
    path: PLUGINS,
    configs: withEndings("rollup.config", "mjs cjs ts js"),
    needsFlag: true,
    check: checkRollup,
  },
  {
    programs: "rolldown",
    plugin: "rolldown",
    path: PLUGINS,
    needsFlag: true,
    check: listedOrAdded,
  },
  {
    programs: "tsdown",
    plugin: "rolldown",
    path: PLUGINS,
    configs: withEndings("tsdown.config", "ts mts cts js mjs cjs json"),
    searchesUp: true,
    runsBare: true,
    check: listedOrAdded,
  },
  {
    programs: "tsup tsup-node",
    plugin: "esbuild",
    path: ["esbuildPlugins"],
    configs: withEndings("tsup.config", "ts cts mts js cjs mjs json"),
    searchesUp: true,
    runsBare: true,
    check: checkTsup,
  },
  {
    programs: "webpack webpack-cli webpack-dev-server",
    plugin: "webpack",
    path: PLUGINS,
    check: checkLoaders,
  },
  { programs: "rspack", plugin: "rspack", path: PLUGINS, idle: /^preview$/, check: checkLoaders },
  {
    programs: "rsbuild",
    plugin: "rspack",
    path: ["tools", "rspack", "plugins"],
    idle: /^preview$/,
  },
  {
    programs: "next",
    plugin: "next",
    path: [],
    runsBare: true,
    rootAfter: /^(?:dev|build|(?:experimental-)?analyze)$/,
    idle: /^(?:start|lint|info|telemetry|typegen)$/,
    check: checkNext,
  },
];

const CONFIG = "-c --config";
const VALUES = `${CONFIG} --root --mode -m --port -p --host -H --hostname --outDir --base --ssr -l --logLevel --target`;

export const BUNDLER_TOOLS = BUNDLERS.map((bundler): Tool => {
  const name = bundler.programs.split(" ")[0]!;
  const configs = bundler.configs ?? withEndings(`${name}.config`);
  return {
    programs: bundler.programs,
    check: (command) => checkBundler(command, bundler, name, configs),
    implied: (pack) => {
      const own = configs.filter((config) => config.startsWith(`${name}.`));
      const isListed = /^(?:vitest|next)$/.test(name) && dependsOn(pack, name);
      // Angular runs Vitest with a build of its own.
      const config = pack.draft.first(pack.folder, own);
      const isUsed =
        (config && pack.draft.read(config)!.trim()) ??
        (isListed && !pack.draft.first(pack.folder, ["angular.json"]));
      return isUsed ? [bundler.needsFlag ? `${name} -c` : name] : [];
    },
  };
});

function usualCheck(config: Document, plugin: Plugin): Verdict {
  return checkPlugin(config, configsOf(config), plugin);
}

/** For a plugin with `addTo`, which serves where there is no list to edit. */
function listedOrAdded(config: Document, plugin: Plugin): Verdict {
  const { document, node } = follow(exportOf(config)) ?? {};
  const callee = node?.type === "CallExpression" && document!.textOf(node.callee);
  const isOurs = (name: string, specifier: string): boolean =>
    callee === `${name}.addTo` && specifier === plugin.specifier;
  if (callee && importsOf(document!).some(({ name, specifier }) => isOurs(name, specifier))) {
    return covered(`${plugin.specifier} in ${config.name}`);
  }
  const verdict = usualCheck(config, plugin);
  const isStuck = verdict.findings.some(({ mend }) => !mend) && !mentions(config, OURS);
  return isStuck ? unwrapped(config, plugin, "lazyval.addTo") : verdict;
}

/** Rollup's own TypeScript plugin emits for the tsconfig's target. */
function checkRollup(config: Document, plugin: Plugin, command: Command): Verdict {
  const tsconfig = mentions(config, /^@rollup\/plugin-typescript$/)
    ? Tsconfig.nearest(command.pack.draft, command.folder)
    : undefined;
  return worstOf([listedOrAdded(config, plugin), checkTarget(command, [tsconfig])]);
}

function checkBundler(
  command: Command,
  bundler: Bundler,
  tool: string,
  configs: readonly string[],
): Verdict {
  const { draft } = command.pack;
  const { path, check = usualCheck } = bundler;
  const plugin = { tool, specifier: `lazyval/${bundler.plugin}`, path };
  const args = command.arguments(VALUES);
  if (bundler.idle?.test(args.operands[0]?.value ?? "") || args.has("--version --help")) {
    return IDLE;
  }
  const named = args.all(CONFIG).flatMap(({ value }) => (value && value[0] !== "-" ? value : []));
  if (args.has("--no-config") || (bundler.needsFlag && !args.has(CONFIG))) {
    return unlessGivenOutput(
      command,
      `Give it a config, with -c, that has ${plugin.specifier} among its plugins.`,
    );
  }
  const root = rootOf(command, bundler, args);
  const folders = bundler.searchesUp ? upwardsFrom(root) : [root];
  const files = named.length
    ? named.map((file) => draft.first(tool === "vitest" ? root : command.folder, [file]))
    : folders.flatMap((folder) => draft.first(folder, configs) ?? []).slice(0, 1);
  if (files.includes(undefined)) return unknown(`there is no config ${named.join(", ")}`);
  const hasWorkspace =
    args.has("-W --workspace") || /\bworkspace\s*:/.test(draft.read(files[0] ?? "") ?? "");
  if (tool === "tsdown" && hasWorkspace) return unknown("it builds other packages");
  const isData = files[0]?.endsWith(".json") ?? !!command.pack.manifest?.at([tool]);
  if (isData) return inData(draft, files[0] ?? command.pack.file, plugin, !named.length);
  if (files.length) {
    return worstOf(files.map((file) => check(new Document(draft, file!), plugin, command)));
  }
  if (root !== command.pack.folder) return unknown(`${root} has no config of ${tool}`);
  const file = pathOf(
    root,
    configs.find((name) => name.endsWith(".mjs"))!,
  );
  const config = path.length ? `{ ${path[0]}: [lazyval()] }` : "lazyval({})";
  const text = `import lazyval from "${plugin.specifier}";\n\nexport default ${config};\n`;
  // Packages below would come upon a new config too, and so would one that has a list of projects.
  const isSeenByOthers =
    (bundler.searchesUp && command.pack.workspaces.length > 0) ||
    draft.list(root, /^vitest\.(?:workspace|projects)\./).length > 0;
  return missing(
    file,
    plugin,
    bundler.runsBare && !isSeenByOthers ? () => draft.write(file, text) : undefined,
  );
}

function rootOf({ folder }: Command, { rootAfter }: Bundler, args: Arguments): string {
  const operands = args.operands.map(({ value }) => value);
  const given = rootAfter && operands[rootAfter.test(operands[0] ?? "") ? 1 : 0];
  return pathOf(folder, args.valueOf("--root") ?? given ?? ".");
}

/** JSON cannot hold a plugin. The tool prefers a module beside it, which takes the settings from there. */
function inData(
  draft: Draft,
  file: string,
  { tool, specifier, path }: Plugin,
  isPreferred: boolean,
): Verdict {
  const name = file.split("/").at(-1)!;
  const keys = name === "package.json" ? [tool] : [];
  const [settings, plugins] = [["json", ...keys].join("."), `${path[0]}: [lazyval()]`];
  const isList = new Document(draft, file).at(keys)?.type === "ArrayExpression";
  const config = isList
    ? `${settings}.map((one) => ({ ...one, ${plugins} }))`
    : `{ ...${settings}, ${plugins} }`;
  const text = `import lazyval from "${specifier}";\nimport json from "./${name}" with { type: "json" };\n\nexport default ${config};\n`;
  const created = pathOf(file, "..", `${tool}.config.mjs`);
  return ignoring({
    file,
    cause: `${tool} would compile the sources with their tags ignored, and JSON cannot hold a plugin.`,
    fix: `Give it ${created}, with:\n${text.trim()}`,
    mend: isPreferred ? () => draft.write(created, text) : undefined,
  });
}

/** A config whose rules already lower the sources must not get the plugin beside them. */
function checkLoaders(config: Document, plugin: Plugin): Verdict {
  const file = config.name;
  const usePlugin = `Put lazyval() from "${plugin.specifier}" first in plugins`;
  if (mentions(config, /^lazyval\/loader$/)) {
    const finding = {
      file,
      cause: "It has lazyval's loader, which sees less than the plugin.",
      fix: `${usePlugin}, in the loader's place.`,
      isAdvice: true,
    };
    return {
      ...unknown("it depends on the rules which files the loader gets"),
      findings: [finding],
    };
  }
  if (!mentions(config, /^ts-patch\/compiler$/)) return usualCheck(config, plugin);
  const finding = {
    file,
    cause:
      "With ts-loader on ts-patch, a cache on disk would miss a tag that changes in another file.",
    fix: `${usePlugin}, and give ts-loader no "compiler".`,
  };
  return mentions(config, /^filesystem$/)
    ? ignoring(finding)
    : {
        ...unknown("it depends on the rules whether ts-loader runs ts-patch"),
        findings: [{ ...finding, isAdvice: true }],
      };
}

function checkNext(config: Document, plugin: Plugin): Verdict {
  const isWrapped = (given: Value | undefined): boolean => {
    const value = follow(given);
    if (value?.node.type !== "CallExpression") return false;
    const { document, node } = value;
    const [inner] = node.arguments;
    // Next's own plugins keep what they wrap.
    return isCallOf(value, OURS) || (!!inner && isWrapped({ document, node: inner }));
  };
  if (isWrapped(exportOf(config))) return covered(`${plugin.specifier} in ${config.name}`);
  return mentions(config, OURS)
    ? unknown(`it takes running ${config.name} to tell whether that is wrapped`)
    : unwrapped(config, plugin, "lazyval");
}

function checkTsup(config: Document, plugin: Plugin, command: Command): Verdict {
  const verdict = usualCheck(config, plugin);
  const tsconfig = Tsconfig.nearest(config.draft, command.folder);
  const declares =
    command.arguments().has("--dts --dts-only") || /\bdts\b(?!: false)/.test(config.text);
  if (!declares || !tsconfig?.isOn("removeComments")) return verdict;
  const finding = {
    file: tsconfig.name,
    cause: "Under removeComments, tsup's declarations lose their tags.",
    fix: "Turn that off, or write declarations with: lazyval --emitDeclarationOnly",
  };
  return worstOf([verdict, ignoring(finding)]);
}
