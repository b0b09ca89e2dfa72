/** Instruments Rolldown's modules for `lazyval startup`. */
import { slashes } from "../../core/files.js";
import { specifiersIn } from "../../core/typescript/specifiers.js";
import type { BundledImport, ProfiledBuild } from "../../project/profiling/profiled-build.js";
import { type OutputContext, type OutputOptions, rootOf } from "./rolldown-types.js";
import { type Context, type Parsed, type RolldownPlugin, SCRIPT } from "./rollup-like.js";

export function profiled(plugin: RolldownPlugin, profile: ProfiledBuild): RolldownPlugin {
  const { transform } = plugin;
  return {
    ...plugin,
    transform: {
      ...transform,
      handler(code, id) {
        const lowered = transform.handler.call(this, code, id)?.code ?? code;
        return SCRIPT.test(id) ? { code: profile.instrument(id, lowered), map: null } : undefined;
      },
    },
    writeBundle: (options: OutputOptions) =>
      profile.record({ folders: [slashes(rootOf(options))] }),
    async buildEnd(this: Context & OutputContext): Promise<void> {
      const modules = [...this.getModuleIds()].flatMap((id) => {
        const info = this.getModuleInfo(id);
        // An external has no code.
        if (typeof info?.code !== "string") return [];
        const { code, isEntry, importedIds, dynamicallyImportedIds } = info;
        return { id, code, isEntry, importedIds, dynamicallyImportedIds };
      });
      const bundled = new Set(modules.map(({ id }) => id));
      const importsOf = async (module: Parsed): Promise<BundledImport[]> => {
        const from = slashes(module.id);
        // Rolldown keeps no specifiers, so those of the project's modules are resolved again.
        const specifiers = new Map<string | undefined, string>();
        for (const { text } of specifiersIn(profile.texts[from] ?? "")) {
          specifiers.set((await this.resolve(text, module.id))?.id, text);
        }
        return [...module.importedIds, ...module.dynamicallyImportedIds].map((to, index) => ({
          from,
          to: slashes(to),
          specifier: specifiers.get(to) ?? to,
          isStatic: index < module.importedIds.length,
          isExternal: !bundled.has(to),
        }));
      };
      profile.record({
        entries: modules.flatMap(({ id, isEntry }) => (isEntry ? slashes(id) : [])),
        imports: (await Promise.all(modules.map(importsOf))).flat(),
      });
    },
  };
}
