/** Mocha, which is told of loaders on its command line and in its config. */
import MagicString from "magic-string";
import { isMap, isScalar, isSeq, parseDocument } from "yaml";
import type { Command } from "../command.js";
import { Document, itemsOf, keyOf, parsed, propertiesOf, stringOf } from "../document.js";
import { type Draft, upwardsFrom } from "../draft.js";
import { exportOf } from "../modules.js";
import { follow } from "../values.js";
import { covered, ignoring, unknown, type Verdict } from "../verdicts.js";
import {
  ESM_HOOKS,
  FOREIGN,
  hasOwnSettings,
  hasRegister,
  PRELOADS,
  preloadsOf,
  REGISTER,
  REPLACEABLE,
  withRegister,
} from "./node.js";
import { NAMES_SOURCES, type Tool, withEndings } from "./tool.js";

const CONFIGS = withEndings(".mocharc", "cjs js mjs yaml yml jsonc json");
/** A loader as the value of `node-option` names it. */
const NODE_OPTION = /^(?:require|import|(?:experimental-)?loader)[= ]/;

/** One string under a key of a config, with the places of both. */
interface Setting {
  readonly file: string;
  readonly key: string;
  readonly keyAt: number;
  readonly value: string;
  readonly valueAt: number;
  readonly valueEnd: number;
  readonly isInList: boolean;
}

function settingsIn(draft: Draft, file: string): Setting[] {
  if (/\.ya?ml$/.test(file)) {
    const { contents } = parsed(file, () => {
      const document = parseDocument(draft.read(file)!);
      if (document.errors[0]) throw document.errors[0];
      return document;
    });
    return (isMap(contents) ? contents.items : []).flatMap(({ key, value }) =>
      (isSeq(value) ? value.items : [value]).flatMap((item) =>
        isScalar(key) && isScalar(item)
          ? [
              {
                file,
                key: `${key.value}`,
                keyAt: key.range![0],
                value: `${item.value}`,
                valueAt: item.range![0],
                valueEnd: item.range![1],
                isInList: item !== value,
              },
            ]
          : [],
      ),
    );
  }
  const own = new Document(draft, file);
  const { document = own, node } = follow(exportOf(own)) ?? {};
  const config = file.endsWith("package.json") ? own.at(["mocha"]) : node;
  return propertiesOf(config).flatMap((property) =>
    itemsOf(property.value).map((item) => ({
      file: document.name,
      key: keyOf(property) ?? "",
      keyAt: property.key.start!,
      value: stringOf(item) ?? "",
      valueAt: item.start!,
      valueEnd: item.end!,
      isInList: item !== property.value,
    })),
  );
}

function loaderOf({ key, value }: Setting): string {
  if (/^(?:node-option|nodeOption|n)$/.test(key)) {
    return NODE_OPTION.test(value) ? value.replace(NODE_OPTION, "") : "";
  }
  return /^(?:require|r|import|(?:experimental-)?loader)$/.test(key) ? value : "";
}

/** Undefined if it cannot be done by changing one item. */
function mendFor(
  draft: Draft,
  setting: Setting,
  all: readonly Setting[],
): (() => void) | undefined {
  const { file, key, keyAt, value, valueAt, valueEnd, isInList } = setting;
  const text = draft.read(file)!;
  const edits = new MagicString(text);
  const written = text.slice(valueAt, valueEnd);
  const ours = written.replace(value, NODE_OPTION.test(value) ? `import=${REGISTER}` : REGISTER);
  if (key.endsWith("loader")) {
    // Node's `loader` wants a module of hooks, which ours is not.
    const keys = all.filter((other) => other.file === file).map((other) => other.key);
    const free = ["require", "import"].find((other) => !keys.includes(other));
    if (!free || keys.indexOf(key) !== keys.lastIndexOf(key)) return undefined;
    const at = text.indexOf(key, keyAt);
    edits.update(at, at + key.length, free).update(valueAt, valueEnd, ours);
  } else if (ESM_HOOKS.test(loaderOf(setting))) edits.update(valueAt, valueEnd, ours);
  else {
    const [bullet = ", "] = /\r?\n[ \t]*- +$/.exec(text.slice(0, valueAt)) ?? [];
    edits.update(valueAt, valueEnd, isInList ? written + bullet + ours : `[${written}, ${ours}]`);
  }
  return ours === written ? undefined : () => draft.write(file, edits.toString());
}

function checkMocha(command: Command): Verdict {
  const { pack, folder, words } = command;
  const { draft } = pack;
  const args = command.arguments(`${PRELOADS} --config --extension -n --node-option`);
  const named = args.valueOf("--config");
  const found = named
    ? draft.first(folder, [named])
    : upwardsFrom(folder).flatMap((one) => draft.first(one, CONFIGS) ?? [])[0];
  const files = [!args.has("--no-config") && found, pack.manifest && pack.file];
  // In the order in which they are loaded: by Node, and then by Mocha.
  const settings = files
    .flatMap((file) => (file ? settingsIn(draft, file) : []))
    .sort((a, b) => Number(isRequired(a)) - Number(isRequired(b)));
  const preloads = [
    ...settings.filter((setting) => !isRequired(setting)).map(loaderOf),
    ...preloadsOf(command, args),
    ...settings.filter(isRequired).map(loaderOf),
  ];
  if (hasRegister(preloads)) return covered(REGISTER);
  if (preloads.some((name) => FOREIGN.test(name)) || hasOwnSettings(command, args)) {
    return command.ignores(
      `Give it ${REGISTER} as its last loader, which compiles by the nearest tsconfig.json.`,
    );
  }
  const rival = settings.findLast((setting) => REPLACEABLE.test(loaderOf(setting)));
  const hasOwnRival = preloadsOf(command, args).some((name) => REPLACEABLE.test(name));
  if (rival && (isRequired(rival) || !hasOwnRival)) {
    return ignoring({
      file: rival.file,
      cause: `Mocha loads TypeScript with ${loaderOf(rival)}, which ignores tags.`,
      fix: `Name ${REGISTER} last under "require".`,
      mend: mendFor(draft, rival, settings),
    });
  }
  const texts = [...words, ...settings].map(({ value }) => value);
  if (!hasOwnRival && !texts.some((text) => NAMES_SOURCES.test(text) || /^tsx?\b/.test(text))) {
    return unknown("Mocha runs JavaScript, which may load sources");
  }
  // A module of the project's own may register a loader, with settings that ours would not follow.
  if (!hasOwnRival && preloads.some((name) => name && !NAMES_SOURCES.test(name))) {
    return command.ignores(`Give it ${REGISTER} as its last loader, with --require.`);
  }
  return command.ignores(withRegister(words, args, words[0]!, "--require"));
}

function isRequired({ key }: Setting): boolean {
  return key === "require" || key === "r";
}

export const MOCHA: Tool = {
  programs: "mocha _mocha",
  check: checkMocha,
  implied: ({ draft, folder, manifest }) =>
    (draft.first(folder, CONFIGS) ?? manifest?.at(["mocha"])) ? ["mocha"] : [],
};
