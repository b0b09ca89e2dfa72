/** Mocha, which is told of loaders on its command line and in its config. */
import MagicString from "magic-string";
import { isMap, isScalar, isSeq, parseDocument } from "yaml";
import type { Command } from "../commands.js";
import { Document, itemsOf, keyOf, parsed, propertiesOf, stringOf } from "../document.js";
import { type Draft, upwardsFrom } from "../draft.js";
import { exportOf } from "../modules.js";
import { follow } from "../values.js";
import { covered, ignoring, unknown, type Verdict } from "../verdicts.js";
import {
  FOREIGN,
  hasOwnSettings,
  hasRegister,
  PRELOADS,
  preloadsOf,
  REGISTER,
  REPLACEABLE,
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
    })),
  );
}

function loaderOf({ key, value }: Setting): string {
  if (/^(?:node-option|nodeOption|n)$/.test(key)) {
    return NODE_OPTION.test(value) ? value.replace(NODE_OPTION, "") : "";
  }
  return /^(?:require|r|import|(?:experimental-)?loader)$/.test(key) ? value : "";
}

/** Node's `loader` wants a module of hooks, which ours is not. Undefined if there is no other key to give it. */
function mendFor(
  draft: Draft,
  setting: Setting,
  all: readonly Setting[],
): (() => void) | undefined {
  const { file, key, keyAt, value, valueAt } = setting;
  const keys = all.filter((other) => other.file === file).map((other) => other.key);
  const isAlone = keys.filter((other) => other === key).length === 1;
  const free = isAlone ? ["require", "import"].find((other) => !keys.includes(other)) : undefined;
  const newKey = key.endsWith("loader") ? free : key;
  if (!newKey) return undefined;
  return () => {
    const text = draft.read(file)!;
    const edits = new MagicString(text);
    const replace = (from: number, old: string, changed: string): void => {
      const at = text.indexOf(old, from);
      if (at >= 0 && at <= from + 1) edits.update(at, at + old.length, changed);
    };
    replace(keyAt, key, newKey);
    replace(valueAt, value, NODE_OPTION.test(value) ? `import=${REGISTER}` : REGISTER);
    draft.write(file, edits.toString());
  };
}

function checkMocha(command: Command): Verdict {
  const { pack, folder, words } = command;
  const { draft } = pack;
  const args = command.arguments(`${PRELOADS} --config --extension -n --node-option`);
  const named = args.valueOf("--config");
  const found = named
    ? draft.first(folder, [named])
    : upwardsFrom(folder).flatMap((one) => draft.first(one, CONFIGS) ?? [])[0];
  const files = [pack.manifest && pack.file, !args.has("--no-config") && found];
  const settings = files.flatMap((file) => (file ? settingsIn(draft, file) : []));
  const preloads = [...settings.map(loaderOf), ...preloadsOf(command, args)];
  const rivals = preloads.filter((name) => REPLACEABLE.test(name) || FOREIGN.test(name));
  if (hasRegister(preloads) && !rivals.length) return covered(REGISTER);
  if (rivals.some((name) => FOREIGN.test(name)) || hasOwnSettings(command, args)) {
    return command.ignores(
      `Give it ${REGISTER} as its loader, which compiles by the nearest tsconfig.json.`,
    );
  }
  const rival = settings.find((setting) => REPLACEABLE.test(loaderOf(setting)));
  if (rival) {
    return ignoring({
      file: rival.file,
      cause: `Mocha loads TypeScript with ${loaderOf(rival)}, which ignores tags.`,
      fix: `Take that out, and name ${REGISTER} under "require".`,
      mend: mendFor(draft, rival, settings),
    });
  }
  const dropped = args.all(PRELOADS).filter(({ value = "" }) => REPLACEABLE.test(value));
  if (hasRegister(preloads) && !dropped.length) return covered(REGISTER);
  const texts = [...words, ...settings].map(({ value }) => value);
  if (!rivals.length && !texts.some((text) => NAMES_SOURCES.test(text) || /^tsx?\b/.test(text))) {
    return unknown("Mocha runs JavaScript, which may load sources");
  }
  // A module of the project's own may register a loader, with settings that ours would not follow.
  if (!rivals.length && preloads.some((name) => name && !NAMES_SOURCES.test(name))) {
    return command.ignores(`Give it ${REGISTER} as its last loader, with --require.`);
  }
  const rest = words.slice(1).filter((word) => !dropped.some((flag) => flag.words.includes(word)));
  return command.ignores([
    words[0]!,
    ...(preloads.includes(REGISTER) ? [] : [`--require ${REGISTER}`]),
    ...rest,
  ]);
}

export const MOCHA: Tool = {
  programs: "mocha _mocha",
  check: checkMocha,
  implied: ({ draft, folder, manifest }) =>
    (draft.first(folder, CONFIGS) ?? manifest?.at(["mocha"])) ? ["mocha"] : [],
};
