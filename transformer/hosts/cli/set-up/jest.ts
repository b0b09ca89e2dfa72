/** Checks that Jest's transformer for TypeScript is ours. */
import type { Node, ObjectProperty } from "@babel/types";
import { Document, itemsOf, keyOf, propertiesOf, stringOf } from "./document.js";
import type { Check, Draft } from "./draft.js";
import { Manifest } from "./manifest.js";
import { exportOf, objectsIn } from "./modules.js";

const OURS = "lazyval/jest";

function configsIn(document: Document): (Node | undefined)[] {
  const configs =
    document.name === "package.json"
      ? [document.at(["jest"])]
      : objectsIn(document, exportOf(document));
  return configs.flatMap((config) => {
    const projects = itemsOf(config && document.at(["projects"], config)).filter(
      ({ type }) => type === "ObjectExpression",
    );
    return projects.length ? projects : [config];
  });
}

/** Jest takes the first whose pattern matches. */
function entryIn(document: Document, config: Node | undefined): ObjectProperty | undefined {
  return propertiesOf(config && document.at(["transform"], config)).find((entry) =>
    new RegExp(keyOf(entry) ?? "^$").test("/src/file.ts"),
  );
}

function entryFor(document: Document, transformer: string | undefined): string {
  const key = document.isJson ? '"transformer"' : "transformer";
  return transformer
    ? `[${document.styled(`"${OURS}"`)}, { ${key}: ${transformer} }]`
    : document.styled(`"${OURS}"`);
}

function mend(draft: Draft, file: string): void {
  if (draft.read(file) === undefined) draft.write(file, "{}\n");
  const document = new Document(draft, file);
  // next/jest puts its own transformer before any that is given.
  if (document.strings.some((text) => text.startsWith("next/jest"))) return;
  const manifest = new Manifest(draft);
  const usual =
    ["ts-jest", "@swc/jest"].find((name) => manifest.rangeOf(name)) ??
    (draft.list(/^\.?babel(?:rc|\.config)/).length ? "babel-jest" : undefined);
  const isDone = configsIn(document).every((config) => {
    const entry = entryIn(document, config);
    if (entry) {
      if (stringOf(itemsOf(entry.value)[0]) !== OURS) {
        document.replace(entry.value, entryFor(document, document.textOf(entry.value)));
      }
      return true;
    }
    const added = `${document.styled(String.raw`"\\.[cm]?tsx?$"`)}: ${entryFor(document, usual && document.styled(`"${usual}"`))}`;
    const transform = config && document.at(["transform"], config);
    if (transform?.type === "ObjectExpression") return (document.prepend(transform, added), true);
    // Without a preset, a `transform` takes the place of Jest's own for JavaScript.
    const kept =
      usual === "babel-jest" ? document.styled(String.raw`, "\\.jsx?$": "babel-jest"`) : "";
    return !transform && document.set(config, ["transform"], `{ ${added}${kept} }`);
  });
  if (isDone) document.save();
}

export const checkJest: Check = (draft) => {
  const manifest = new Manifest(draft);
  const named = manifest
    .commands("jest")
    .flatMap(({ text }) => /\s(?:--config|-c)[ =](?:\.\/)?(\S+)/.exec(text)?.[1] ?? []);
  const found = [
    ...draft.list(/^jest\.config\.(?:[cm]?[jt]s|json)$/),
    ...(manifest.at(["jest"]) ? [manifest.name] : []),
  ];
  if (!found.length && !named.length && manifest.uses("jest")) found.push("jest.config.json");
  return [...new Set([...found, ...named.filter((file) => draft.read(file))])].flatMap((file) => {
    const document = draft.read(file) === undefined ? undefined : new Document(draft, file);
    const isOurs = (config: Node | undefined): boolean => {
      const entry = entryIn(document!, config);
      return entry ? stringOf(itemsOf(entry.value)[0]) === OURS : document!.strings.includes(OURS);
    };
    if (document && configsIn(document).every(isOurs)) return [];
    return [
      {
        file,
        cause: "Jest would run the sources with their tags ignored.",
        fix: String.raw`Put "\\.tsx?$": ["${OURS}", { transformer: <the one that you have> }] first under "transform".`,
        mend: () => mend(draft, file),
      },
    ];
  });
};
