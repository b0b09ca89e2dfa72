/** Every error and warning of lazyval's. docs/errors.md has an entry for each; a number never changes. */

export interface ErrorEntry {
  readonly code: number;
  readonly title: string;
  /** `{0}` and `{1}` stand for details. */
  readonly cause: string;
  readonly fix: string;
  /** For code that compiles, and is probably wrong. */
  readonly isWarning?: true;
}

export const ERRORS = {
  badTarget: {
    code: 77001,
    title: "A tag on something that cannot be tagged",
    cause: "{0} cannot be used on {1}.",
    fix: "Remove it, or put it before a const, a field, a property, a parameter, a function, a method or an import. In prose, write it in backticks.",
  },
  detachedTag: {
    code: 77002,
    title: "A tag that is not directly before its target",
    cause: "{0} does not stand directly before a declaration or parameter.{1}",
    fix: "Put it on the same line or the line above, before any modifiers and decorators. In prose, write it in backticks.",
  },
  nearMiss: {
    code: 77003,
    title: "A misspelt tag",
    cause: "'{0}' is not a tag, and would be ignored.",
    fix: "Write /** {1} */.",
  },
  bothTags: {
    code: 77004,
    title: "Both tags on one target",
    cause: "@lazy and @byName cannot be used together.",
    fix: "Keep @lazy to evaluate once, or @byName to evaluate at every read.",
  },
  unknownOption: {
    code: 77005,
    title: "An unknown tag option",
    cause: "'{0}' is not an option of @lazy.",
    fix: "Write @lazy, @lazy(retry), @lazy(weak) or @lazy(retry, weak).",
  },
  optionOnByName: {
    code: 77006,
    title: "An option on @byName",
    cause: "@byName keeps no value, so it takes no options.",
    fix: "Remove the options, or use @lazy.",
  },
  noInitializer: {
    code: 77007,
    title: "Nothing to defer",
    cause: "{0} needs an initializer to defer.",
    fix: "Add an initializer, or remove the tag.",
  },
  functionInitializer: {
    code: 77008,
    title: "A tag on a function literal",
    cause: "{0} would only defer making this function, not calling it.",
    fix: "To keep its result, write /** @lazy */ function name() { … }, or a method. To defer an argument, tag the parameter.",
  },
  getterWithSetter: {
    code: 77009,
    title: "A lazy getter that has a setter",
    cause: "The getter '{0}' has a setter, which the kept value would not follow.",
    fix: "Remove the setter or the tag.",
  },
  decoratedField: {
    code: 77010,
    title: "A decorated field",
    cause: "{0} turns this field into a getter, which its decorator does not expect.",
    fix: "Remove the decorator, or write a @lazy getter.",
  },
  byNameGetter: {
    code: 77011,
    title: "@byName on a getter",
    cause: "@byName cannot be used on a getter, which already runs at every read.",
    fix: "Remove the tag, or use @lazy.",
  },
  suspension: {
    code: 77012,
    title: "await or yield in a deferred expression",
    cause:
      "'{0}' cannot be used in a deferred expression, which runs outside this function's turn.",
    fix: "{1}.",
  },
  assignment: {
    code: 77013,
    title: "Assigning to or deleting a tagged thing",
    cause: "'{0}' is tagged {1}, so it cannot be assigned to or deleted.",
    fix: "Copy it to a variable, use reset() to forget a lazy value, or remove the tag.",
  },
  argumentsObject: {
    code: 77014,
    title: "arguments beside a tagged parameter",
    cause:
      "'arguments' cannot be used in a function that has a tagged parameter: it would hold unevaluated arguments.",
    fix: "Use a rest parameter.",
  },
  overloadMismatch: {
    code: 77015,
    title: "An overload whose tags differ",
    cause: "This overload defers other parameters than its implementation.",
    fix: "Tag the same parameters in both.",
  },
  overrideMismatch: {
    code: 77016,
    title: "An override whose tags differ",
    cause:
      "'{0}' defers other parameters than the method that it overrides or implements in '{1}'.",
    fix: "Tag the same parameters in both.",
  },
  spreadInstance: {
    code: 77017,
    title: "Spreading an instance that has a tagged field",
    cause: "The copy would lack the tagged field '{0}', though its type claims it.",
    fix: "Make '{0}' a @lazy getter, or copy the properties by name.",
  },
  hiddenByBase: {
    code: 77018,
    title: "A tagged field that a base class hides",
    cause: "The base class's ordinary field '{0}' would hide this tagged field.",
    fix: "Tag the base class's field too, or make it abstract or a getter.",
  },
  assignedOverride: {
    code: 77019,
    title: "An ordinary field that overrides a tagged one",
    cause:
      "With useDefineForClassFields off, this field would assign to the base class's tagged '{0}'.",
    fix: "Tag this field too, or turn useDefineForClassFields on.",
  },
  badIntrinsic: {
    code: 77020,
    title: "isInitialized or reset of something else",
    cause: "{0}() does not apply to {1}.",
    fix: "Call it directly on a @lazy constant, property, function or method (x or o.x). isInitialized() also takes a @lazy parameter.",
  },
  escapingNamespace: {
    code: 77021,
    title: "A module object passed on as a value (no longer reported)",
    cause: "This module has the tagged export '{0}', which would be passed on as a placeholder.",
    fix: "Read the exports that you need by name.",
  },
  globalScript: {
    code: 77022,
    title: "Tags in a global script",
    cause: "This file needs lazyval's runtime, but it is a global script and cannot import it.",
    fix: "Add 'export {}' to make it a module, or compile to CommonJS.",
  },
  oldTarget: {
    code: 77023,
    title: "A target below ES2015",
    cause: "Tags need the target ES2015 or later.",
    fix: 'Set "target" in tsconfig.json.',
  },
  unsupported: {
    code: 77024,
    title: "A form that cannot be lowered faithfully",
    cause: "{0} cannot be compiled without changing its meaning.",
    fix: "{1}.",
  },
  badEntry: {
    code: 77025,
    title: "A wrong tsconfig entry",
    cause: "The tsconfig entry is wrong: {0}.",
    fix: 'Write { "name": "lazyval", "transform": "lazyval", "transformProgram": true }. Its options are "proxySafe" and "strict", each true or false, "loggers", a list, and "runtime", a package.',
  },
  badCompiler: {
    code: 77026,
    title: "An unsupported compiler",
    cause: "{0}.",
    fix: "Install {1}.",
  },
  transpileOnly: {
    code: 77027,
    title: "A transpile-only build",
    cause:
      "This tool compiles each file alone (transpile-only), so calls of by-name functions cannot be found.",
    fix: "Turn off transpileOnly (ts-loader) or isolatedModules (ts-jest), or use lazyval/webpack or lazyval/jest.",
  },
  foreignSource: {
    code: 77028,
    title: "Source that TypeScript has not seen",
    cause: "{0}, so its tags and deferred calls cannot be compiled.",
    fix: "{1}.",
  },
  internalError: {
    code: 77029,
    title: "A bug in lazyval",
    cause: "Compiling {0} failed: {1}.",
    fix: "This is a bug in lazyval, not in your code. Please report it with that file.",
  },
  droppedError: {
    code: 77030,
    title: "An argument that may run before what it names is ready",
    cause: "This argument may run during the call, and then TypeScript's error {0} holds: {1}",
    fix: "Declare or assign it before the call.",
    isWarning: true,
  },
  narrowedByName: {
    code: 77031,
    title: "A @byName value read at a narrowed type",
    cause: "'{0}' is evaluated again here, so the earlier test that narrows its type may not hold.",
    fix: "Copy it to a const and test that, or use @lazy.",
    isWarning: true,
  },
  changingVariable: {
    code: 77032,
    title: "A kept expression that names a changing variable",
    cause: "This expression is kept for later, and will see '{0}' as it is then, after {1}.",
    fix: "Copy '{0}' to a const first, and use that here.",
    isWarning: true,
  },
  firstValue: {
    code: 77033,
    title: "A deferred expression that gives a variable its first value",
    cause:
      "'{0}' gets its first value in a deferred expression, which may not have run when '{0}' is read.",
    fix: "Assign it outside the deferred expression.",
    isWarning: true,
  },
  contextMismatch: {
    code: 77034,
    title: "A function whose type defers other parameters",
    cause:
      "This function and the type that it is given defer different parameters, so '{0}' is evaluated at the call.",
    fix: "Tag the same parameters in both.",
    isWarning: true,
  },
  foreignAugmentation: {
    code: 77035,
    title: "A tag on a function that lazyval did not compile",
    cause:
      "'{0}' is implemented in code that lazyval did not compile, so its arguments are evaluated at the call.",
    fix: "Call it from a function of your own that has the tag.",
    isWarning: true,
  },
  leftoverThunk: {
    code: 77036,
    title: "A leftover () => at a tagged parameter",
    cause:
      "The parameter '{0}' is tagged, so its value is this function, not what the function returns.",
    fix: "Remove the '() =>'.",
    isWarning: true,
  },
  tagInSentence: {
    code: 77037,
    title: "A tag in the middle of a sentence",
    cause: "{0} stands in a sentence, and still counts as a tag.",
    fix: "To mention it, write it in backticks. To use it, put it on a line of its own.",
    isWarning: true,
  },
  lossyCopy: {
    code: 77038,
    title: "A copy of an instance that has a tagged field",
    cause: "{0} leaves out the tagged field '{1}', though the type of its result claims it.",
    fix: "Set '{1}' on the copy by name.",
    isWarning: true,
  },
  implicitRead: {
    code: 77039,
    title: "A tagged name that is read out of lazyval's sight",
    cause: "{0} cannot read '{1}', which is tagged and so is not an ordinary variable.",
    fix: "Remove the tag, or read it into an ordinary const of another name and use that.",
    isWarning: true,
  },
  badFunction: {
    code: 77040,
    title: "A function whose result cannot be kept",
    cause: "{0} cannot be used on {1}.",
    fix: "{2}.",
  },
  badImport: {
    code: 77041,
    title: "An import that cannot wait",
    cause: "This import cannot be put off: {0}.",
    fix: "{1}.",
  },
  skippedAssignment: {
    code: 77042,
    title: "An assignment in a logger's argument",
    cause: "This assignment does not run while the logger's level is off.",
    fix: "Move it out of the call.",
    isWarning: true,
  },
  ignoredTag: {
    code: 77043,
    title: "A misspelt tag before a function or an import",
    cause: "'{0}' is not a tag, and is ignored.",
    fix: "Write /** {1} */.",
    isWarning: true,
  },
  tooDeep: {
    code: 77044,
    title: "Deferred expressions nested too deeply",
    cause: "Deferred expressions are nested more than {0} deep here.",
    fix: "Move an inner part to a function or a @lazy const.",
  },
  listedInstance: {
    code: 77045,
    title: "Listing the properties of an instance that has a tagged field",
    cause: "{0} leaves out the tagged field '{1}', which is a getter.",
    fix: "Give the class a toJSON method, or name the properties that you want. To leave '{1}' out on purpose, make it a @lazy getter.",
  },
  wrappingDecorator: {
    code: 77046,
    title: "A decorator that may wrap a function with a tagged parameter",
    cause:
      "This decorator may put another function in the place of '{0}', whose arguments would then be evaluated at the call.",
    fix: "Take the argument as a function, or move the tagged parameter to an undecorated method that calls this one.",
    isWarning: true,
  },
  earlyCall: {
    code: 77047,
    title: "A call that may run before its function's module has started",
    cause:
      "In this import cycle, '{0}' may be called before its module has started, and its arguments would then be evaluated at the call.",
    fix: "Move '{0}' to a module outside the cycle.",
    isWarning: true,
  },
  publicPlaceholder: {
    code: 77048,
    title: "A tagged constant that uncompiled code can test",
    cause:
      "Code that lazyval did not compile gets '{0}' through {1}, and sees a placeholder, on which a test would go the wrong way.",
    fix: "Export a @lazy function in its place.",
    isWarning: true,
  },
  exportSnapshot: {
    code: 77049,
    title: "A tagged constant of CommonJS in an ES module",
    cause:
      "'{0}' is CommonJS, so Node reads its tagged constants just once, when this ES module imports it.",
    fix: "Export functions in their place.",
    isWarning: true,
  },
  disposedVariable: {
    code: 77050,
    title: "A kept expression that outlives a using variable",
    cause: "This expression is kept for later, and may run after '{0}' has been disposed of.",
    fix: "Read what you need into an ordinary const first.",
    isWarning: true,
  },
  unseenImport: {
    code: 77051,
    title: "An import that TypeScript does not follow",
    cause:
      "'{0}' leads to {1}, but not for TypeScript, so the tags there cannot be seen from here.",
    fix: 'Make tsconfig.json resolve it to that file too, by "paths" or "customConditions".',
  },
  mappedImport: {
    code: 77052,
    title: "An import that needs a content mapper",
    cause:
      "TypeScript's API runs no content mapper for lazyval, so a tag that comes through '{0}' cannot be seen.",
    fix: "Import what is tagged, and its types, from a .ts file.",
    isWarning: true,
  },
  unfitHost: {
    code: 77053,
    title: "A set-up in which a tag could be ignored",
    cause: "With {0}, {1} cannot be relied on.",
    fix: "{2}.",
  },
  tagAheadOfImport: {
    code: 77054,
    title: "A tag ahead of an import",
    cause: "Tools that sort or remove imports would leave this tag on another statement.",
    fix: "Run 'lazyval init', which moves every such tag, or write: {0}",
  },
} as const satisfies Record<string, ErrorEntry>;

export type ErrorName = keyof typeof ERRORS;
