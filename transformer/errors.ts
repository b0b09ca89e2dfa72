/** Every error that lazyval reports. docs/errors.md is made from this table; a number never changes. */

export interface ErrorEntry {
  readonly code: number;
  readonly title: string;
  /** `{0}` and `{1}` stand for details. */
  readonly cause: string;
  readonly fix: string;
}

export const ERRORS = {
  badTarget: {
    code: 77001,
    title: "A tag on something that cannot be tagged",
    cause: "{0} cannot be used on {1}.",
    fix: "Remove it, or put it before a const, a field, a property or a parameter. In prose, write it in backticks.",
  },
  detachedTag: {
    code: 77002,
    title: "A tag that is not directly before its target",
    cause: "{0} does not stand directly before a declaration or parameter.",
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
    fix: "Tag the function's parameters, or tag the value itself without the function around it.",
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
    fix: "Put its result in an ordinary const first.",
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
    fix: "Call it directly on a @lazy constant or property (x or o.x). isInitialized() also takes a @lazy parameter.",
  },
  escapingNamespace: {
    code: 77021,
    title: "A module object passed on as a value",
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
    fix: 'Write { "name": "lazyval", "transform": "lazyval", "transformProgram": true }. Its one option is "proxySafe": true or false.',
  },
  badCompiler: {
    code: 77026,
    title: "An unsupported compiler",
    cause: "{0}.",
    fix: "Install typescript@6 (with ts-patch@4), typescript@5.5 to 5.9 (with ts-patch@3), or typescript@7.1 or later (without ts-patch).",
  },
  transpileOnly: {
    code: 77027,
    title: "A transpile-only build",
    cause:
      "This tool compiles each file alone (transpile-only), so calls of by-name functions cannot be found.",
    fix: "Turn off transpileOnly (ts-loader) or isolatedModules (ts-jest), or use lazyval/webpack.",
  },
  foreignSource: {
    code: 77028,
    title: "Source that TypeScript has not seen",
    cause: "{0}, so its tags and deferred calls cannot be compiled.",
    fix: "{1}.",
  },
} as const satisfies Record<string, ErrorEntry>;

export type ErrorName = keyof typeof ERRORS;

export interface Message {
  readonly code: number;
  readonly text: string;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An error at a place in a source file. */
export interface Problem extends Message, Span {}

export function message(name: ErrorName, ...details: string[]): Message {
  const { code, cause, fix } = ERRORS[name];
  const text = `lazyval: ${cause} ${fix}`.replace(/\{(\d)\}/g, (_, at: string) => details[+at]!);
  return { code, text };
}

export function problem({ start, end }: Span, name: ErrorName, ...details: string[]): Problem {
  return { start, end, ...message(name, ...details) };
}

/** A mistake of the user's that stops a host. Any other exception is a bug of ours. */
export class UserError extends Error {
  /** `formatted` is for a reason that has a position. */
  constructor(
    readonly reason: Message,
    formatted = `error TS${reason.code}: ${reason.text}`,
  ) {
    super(formatted);
    this.stack = formatted;
    Object.defineProperty(this, "reason", { enumerable: false });
  }

  static of(name: ErrorName, ...details: string[]): UserError {
    return new UserError(message(name, ...details));
  }
}
