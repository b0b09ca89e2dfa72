/** Looks at the modules of a compilation of webpack's or Rspack's that our loader does not get. */
import { UserError } from "../../core/diagnostics/problems.js";
import { type Bundle, moduleOf } from "../../project/bundles/bundle.js";

export interface Hook<Argument> {
  tap(name: string, callback: (argument: Argument) => void): void;
}

export interface BuiltModule {
  readonly type: string;
  readonly resource?: string;
  /** What the import of an external module says. */
  readonly userRequest?: string;
  identifier(): string;
  originalSource(): { source(): string | Buffer } | null;
}

const CHECKED_BY: unique symbol = Symbol("lazyval.checkedBy");

export interface Compilation {
  [CHECKED_BY]?: "plugin" | "loader";
  readonly errors: Error[];
  readonly hooks: { readonly finishModules: Hook<Iterable<BuiltModule>> };
}

export const hasPlugin = (compilation: Compilation): boolean =>
  compilation[CHECKED_BY] === "plugin";

/** Fails the compilation, once its modules are built, if one that we do not compile reads a tagged constant. */
export function checkModules(
  compilation: Compilation,
  bundle: Bundle,
  by: "plugin" | "loader",
): void {
  if (compilation[CHECKED_BY]) return;
  compilation[CHECKED_BY] = by;
  compilation.hooks.finishModules.tap("lazyval", (modules) => {
    try {
      bundle.refresh();
      for (const module of modules) {
        const { type, resource } = module;
        if (
          !resource ||
          !type.startsWith("javascript") ||
          /\.[cm]?tsx?$|node_modules/.test(resource)
        ) {
          continue;
        }
        bundle
          .foreign(moduleOf(resource), String(module.originalSource()?.source() ?? ""))
          ?.refuseReads();
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      compilation.errors.push(error);
    }
  });
}
