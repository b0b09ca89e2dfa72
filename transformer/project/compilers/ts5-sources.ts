/**
 * The files of a project on TypeScript 5 and 6, parsed only as they are needed. TypeScript itself
 * finds them, from an outline of each file that holds just its imports.
 */
import type ts from "typescript";
import { isDeclarationName, isInPackage, isJavaScriptName } from "../../core/files.js";
import {
  isSurelyModule,
  mayImportInComment,
  type Specifier,
  SpecifierCache,
} from "../../core/typescript/specifiers.js";
import type { Sources } from "../../core/typescript/ts5/compiler.js";
import {
  pathOf,
  preferReferencedSources,
  replaceOnDemand,
  type TypeScript,
  unattached,
} from "../../core/typescript/ts5/internals.js";
import type { Overlays } from "./project.js";

type ParseOptions = Parameters<ts.CompilerHost["getSourceFile"]>[1];

interface Entry {
  readonly text: string;
  readonly options: ParseOptions;
  outline?: ts.SourceFile;
  parsed?: ts.SourceFile;
  canStayOutline?: boolean;
}

export interface Shape {
  readonly rootNames: readonly string[];
  readonly options: ts.CompilerOptions;
  readonly projectReferences: readonly ts.ProjectReference[] | undefined;
}

const HEAD = /^[ \t]*\/\/\/\s*<reference\s.*|@jsx(?:ImportSource|Runtime)\s+[^\s*]+/gm;

/** An import that TypeScript resolves as it does the one in the file. A package may have other types for each form. */
function importLike({ text, form, mode }: Specifier, fileName: string): string {
  const path = JSON.stringify(text);
  if (mode) return `type _ = import(${path}, { with: { "resolution-mode": "${mode}" } });`;
  if (form === "require()") {
    return isJavaScriptName(fileName) ? `require(${path});` : `import _ = require(${path});`;
  }
  if (form !== "import()") return `import ${path};`;
  // The text does not tell a type from a call.
  return `type _ = import(${path});${isDeclarationName(fileName) ? "" : ` import(${path});`}`;
}

export class LazySources {
  readonly #entries = new Map<string, Entry | undefined>();
  readonly #configs = new Map<string, ts.SourceFile>();
  readonly #specifiers = new SpecifierCache();
  #outline: ts.Program | undefined;
  #program: ts.Program | undefined;
  #overlays: Overlays = new Map();

  constructor(private readonly ts: TypeScript) {}

  /** Without names, forgets every file. */
  forget(fileNames?: readonly string[]): void {
    if (!fileNames) this.#entries.clear();
    for (const name of fileNames ?? []) this.#entries.delete(name);
  }

  /** Makes the next programs resolve every import again. */
  forgetResolutions(): void {
    this.#outline = this.#program = undefined;
  }

