/** Whether a config has our plugin in its list, and the edit that puts it there. */
import type { Document } from "./document.js";
import { addImport, canImport, exportOf, mentions } from "./modules.js";
import { type Config, follow, isCallOf, itemsIn, lookUp, type Value } from "./values.js";
import { covered, type Finding, ignoring, unknown, type Verdict } from "./verdicts.js";

export interface Plugin {
  /** The tool that takes it. */
  readonly tool: string;
  readonly specifier: string;
  /** The keys that lead to the list. Empty if it wraps the whole config. */
  readonly path: readonly string[];
  /** For a tool that takes no list there, the member of an object. */
  readonly item?: string;
  /** What wraps the whole config, if not the plugin's own function. */
  readonly wrapper?: string;
}

export const OURS = /^lazyval\/(?!runtime)/;

export function missing(file: string, plugin: Plugin, mend?: Finding["mend"]): Verdict {
  const { tool, specifier, path, item, wrapper = "lazyval" } = plugin;
  const value = item ? `{ ${item} }` : "[lazyval(), /* the others */]";
  const use = path.length
    ? path.reduceRight(
        (inner, key, at) => (at ? `{ ${key}: ${inner} }` : `${key}: ${inner},`),
        value,
      )
    : `export default ${wrapper}(config);`;
  return ignoring({
    file,
    cause: `${tool} would compile the sources with their tags ignored.`,
    fix: `Add these lines${path.length ? ", the second to each config" : ""}:\nimport lazyval from "${specifier}";\n${use}`,
    mend,
  });
}

/** For a config whose export has to be handed to `wrapper`. */
export function unwrapped(config: Document, plugin: Plugin, wrapper: string): Verdict {
  const { node } = exportOf(config) ?? {};
  const mend = (): void => {
    config.replace(node!, `${wrapper}(${config.textOf(node!)})`);
    addImport(config, "lazyval", plugin.specifier);
    config.save();
  };
  // A declaration's name may be in use elsewhere.
  const isEditable =
    node &&
    !(node.type.endsWith("Declaration") && "id" in node && node.id) &&
    canImport(config, "lazyval", plugin.specifier);
  return missing(config.name, { ...plugin, path: [], wrapper }, isEditable ? mend : undefined);
}

export function checkPlugin(
  document: Document,
  configs: readonly Config[],
  plugin: Plugin,
): Verdict {
  const { specifier, path } = plugin;
  // The plugins for webpack and Rspack are one and the same.
  const wanted = new RegExp(`^${specifier.replace(/webpack|rspack/, "(?:webpack|rspack)")}$`);
  const hasIt = (part: Value | undefined): boolean =>
    itemsIn(path.reduce<Value | undefined>((at, key) => lookUp(at, key) ?? undefined, part)).some(
      (item) => isCallOf(follow(item), wanted),
    );
  const lacking = configs.filter((config) => !config.some(hasIt));
  if (configs.length && !lacking.length) return covered(`${specifier} in ${document.name}`);
  // A part that cannot be told may bring the plugin, and so may a condition in the list.
  const slots = lacking.map((config) => config.map((part) => slotIn(part, path)));
  const isPlain = slots.flat().every((slot) => slot && !slot.hasComputedItems);
  const isUsed = /\blazyval\s*\(/.test(document.text) || !document.strings.includes(specifier);
  if (!configs.length || (!isPlain && isUsed && mentions(document, OURS))) {
    return unknown(`it takes running ${document.name} to tell whether that has the plugin`);
  }
  const chosen = slots.map((parts) =>
    parts.find((slot) => slot && canImport(slot.document, "lazyval", specifier)),
  );
  if (chosen.includes(undefined)) return missing(document.name, plugin);
  // One at a time, since configs may share a list. The project is examined again after each edit.
  const { document: home, node, rest } = chosen[0]!;
  return missing(document.name, plugin, () => {
    if (!home.addTo(node, rest, "lazyval()")) return;
    addImport(home, "lazyval", specifier);
    home.save();
  });
}

/** A literal list, or the object in which the keys `rest` are still to be made. */
interface Slot extends Value {
  readonly rest: readonly string[];
  readonly hasComputedItems: boolean;
}

function slotIn(given: Value | undefined, path: readonly string[]): Slot | undefined {
  const value = follow(given);
  if (!value) return undefined;
  const [key, ...rest] = path;
  if (key === undefined) {
    if (value.node.type !== "ArrayExpression") return undefined;
    const hasComputedItems = value.node.elements.some(
      (item) => item?.type !== "NewExpression" && !isFromPackage(value, item),
    );
    return { ...value, rest: [], hasComputedItems };
  }
  const inner = lookUp(value, key);
  return inner === null ? { ...value, rest: path, hasComputedItems: false } : slotIn(inner, rest);
}

function isFromPackage({ document }: Value, item: Value["node"] | null): boolean {
  return !!item && isCallOf({ document, node: item }, /^[^.]/);
}
