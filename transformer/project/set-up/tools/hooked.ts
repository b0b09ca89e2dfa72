/** unbuild and obuild, which hand their bundler's options to a hook. */
import type { Command } from "../command.js";
import { Document, keyOf } from "../document.js";
import { pathOf } from "../draft.js";
import { addImport, canImport, mentions } from "../modules.js";
import { missing } from "../plugins.js";
import { configsOf, follow, lookUp } from "../values.js";
import { covered, unknown, type Verdict, worstOf } from "../verdicts.js";
import { type Tool, withEndings } from "./tool.js";

const BUILDERS = [
  {
    tool: "unbuild",
    specifier: "lazyval/rollup",
    hook: "rollup:options",
    code: '"rollup:options"(_, options) { options.plugins.unshift(lazyval()); }',
  },
  {
    tool: "obuild",
    specifier: "lazyval/rolldown",
    hook: "rolldownConfig",
    code: "rolldownConfig(config) { config.plugins = [lazyval(), config.plugins]; }",
  },
];

/** How an entry asks for a file for each source, which neither tool makes with its bundler. */
const UNBUNDLED = /^(?:mkdist|transform)$|^(?:\.\/)?src\/(?:[^:]*\/)?(?::|$)/;

function check(command: Command, { tool, specifier, hook, code }: (typeof BUILDERS)[0]): Verdict {
  const { draft, manifest } = command.pack;
  if (command.arguments().has("--stub")) {
    return unknown(`a stub of ${tool} runs the sources with their tags ignored`);
  }
  if (command.arguments().has("--config --dir")) return unknown(`${tool} is given another config`);
  const plugin = { tool, specifier, path: ["hooks"], item: code };
  const file = draft.first(command.folder, withEndings("build.config"));
  if (!file) {
    const created = pathOf(command.folder, "build.config.mjs");
    return missing(created, plugin, () => draft.write(created, "export default {};\n"));
  }
  const document = new Document(draft, file);
  const exported = manifest?.at(["exports"]);
  // unbuild makes an entry of each exported folder but the package's own.
  const exportsFolder =
    !!exported && /\*|\/"/.test(manifest!.textOf(exported).replace(/"\.\/\*?"/g, ""));
  const isUnbundled =
    mentions(document, UNBUNDLED) ||
    command.words.some(({ value }) => UNBUNDLED.test(value)) ||
    (!document.text.includes("entries") && exportsFolder);
  const verdicts = configsOf(document).map(([config]): Verdict => {
    const given = lookUp(config, "hooks");
    const hooks = given ? follow(given) : undefined;
    const members = hooks?.node.type === "ObjectExpression" ? hooks.node.properties : undefined;
    const own = members?.find(
      (member) => member.type === "SpreadElement" || keyOf(member) === hook,
    );
    const home = (hooks ?? config)?.document ?? document;
    if (own && home.textOf(own).includes("lazyval(") && home.strings.includes(specifier)) {
      return covered(`${specifier} in ${home.name}`);
    }
    const isEditable = (given === null || members) && !own && canImport(home, "lazyval", specifier);
    if (!isEditable && mentions(document, /^lazyval\//)) {
      return unknown(`it takes running ${file} to tell whether that has the plugin`);
    }
    const mend = (): void => {
      if (hooks?.node.type === "ObjectExpression") home.prepend(hooks.node, home.styled(code));
      else home.addKeys(config!.node, ["hooks"], `{ ${home.styled(code)} }`);
      addImport(home, "lazyval", specifier);
      home.save();
    };
    return missing(file, plugin, isEditable ? mend : undefined);
  });
  return worstOf([
    ...verdicts,
    ...(isUnbundled
      ? [unknown(`${tool} ignores the tags of an entry that it does not bundle`)]
      : []),
  ]);
}

export const HOOKED = BUILDERS.map((builder): Tool => ({
  programs: builder.tool,
  check: (command) => check(command, builder),
}));