  open(shape: Shape, overlays: Overlays): Sources {
    const { ts } = this;
    this.#overlays = overlays;
    // An earlier program must go on seeing the texts that it was outlined from.
    const own = new Map<string, Entry | undefined>();
    const outline = (this.#outline = ts.createProgram({
      ...shape,
      options: { ...shape.options, noLib: true, lib: undefined },
      host: this.#host(shape, own, (name, entry) => this.#outlineOf(name, entry)),
      oldProgram: this.#outline,
    }));
    let made: ts.Program | undefined;
    const program = (): ts.Program => (made ??= this.#programOf(shape, own));
    return {
      outline,
      specifiers: this.#specifiers,
      program,
      textOf: ({ fileName }) => own.get(fileName)!.text,
      check: (file) => program().getSemanticDiagnostics(file),
      parse: (outlined) => {
        const { fileName } = outlined;
        const entry = own.get(fileName)!;
        // The checker may be asked about it, and so must have it.
        made?.getSourceFile(fileName);
        if (entry.parsed) return entry.parsed;
        const file = this.#parse(fileName, entry, true);
        unattached(file).path = pathOf(outlined);
        if (isJavaScriptName(fileName) && !ts.isExternalModule(file)) {
          this.#bind(file, shape.options);
        }
        return file;
      },
    };
  }

  /** A package's declarations stay outlines until the checker comes to them, which for most is never. */
  #programOf(shape: Shape, own: Map<string, Entry | undefined>): ts.Program {
    // `stableTypeOrdering` sorts types by their files' places in the program, which a late file lacks.
    const staysOutline = (name: string, entry: Entry): boolean =>
      !shape.options["stableTypeOrdering"] &&
      !entry.parsed &&
      (entry.canStayOutline ??= this.#canStayOutline(name, entry.text));
    const program = this.ts.createProgram({
      ...shape,
      host: this.#host(shape, own, (name, entry) =>
        staysOutline(name, entry) ? this.#outlineOf(name, entry) : this.#parse(name, entry),
      ),
      oldProgram: this.#program,
    });
    // The next program looks at every file of this one, and must not have them parsed.
    this.#program = { ...program };
    replaceOnDemand(this.ts, program, (file) => {
      const entry = own.get(file.fileName);
      return entry?.outline === file ? this.#parse(file.fileName, entry) : undefined;
    });
    // That binds the files, which gives their nodes parents.
    program.getTypeChecker();
    return program;
  }

  /** Whether a program with the file's outline has the same files and globals as one with the file. */
  #canStayOutline(fileName: string, text: string): boolean {
    return (
      isInPackage(fileName) &&
      isDeclarationName(fileName) &&
      isSurelyModule(text) &&
      !this.#specifiers.declaresGlobals(fileName, text) &&
      !mayImportInComment(text)
    );
  }

  #host(
    { options }: Shape,
    own: Map<string, Entry | undefined>,
    treeOf: (fileName: string, entry: Entry) => ts.SourceFile,
  ): ts.CompilerHost {
    const host = preferReferencedSources(this.ts.createCompilerHost(options));
    host.jsDocParsingMode = this.ts.JSDocParsingMode.ParseForTypeInfo;
    host.getSourceFile = (name, parseOptions) => {
      if (parseOptions === this.ts.ScriptTarget.JSON) {
        return this.#config(name, host.readFile(name));
      }
      let entry = own.get(name) ?? this.#entries.get(name);
      // A package's `type` decides how its files parse.
      if (!entry || formatOf(entry.options) !== formatOf(parseOptions)) {
        const text = entry?.text ?? this.#overlays.get(name) ?? host.readFile(name);
        this.#entries.set(
          name,
          (entry = text === undefined ? undefined : { text, options: parseOptions }),
        );
      }
      own.set(name, entry);
      return entry && treeOf(name, entry);
    };
    return host;
  }

  /** The tsconfig of a referenced project, which must be whole. A program is reused only if this is the same tree. */
  #config(fileName: string, text: string | undefined): ts.SourceFile | undefined {
    if (text === undefined) return undefined;
    if (this.#configs.get(fileName)?.text !== text) {
      this.#configs.set(fileName, this.ts.parseJsonText(fileName, text));
    }
    return this.#configs.get(fileName);
  }

  #outlineOf(fileName: string, entry: Entry): ts.SourceFile {
    if (entry.outline) return entry.outline;
    const { text, options } = entry;
    // The search is slow, and few files have either.
    const mayHaveHead = text.includes("<reference") || text.includes("@jsx");
    const head = (mayHaveHead && text.match(HEAD)) || [];
    const lines = [
      ...head.map((line) => (line.startsWith("@") ? `/** ${line} */` : line)),
      ...this.#specifiers.of(fileName, text).map((one) => importLike(one, fileName)),
    ];
    const outline = fileName.endsWith(".json")
      ? "{}"
      : [...new Set(lines), "export {};"].join("\n");
    return (entry.outline = this.ts.createSourceFile(fileName, outline, options));
  }

  /** A file that is parsed for the checker gets its parents from the binder. */
  #parse(fileName: string, entry: Entry, setsParents = false): ts.SourceFile {
    return (entry.parsed ??= this.ts.createSourceFile(
      fileName,
      entry.text,
      entry.options,
      setsParents,
    ));
  }

  /** Only the binder can tell whether JavaScript is CommonJS. It runs when a program makes its checker. */
  #bind(file: ts.SourceFile, options: ts.CompilerOptions): void {
    const alone = { ...options, noLib: true, lib: undefined, noResolve: true, types: [] };
    const host = { ...this.ts.createCompilerHost(alone), getSourceFile: () => file };
    this.ts.createProgram([file.fileName], alone, host).getTypeChecker();
  }
}

function formatOf(options: ParseOptions): unknown {
  return typeof options === "object" ? options.impliedNodeFormat : undefined;
}
