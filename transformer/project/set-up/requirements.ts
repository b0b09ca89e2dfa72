/** What a package needs whichever tools it runs, and what else it could use. */
import { resolve } from "node:path";
import { UserError } from "../../core/diagnostics/problems.js";
import { PRESETS } from "../../core/features/loggers/presets.js";
import { findTypeScript, loadNative } from "../compilers/installation.js";
import { Document } from "./document.js";
import { upwardsFrom } from "./draft.js";
import { Package } from "./packages.js";
import { COMPILE_FIRST } from "./tools/tool.js";
import { Tsconfig } from "./tsconfig.js";
import type { Finding } from "./verdicts.js";

/** What keeps lazyval from running at all. `programs` are those that build or test the package. */
export function checkInstallation(pack: Package, programs: ReadonlySet<string>): Finding[] {
  const { draft, file, folder } = pack;
  const above = upwardsFrom(folder).map((one) => new Package(draft, one));
  const findings: Finding[] = [];
  // Yarn 2 and later give a package only what it lists itself.
  const isStrict = above.some((one) => draft.first(one.folder, [".yarnrc.yml"]));
  if (!(isStrict ? [pack] : above).some((one) => one.rangeOf("lazyval"))) {
    findings.push({
      file,
      cause: "It does not list lazyval, whose runtime compiled code imports.",
      fix: `Run: ${pack.add("lazyval", false)}, with the tarball or git URL in place of the name.`,
      isAdvice: !isStrict,
    });
  }
  return [...findings, ...checkCompiler(pack, programs)];
}

function checkCompiler(pack: Package, programs: ReadonlySet<string>): Finding[] {
  const { draft, file } = pack;
  const range = pack.rangeOf("typescript") ?? "";
  const needsTs6 = [
    ...["nest", "ng", "tspc", "ts-patch"].filter((name) => programs.has(name)),
    ...["@nestjs/cli", "ts-patch"].filter((name) => pack.rangeOf(name)),
  ][0];
  const isOn7 = [range, pack.versionOf("typescript") ?? ""].some((one) => /^\D*7/.test(one));
  const install = `Run: ${pack.add(isOn7 && !needsTs6 ? "typescript@^7.1" : "typescript@6")}`;
  if (/^[~=]?7\.0\b/.test(range)) {
    const mend = (): void => {
      const manifest = new Document(draft, file);
      const listed =
        manifest.at(["dependencies", "typescript"]) ??
        manifest.at(["devDependencies", "typescript"]);
      manifest.replace(listed!, '"^7.1.0"');
      manifest.save();
    };
    const cause = `TypeScript ${range} lacks the API that lazyval needs.`;
    return [{ file, cause, fix: install, mend: needsTs6 ? undefined : mend }];
  }
  try {
    const installation = findTypeScript(resolve(pack.folder));
    if (!installation.isNative) return [];
    if (needsTs6) {
      return [
        {
          file,
          cause: `With ${needsTs6}, lazyval cannot use the API of TypeScript 7.`,
          fix: install,
        },
      ];
    }
    loadNative(installation);
    return [];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const cause = error.reason.text.replace(/^lazyval: | Install typescript@.*/gs, "");
    // Once the range allows 7.1, the edits are right for what the next install brings.
    return [
      /^\^7\.[1-9]/.test(range)
        ? { file, cause, fix: `Run: ${pack.manager} install`, isPending: true }
        : { file, cause, fix: install },
    ];
  }
}

export function checkTsconfigs(pack: Package): Finding[] {
  const configs = Tsconfig.at(pack.draft, pack.folder)?.projects() ?? [];
  const entries = configs.map(({ entry }) => entry ?? "");
  const loggers = Object.entries(PRESETS).filter(
    ([, { from }]) => from !== "node" && pack.rangeOf(from),
  );
  const findings = configs.flatMap((config) => config.checkEntry(false));
  if (configs.length && loggers.length && !entries.some((entry) => entry.includes('"loggers"'))) {
    const names = loggers.map(([name]) => `"${name}"`).join(", ");
    findings.push({
      file: configs[0]!.name,
      cause: `The package uses ${loggers.map(([, { from }]) => from).join(" and ")}, whose arguments can be skipped while a level is off.`,
      fix: `If you want that, add "loggers": [${names}] to the entry for lazyval.`,
      isAdvice: true,
    });
  }
  return findings;
}

export function checkDeno({ draft, folder }: Package): Finding[] {
  return draft.list(folder, /^deno\.jsonc?$/).map((file) => ({
    file,
    cause: "Deno runs TypeScript itself, with the tags ignored.",
    fix: COMPILE_FIRST,
  }));
}
