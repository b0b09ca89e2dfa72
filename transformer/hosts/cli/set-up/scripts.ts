/** Checks the commands in package.json that run or compile sources themselves. */
import { isOn, leafConfigs } from "./compiler.js";
import type { Check, Finding } from "./draft.js";
import { type Command, Manifest } from "./manifest.js";

const REGISTER = "lazyval/register";
/** The other loaders of TypeScript for Node. */
const LOADER = String.raw`(?:tsx(?:/[ce][js][sm])?|ts-node/(?:register|esm)[\w/-]*|@swc-node/register[\w/-]*|@babel/register|esbuild-register|jiti/register)`;
const PRELOADS = new RegExp(String.raw`(?:-r|--require|--import|--loader)[ =]${LOADER}(?!\S)`, "g");
const NAMES_SOURCES = /\.[cm]?tsx?\b/;
const COMPILE_FIRST = "Compile with lazyval first, and give it the output.";

interface Runner {
  /** A pattern for the name of the program. */
  readonly program: string;
  readonly applies?: (command: string) => boolean;
  /** The command that is right, or advice. */
  readonly fix: ((command: string) => string) | string;
}

const RUNNERS: readonly Runner[] = [
  { program: "tsx", fix: (text) => text.replace(/^tsx(?: watch)?/, `$& --import ${REGISTER}`) },
  {
    program: "ts-node",
    applies: (text) => !text.includes("--esm"),
    fix: (text) => text.replace(/^\S+/, `$& -r ${REGISTER}`),
  },
  {
    program: "node",
    applies: (text) =>
      !/\b(?:jest|vitest|mocha)\b/.test(text) &&
      (NAMES_SOURCES.test(text) || text.search(PRELOADS) >= 0 || text.endsWith("--test")),
    fix: (text) =>
      text
        .replace(PRELOADS, "")
        .replace(/^node\s*/, `node --import ${REGISTER} `)
        .replace(/ {2,}/g, " ")
        .trimEnd(),
  },
  {
    program: String.raw`ts-node(?=.*--esm)|ts-node-\w+|tsnd|esno|jiti|swc-node`,
    fix: `Use: node --import ${REGISTER}`,
  },
  {
    program: "nodemon",
    applies: (text) => NAMES_SOURCES.test(text) && !/\s(?:--exec|-x)\b/.test(text),
    fix: `Use: node --watch --import ${REGISTER}`,
  },
  {
    program: "esbuild",
    fix: "Its command line takes no plugins. Call its build() from a script, with lazyval/esbuild.",
  },
  {
    program: "bun build",
    fix: "Its command line takes no plugins. Call Bun.build() from a script, with lazyval/bun.",
  },
  {
    program: "swc|babel|sucrase|unbuild|pkgroll|microbundle",
    fix: "Build with lazyval, or with a bundler that has its plugin.",
  },
  { program: "deno", applies: (text) => !/^deno (?:fmt|lint)/.test(text), fix: COMPILE_FIRST },
  {
    program: "parcel|ava|playwright test|wrangler|react-scripts|expo|react-native|ncc",
    fix: COMPILE_FIRST,
  },
];

function findingFor({ script, text, replace }: Command, fix: Runner["fix"]): Finding {
  const cause = `The script "${script}" runs ${/^\S+/.exec(text)![0]}, which ignores tags.`;
  if (typeof fix === "string") return { file: "package.json", cause, fix };
  return { file: "package.json", cause, fix: `Use: ${fix(text)}`, mend: () => replace(fix(text)) };
}

export const checkRunners: Check = (draft) => {
  const manifest = new Manifest(draft);
  return RUNNERS.flatMap(({ program, applies = () => true, fix }) =>
    manifest
      .commands(program)
      .filter(({ text }) => !text.includes("lazyval/") && applies(text))
      .map((command) => findingFor(command, fix)),
  );
};

export const checkTsc: Check = (draft) => {
  const manifest = new Manifest(draft);
  const commands = manifest.patchesTypeScript ? [] : manifest.commands("tsc|tsgo");
  return commands.map((command) => {
    const finding = findingFor(command, (text) => text.replace(/^\w+/, "lazyval"));
    const named = /\s(?:-p|--project)\s+(\S+\.json)/.exec(command.text)?.[1];
    const configs = named && draft.read(named) ? [named] : leafConfigs(draft);
    const onlyChecks =
      /--noEmit\b(?! false)/.test(command.text) ||
      (configs.length > 0 && configs.every((name) => isOn(draft, name, "noEmit")));
    if (!onlyChecks) return finding;
    return {
      ...finding,
      cause: `The script "${command.script}" checks types with tsc, which does not check tags.`,
      isAdvice: true,
    };
  });
};

export const checkMocha: Check = (draft) => {
  const manifest = new Manifest(draft);
  const named = new RegExp(String.raw`(?<![\w./*-])${LOADER}(?=["'\s]|$)(?<!extension.*)`, "g");
  const files = draft.list(/^\.mocharc\./);
  const rivals = files.filter((file) => draft.read(file)!.search(named) >= 0);
  const settings = [
    ...files.map((file) => draft.read(file)!),
    ...(manifest.at(["mocha"]) ? [manifest.textOf(manifest.at(["mocha"])!)] : []),
  ];
  if (rivals.length) {
    return rivals.map((file) => ({
      file,
      cause: "Mocha loads TypeScript with a loader that ignores tags.",
      fix: `Name ${REGISTER} in its place.`,
      mend: () => draft.write(file, draft.read(file)!.replace(named, REGISTER)),
    }));
  }
  if (settings.some((text) => text.includes(REGISTER))) return [];
  return manifest
    .commands("mocha")
    .filter(({ text }) => !text.includes(REGISTER))
    .map((command) =>
      findingFor(command, (text) =>
        text
          .replace(PRELOADS, "")
          .replace(/^mocha\s*/, `mocha --require ${REGISTER} `)
          .trimEnd(),
      ),
    );
};
