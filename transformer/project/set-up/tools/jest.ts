/** Jest, whose transformer for TypeScript has to be ours. */
import { resolve } from "node:path";
import type { Node, ObjectExpression, ObjectProperty } from "@babel/types";
import { globSync } from "tinyglobby";
import type { Command } from "../command.js";
import { Document, itemsOf, keyOf, stringOf } from "../document.js";
import { type Draft, pathOf } from "../draft.js";
import { mentions } from "../modules.js";
import { Tsconfig } from "../tsconfig.js";
import { configsIn, configsOf, follow, itemsIn, lookUp, type Value } from "../values.js";
import {
  covered,
  type Finding,
  IDLE,
  ignoring,
  unknown,
  type Verdict,
  worstOf,
} from "../verdicts.js";
import { dependsOn, type Tool, withEndings } from "./tool.js";

const OURS = "lazyval/jest";
const CONFIGS = withEndings("jest.config", "js ts mjs mts cjs cts json");
const TYPESCRIPT = String.raw`"\\.[cm]?tsx?$"`;
const TS_JEST_PRESET = /^ts-jest(?:\/presets\/(?:default|js-with-ts|js-with-babel)(-esm)?)?$/;

function missing(file: string, mend?: Finding["mend"]): Verdict {
  return ignoring({
    file,
    cause: "Jest would run the sources with their tags ignored.",
    fix: `Put ${TYPESCRIPT}: ["${OURS}", { transformer: <the one that you have> }] first under "transform".`,
    mend,
  });
}

/** The config of a folder, or the file itself. */
function checkAt(draft: Draft, path: string, seen: readonly string[] = []): Verdict {
  const manifest = draft.first(path, ["package.json"]);
  const hasKey = manifest && new Document(draft, manifest).at(["jest"]);
  const file = draft.has(path) ? path : (draft.first(path, CONFIGS) ?? (hasKey && manifest));
  if (!file) {
    const created = pathOf(path, "jest.config.json");
    return missing(created, () => {
      draft.write(created, "{}\n");
      if (draft.has(created)) checkAt(draft, created).findings[0]?.mend?.();
    });
  }
  if (seen.includes(file)) return IDLE;
  const document = new Document(draft, file);
  const key = file.endsWith("package.json") ? document.at(["jest"]) : undefined;
  const configs = key ? configsIn({ document, node: key }) : configsOf(document);
  return worstOf(
    configs.map(([config, merged]) => {
      const projects = lookUp(config, "projects");
      if (merged || !projects) return checkConfig(document, merged ? undefined : config);
      const items = itemsIn(projects);
      if (!items.length) return unknown(`it takes running ${file} to tell what its projects are`);
      const folder = pathOf(file, "..");
      return worstOf(
        items.flatMap((item) => {
          const pattern = stringOf(item.node)?.replace(/^<rootDir>\/?/, "./");
          if (!pattern) return checkConfig(document, configsIn(item)[0]![0]);
          const options = { cwd: resolve(folder), onlyFiles: false, expandDirectories: false };
          return globSync(pattern, options)
            .map((found) => pathOf(folder, found))
            .filter((found) => !draft.has(found) || /\.(?:[cm]?[jt]s|json)$/.test(found))
            .map((found) => checkAt(draft, found, [...seen, file]));
        }),
      );
    }),
  );
}

