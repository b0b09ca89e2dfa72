/** Rollup has no TypeScript step of its own, and the usual plugin for one loads files past every transform. */
import { withoutTypeCheck } from "../../core/emit/maps.js";
import { Bundle, moduleOf } from "../../project/bundles/bundle.js";
import {
  checkOptions,
  type PluginOptions,
  type RollupPlugin,
} from "../../project/bundles/plugin-options.js";
import { toJavaScript } from "../../project/sessions/to-javascript.js";
import { adderOf } from "./add-to.js";
import {
  Builder,
  type Context,
  type Parsed,
  refusing,
  SCRIPT,
  type Transformed,
} from "./rollup-like.js";

/** Plugins that compile the code that they are handed, by settings of their own. */
const TAKES_TYPESCRIPT = ["esbuild", "swc", "oxc", "sucrase", "rpt2"];

function lazyval(options?: PluginOptions): RollupPlugin {
  const { tsconfig } = checkOptions(options);
  let builder: Builder;
  let others: string[] = [];
  const plugin = {
    name: "lazyval",
    buildStart({ plugins }: { plugins: readonly RollupPlugin[] }): void {
      others = plugins.map(({ name }) => name);
      // @rollup/plugin-typescript emits for the tsconfig's target, and so must we.
      const host = {
        name: "Rollup",
        loadsBy: () => undefined,
        keepsTarget: others.includes("typescript"),
      };
      (builder ??= new Builder(new Bundle(tsconfig, host))).start();
    },
    load: {
      order: "pre",
      handler(this: Context, id: string): Transformed {
        const module = SCRIPT.test(id) ? moduleOf(id) : undefined;
        const session = module && !module.query && builder.bundle.sessionOf(module);
        // rollup-plugin-dts makes declarations of the sources, which needs them as they are.
        if (!session || others.includes("dts")) return undefined;
        const { fileName } = module;
        builder.watch(this, session, [fileName]);
        const lowered = session.lower(fileName, (text) => this.warn(text));
        if (!lowered) return undefined;
        if (others.includes("typescript")) return toJavaScript(session, fileName, lowered);
        if (!others.some((name) => TAKES_TYPESCRIPT.includes(name))) {
          return toJavaScript(session, fileName, lowered, "esm");
        }
        const map = lowered.map();
        return others.includes("rpt2")
          ? withoutTypeCheck(lowered.code, map)
          : { code: lowered.code, map };
      },
    },
    moduleParsed(this: Context, info: Parsed): Promise<void> | undefined {
      return others.includes("dts") ? undefined : refusing(builder).call(this, info);
    },
  };
  return plugin;
}
// Node finds the names of CommonJS exports by this form alone.
lazyval.addTo = exports.addTo = adderOf(lazyval);
lazyval.default = lazyval;

export = lazyval;
