/** Checks the configs that take a plugin of ours. */
import type { Node } from "@babel/types";
import { isOn, leafConfigs } from "./compiler.js";
import { Document } from "./document.js";
import type { Check, Draft, Finding } from "./draft.js";
import { Manifest } from "./manifest.js";
import { addImport, exportOf, objectsIn, uses } from "./modules.js";

interface Bundler {
  /** Also the start of its configs' names. */
  readonly name: string;
  readonly plugin: string;
  /** Where the plugin goes. Empty if it wraps the whole config. */
  readonly path: readonly string[];
  /** Whether the tool runs without a config file, so that `init` can create one. */
  readonly runsBare?: (manifest: Manifest, draft: Draft) => boolean;
}

const isRun = (program: string) => (manifest: Manifest) => manifest.commands(program).length > 0;

const BUNDLERS: readonly Bundler[] = [
  { name: "vite", plugin: "vite", path: ["plugins"], runsBare: isRun("vite|vite-node") },
  {
    name: "vitest",
    plugin: "vite",
    path: ["plugins"],
    runsBare: (manifest, draft) =>
      manifest.uses("vitest") &&
      !isRun("vite|vite-node")(manifest) &&
      !draft.list(/^vite\.config\.|^angular\.json$/).length,
  },
  { name: "astro", plugin: "vite", path: ["vite", "plugins"] },
  { name: "nuxt", plugin: "vite", path: ["vite", "plugins"] },
  { name: "rollup", plugin: "rollup", path: ["plugins"] },
  { name: "rolldown", plugin: "rolldown", path: ["plugins"], runsBare: isRun("rolldown") },
  { name: "tsdown", plugin: "rolldown", path: ["plugins"], runsBare: isRun("tsdown") },
  { name: "tsup", plugin: "esbuild", path: ["esbuildPlugins"], runsBare: isRun("tsup|tsup-node") },
  { name: "webpack", plugin: "webpack", path: ["plugins"] },
  { name: "rspack", plugin: "rspack", path: ["plugins"] },
  { name: "rsbuild", plugin: "rspack", path: ["tools", "rspack", "plugins"] },
  { name: "next", plugin: "next", path: [], runsBare: (manifest) => manifest.uses("next") },
];

function findingFor(file: string, { name, plugin, path }: Bundler, mend: Finding["mend"]): Finding {
  const how = path.length
    ? `put lazyval() first in ${path.join(".")}`
    : "wrap the config in lazyval()";
  return {
    file,
    cause: `${name} would compile the sources with their tags ignored.`,
    fix: `Import lazyval from "lazyval/${plugin}", and ${how}.`,
    mend,
  };
}

/** Edits all of the objects or none. */
function addPlugin(
  document: Document,
  { plugin, path }: Bundler,
  objects: readonly (Node | undefined)[],
): void {
  if (
    !objects.length ||
    ![...new Set(objects)].every((object) => document.addTo(object, path, "lazyval()"))
  ) {
    return;
  }
  addImport(document, "lazyval", `lazyval/${plugin}`);
  document.save();
}

function mendConfig(document: Document, bundler: Bundler): void {
  const exported = exportOf(document);
  if (bundler.path.length) return addPlugin(document, bundler, objectsIn(document, exported));
  if (!exported) return;
  document.replace(exported, `lazyval(${document.textOf(exported)})`);
  addImport(document, "lazyval", `lazyval/${bundler.plugin}`);
  document.save();
}

export const checkBundlers: Check = (draft) => {
  const manifest = new Manifest(draft);
  return BUNDLERS.flatMap((bundler): Finding[] => {
    const { name, plugin, path, runsBare } = bundler;
    const files = draft.list(
      new RegExp(String.raw`^${name}(?:\.[\w.-]+)?\.config(?:\.[\w-]+)?\.[cm]?[jt]s$`),
    );
    if (!files.length && runsBare?.(manifest, draft)) {
      if (manifest.at([name])) return [findingFor(manifest.name, bundler, undefined)];
      const file = `${name}.config.mjs`;
      const config = path.length ? `{ ${path[0]}: [lazyval()] }` : "lazyval({})";
      return [
        findingFor(file, bundler, () =>
          draft.write(
            file,
            `import lazyval from "lazyval/${plugin}";\n\nexport default ${config};\n`,
          ),
        ),
      ];
    }
    return files.flatMap((file) => {
      const document = new Document(draft, file);
      const isPatched =
        document.strings.includes("ts-patch/compiler") &&
        !/transpileOnly: true/.test(document.text);
      // A config that extends another is covered if that one is.
      const extendsAnother = document.strings.some((text) =>
        files
          .concat("vite.config")
          .some(
            (other) =>
              other !== file &&
              text.startsWith(`./${other.replace(/\.[cm]?[jt]s$/, "")}`) &&
              /\.config(\.[cm]?[jt]s)?$/.test(text),
          ),
      );
      if (isPatched || extendsAnother || uses(document, /^lazyval\/(?!runtime)/)) return [];
      return [findingFor(file, bundler, () => mendConfig(document, bundler))];
    });
  });
};

/** Scripts of the project's own that call a bundler. */
export const checkBuildScripts: Check = (draft) => {
  const files = [".", "scripts"].flatMap((folder) => draft.list(/\.[cm]?[jt]s$/, folder));
  return files
    .filter((file) => /["']esbuild["']|\bBun\.build\b/.test(draft.read(file)!))
    .flatMap((file) => {
      const document = new Document(draft, file);
      const plugin = document.strings.includes("esbuild") ? "esbuild" : "bun";
      const options = document.nodes.flatMap((node) =>
        node.type === "CallExpression" &&
        /^(?:(?:esbuild|Bun|require\(.*\))\.)?(?:build|buildSync|context)$/.test(
          document.textOf(node.callee),
        ) &&
        node.arguments[0]
          ? objectsIn(document, node.arguments[0])
          : [],
      );
      if (!options.length || uses(document, /^lazyval\//)) return [];
      const bundler = { name: plugin, plugin, path: ["plugins"] };
      return [
        findingFor(
          file,
          bundler,
          document.text.includes("buildSync")
            ? undefined
            : () => addPlugin(document, bundler, options),
        ),
      ];
    });
};

export const checkTsupDeclarations: Check = (draft) => {
  const [config] = leafConfigs(draft);
  const texts = [
    ...draft.list(/^tsup\.config\./).map((file) => draft.read(file)!),
    ...new Manifest(draft).commands("tsup").map(({ text }) => text),
  ];
  if (
    !config ||
    !texts.some((text) => /\bdts\b(?!: false)/.test(text)) ||
    !isOn(draft, config, "removeComments")
  ) {
    return [];
  }
  return [
    {
      file: config,
      cause: "Under removeComments, tsup's declarations lose their tags.",
      fix: "Turn that off, or write declarations with: lazyval --emitDeclarationOnly",
    },
  ];
};
