/** Nest and Angular, which run TypeScript themselves. */
import type { Command } from "../command.js";
import { Document, itemsOf, stringOf } from "../document.js";
import { pathOf } from "../draft.js";
import { mentions } from "../modules.js";
import { OURS } from "../plugins.js";
import { Tsconfig } from "../tsconfig.js";
import {
  covered,
  type Finding,
  IDLE,
  ignoring,
  unknown,
  type Verdict,
  worstOf,
} from "../verdicts.js";
import { type Tool, withEndings } from "./tool.js";
import { checkTarget, checkTsPatch, isPatched, patchesTypeScript } from "./tsc.js";

const NEST_CONFIGS = ["nest-cli.json", ".nest-cli.json", ".nestcli.json", "nest.json"];
const PLUGINS = ["compilerOptions", "plugins"];

function checkNest(command: Command): Verdict {
  const { folder } = command;
  const { draft } = command.pack;
  const args = command.arguments("-c --config -b --builder --webpackPath -p --path");
  if (!/^(?:build|start)$/.test(args.operands[0]?.value ?? "")) return IDLE;
  const named = args.valueOf("-c --config");
  const found = draft.first(folder, named ? [named] : NEST_CONFIGS);
  if (named && !found) return unknown(`there is no config ${named}`);
  const file = found ?? pathOf(folder, NEST_CONFIGS[0]!);
  const config = found ? new Document(draft, found) : undefined;
  const option = (name: string): string => {
    const node = config?.at(["compilerOptions", name]);
    return node ? config!.textOf(node) : "";
  };
  const isWebpack = args.has("--webpack") || option("webpack") === "true";
  const chosen = args.valueOf("-b --builder") ?? (isWebpack ? "webpack" : option("builder"));
  const builder = /\b(?:swc|webpack|rspack)\b/.exec(chosen)?.[0];
  if (builder) {
    const what = `has Nest build with ${builder}, which ignores tags`;
    const needs = (fix: string): Verdict =>
      ignoring(
        args.has("-b --builder --webpack")
          ? command.finding(what, fix)
          : { file, cause: `It ${what}.`, fix },
      );
    if (builder === "swc") return needs('Use the "tsc" builder.');
    const path = args.valueOf("--webpackPath") ?? option("webpackConfigPath").slice(1, -1);
    const own = draft.first(folder, path ? [path] : withEndings(`${builder}.config`));
    return own && mentions(new Document(draft, own), OURS)
      ? unknown(`it takes running ${own} to tell whether that has the plugin`)
      : needs(`Give it a ${builder}.config.js with lazyval/${builder} among its plugins.`);
  }
  const names = itemsOf(config?.at(PLUGINS)).map((item) =>
    stringOf(config!.at(["name"], item) ?? item),
  );
  if (names.includes("lazyval")) {
    const projects = config!.at(["projects"]);
    if (projects && /"(?:plugins|builder|webpack)"/.test(config!.textOf(projects))) {
      return unknown(`a project in ${file} has compiler options of its own`);
    }
    const path = args.valueOf("-p --path") ?? option("tsConfigPath").slice(1, -1);
    const tsconfig =
      Tsconfig.at(draft, folder, path || "tsconfig.build.json") ?? Tsconfig.at(draft, folder);
    return worstOf([covered(`the plugin in ${file}`), checkTarget(command, [tsconfig])]);
  }
  return ignoring({
    file,
    cause: "Nest would compile the sources with their tags ignored.",
    fix: 'Add "lazyval" to "plugins" under "compilerOptions".',
    mend() {
      if (!config) draft.write(file, "{}\n");
      const document = new Document(draft, file);
      if (document.addTo(document.root, PLUGINS, '"lazyval"')) document.save();
    },
  });
}

function checkAngular(command: Command): Verdict {
  const { pack, folder, words } = command;
  if (!/^(?:build|serve|test|run|dev|[bst])$/.test(words[1]?.value ?? "")) return IDLE;
  const configs = Tsconfig.nearest(pack.draft, folder)?.projects() ?? [];
  const findings = configs
    .filter((config) => config.isOn("isolatedModules"))
    .map((config): Finding => {
      const setter = config.setterOf("isolatedModules");
      return {
        file: setter?.name ?? config.name,
        cause: "Under isolatedModules, Angular emits without TypeScript, and so ignores tags.",
        fix: 'Set "isolatedModules" to false.',
        mend() {
          if (setter?.set(setter.root, ["compilerOptions", "isolatedModules"], "false")) {
            setter.save();
          }
        },
      };
    });
  const { file } = pack;
  const cause = "Angular runs a TypeScript that ts-patch has not patched, which ignores tags.";
  if (!patchesTypeScript(pack)) {
    const script = [pack.scripts.get("prepare"), "ts-patch install -s"]
      .filter(Boolean)
      .join(" && ");
    // Without ts-patch, that script would fail every install.
    const isThere = !!pack.versionOf("ts-patch");
    findings.push({
      file,
      cause,
      fix: `${isThere ? "" : `Run: ${pack.add("ts-patch")}. `}Add the script "prepare": "${script}".`,
      mend: isThere ? () => pack.setScript("prepare", script) : undefined,
    });
  } else if (!isPatched(pack)) {
    findings.push({ file, cause, fix: `Run: ${pack.exec("ts-patch install")}` });
  }
  return worstOf([checkTsPatch(configs), findings.length ? ignoring(...findings) : IDLE]);
}

export const FRAMEWORKS: readonly Tool[] = [
  {
    programs: "nest",
    check: checkNest,
    implied: ({ draft, folder }) => (draft.first(folder, NEST_CONFIGS) ? ["nest build"] : []),
  },
  {
    programs: "ng",
    check: checkAngular,
    implied: ({ draft, folder }) => (draft.first(folder, ["angular.json"]) ? ["ng build"] : []),
  },
];