function checkConfig(top: Document, config: Value<ObjectExpression> | undefined): Verdict {
  const [given, preset] = [lookUp(config, "transform"), lookUp(config, "preset")];
  const transform = given && follow(given);
  const uncertain = (): Verdict =>
    mentions(top, /^lazyval\/jest$/)
      ? unknown(`it takes running ${top.name} to tell which transformer it has`)
      : missing(top.name);
  if (!config || transform === undefined) return uncertain();
  if (transform && transform.node.type !== "ObjectExpression") return uncertain();

  const { document } = transform ?? config;
  const members = (transform?.node as ObjectExpression | undefined)?.properties ?? [];
  const allowsJs = Tsconfig.nearest(top.draft, pathOf(top.name, ".."))?.isOn("allowJs");
  // Jest takes the first entry whose pattern matches. One that cannot be read might.
  const [forTs, ...others] = ["ts", "tsx", ...(allowsJs ? ["js"] : [])].map((ending) =>
    members.find((member) => !isReadable(member) || matches(member, `/src/file.${ending}`)),
  );
  const edit = (change: () => unknown): Verdict =>
    missing(top.name, () => {
      change();
      document.save();
    });
  if (forTs && isReadable(forTs)) {
    // An earlier entry may take some of the sources, such as the tests.
    const earlier = members.slice(0, members.indexOf(forTs)).filter(isReadable);
    const foreign = [
      forTs,
      ...others,
      ...earlier.filter((one) => /ts|\[[a-z]*t[a-z]*\]s|t\|j|j\|t/.test(keyOf(one)!)),
    ]
      .filter(isReadable)
      .find(({ value }) => stringOf(itemsOf(follow({ document, node: value })?.node)[0]) !== OURS);
    if (!foreign) return covered(`${OURS} in ${document.name}`);
    if (!/String|Array/.test(foreign.value.type) && mentions(top, /^lazyval\/jest$/)) {
      return uncertain();
    }
    return edit(() =>
      document.replace(foreign.value, entryFor(document, document.textOf(foreign.value))),
    );
  }

  const add = (transformer: string | undefined, kept = ""): Verdict => {
    const entry = `${document.styled(TYPESCRIPT)}: ${entryFor(document, transformer && document.styled(transformer))}`;
    return edit(() =>
      transform
        ? document.prepend(transform.node as ObjectExpression, entry)
        : document.addKeys(config.node, ["transform"], `{ ${entry}${document.styled(kept)} }`),
    );
  };
  if (forTs) {
    // What `ts-jest config:init` writes.
    const spread =
      forTs.type === "SpreadElement" ? follow({ document, node: forTs.argument }) : undefined;
    const isUsual = spread?.document.textOf(spread.node) === "createDefaultPreset().transform";
    return isUsual ? add('"ts-jest"') : uncertain();
  }
  if (preset !== null) {
    const [isKnown, isEsm] = TS_JEST_PRESET.exec(stringOf(follow(preset)?.node) ?? "") ?? [];
    const key = document.isJson ? '"useESM"' : "useESM";
    return isKnown ? add(isEsm ? `["ts-jest", { ${key}: true }]` : '"ts-jest"') : uncertain();
  }
  // An entry for only some of the sources would be hidden by ours.
  if (members.some((member) => isReadable(member) && keyOf(member)!.includes("ts"))) {
    return uncertain();
  }
  if (transform) return add(undefined);
  // A `transform` takes the place of Jest's default, which is babel-jest for all four endings.
  const hasBabel = top.draft.list(pathOf(top.name, ".."), /^\.?babel(?:rc|\.config)/).length > 0;
  return add(hasBabel ? '"babel-jest"' : undefined, String.raw`, "\\.jsx?$": "babel-jest"`);
}

function isReadable(member: Node | undefined): member is ObjectProperty {
  return member?.type === "ObjectProperty" && keyOf(member) !== undefined;
}

function matches(entry: ObjectProperty, path: string): boolean {
  try {
    return new RegExp(keyOf(entry)!).test(path);
  } catch {
    return false;
  }
}

function entryFor(document: Document, transformer: string | undefined): string {
  const key = document.isJson ? '"transformer"' : "transformer";
  const ours = document.styled(`"${OURS}"`);
  return transformer ? `[${ours}, { ${key}: ${transformer} }]` : ours;
}

function checkJest(command: Command): Verdict {
  const { pack, folder } = command;
  const args = command.arguments("-c --config");
  if (args.has("--clearCache --showConfig --version")) return IDLE;
  if (args.has("--transform --preset --projects --rootDir")) {
    return unknown("its arguments take the place of a config");
  }
  const named = args.valueOf("-c --config");
  if (named && !pack.draft.first(folder, [named])) return unknown(`there is no config ${named}`);
  const isOwn = named ?? pack.draft.first(folder, [...CONFIGS, "package.json"]);
  return checkAt(pack.draft, isOwn ? pathOf(folder, named ?? ".") : pack.folder);
}

export const JEST: Tool = {
  programs: "jest",
  check: checkJest,
  implied: (pack) =>
    pack.draft.first(pack.folder, CONFIGS) || pack.manifest?.at(["jest"]) || dependsOn(pack, "jest")
      ? ["jest"]
      : [],
};
