// Builds a well-typed program from a list of numbers, so that fast-check can shrink it. Zero is always
// the simplest choice. Every value is an integer, and nothing is recursive but cycles of lazy members.
import fc from "fast-check";

export const choices = fc.array(fc.nat(9999), { minLength: 0, maxLength: 900, size: "max" });

const NAMES = ["a", "b", "c", "d", "e", "f", "g", "h"];
const MODES = ["value", "lazy", "byName"];
const FUNCTION_FORMS = [
  "plain",
  "optional",
  "call",
  "bind",
  "partial",
  "template",
  "spread",
  "either",
  "apply",
  "any",
];
const REST_READS = ["item", "item", "count", "total", "firstOdd", "escape"];
const LOADERS = ["table", "declared", "computed", "all"];
const METHOD_FORMS = ["plain", "index", "optional", "call", "bind", "any"];

/** With `portable`, only what Scala shares. */
export function generate(numbers, { portable = false } = {}) {
  let at = 0;
  let serial = 0;
  const below = (limit) => (numbers[at++] ?? 0) % limit;
  const pick = (items) => items[below(items.length)];
  const oneIn = (odds) => below(odds) === odds - 1;
  const extra = (odds) => !portable && oneIn(odds);
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const of = (scope, ...sorts) => scope.filter(({ sort }) => sorts.includes(sort));
  const without = (scope, names) => scope.filter(({ name }) => !names.includes(name));
  const freshNames = (count, taken = []) => {
    const free = NAMES.filter((name) => !taken.includes(name));
    return times(Math.min(count, free.length), () => free.splice(below(free.length), 1)[0]);
  };

  /** The names of one function, under types with whatever tags. */
  const siblingsOf = (scope, { root }) =>
    of(scope, "function").filter((one) => one.root === root && !one.held);

  function argumentsFor(scope, depth, parameters) {
    const last = parameters.at(-1);
    const count = parameters.length + (last?.rest ? below(4) - 1 : last?.fallback ? -below(2) : 0);
    return times(count, () => expression(scope, depth - 1));
  }

  function memberUse(scope, depth, target, members) {
    const member = pick(members);
    if (!member.parameters) {
      return { op: "field", target, name: member.name, isCalled: member.isCalled };
    }
    const form = portable || target === "super" ? "plain" : pick(METHOD_FORMS);
    return {
      op: "method",
      target,
      name: member.name,
      form,
      signature: member.parameters,
      args: argumentsFor(scope, depth, member.parameters),
    };
  }

  function expression(scope, depth) {
    const inner = () => expression(scope, depth - 1);
    const using = (items, make) => (items.length ? [() => make(pick(items))] : []);
    const reads = using(of(scope, "value", "lazy", "byName", "variable"), ({ name }) => ({
      op: "read",
      name,
    }));
    const leaves = [
      () => ({ op: "number", value: below(100) }),
      ...reads,
      ...reads,
      ...using(of(scope, "rest"), ({ name }) => ({ op: pick(REST_READS), name, index: below(2) })),
    ];
    if (depth <= 0) return pick(leaves)();
    const calls = using(of(scope, "function"), ({ name, parameters, ...callee }) => {
      const form = portable ? "plain" : pick(callee.held ? ["plain", "optional"] : FUNCTION_FORMS);
      const args = argumentsFor(scope, depth, parameters);
      const other = form === "either" && pick(siblingsOf(scope, callee));
      const rests =
        parameters.at(-1).rest && args.length >= parameters.length - 1 && of(scope, "rest");
      const forwards =
        ["plain", "optional"].includes(form) && rests?.length && oneIn(2) && pick(rests).name;
      const isFixed = args.length > 0 && !parameters.some(({ rest, fallback }) => rest || fallback);
      return {
        op: "call",
        name,
        form: form === "spread" && !isFixed ? "plain" : form,
        signature: parameters,
        args,
        other,
        held: callee.held,
        forwards,
        first: oneIn(2),
      };
    });
    const members = using(
      of(scope, "object").filter(({ members: list }) => list.length),
      (object) => memberUse(scope, depth, object.target ?? object.name, object.members),
    );
    const inspectable = portable ? [] : of(scope, "lazy");
    return pick([
      ...leaves,
      ...times(3, () => () => ({ op: "trace", id: ++serial, value: inner() })),
      () => ({ op: "add", left: inner(), right: inner() }),
      () => ({ op: "if", test: inner(), odd: inner(), even: inner() }),
      () => ({ op: "flaky", id: ++serial, failures: 1 + below(2), value: inner() }),
      () => ({ op: "try", value: inner(), fallback: inner() }),
      ...using(of(scope, "variable"), ({ name }) => ({ op: "assign", name, value: inner() })),
      ...using(of(scope, "closure"), ({ name }) => ({ op: "invoke", name })),
      ...using(
        inspectable.filter(({ isParameter }) => !isParameter),
        ({ name }) => ({ op: pick(["isInitialized", "reset"]), name }),
      ),
      ...using(of(scope, "keeper"), ({ name }) => ({
        op: pick(["invoke", "invoke", "isInitialized", "reset"]),
        name,
      })),
      ...using(of(scope, "import"), ({ name }) => ({ op: "imported", name })),
      ...calls,
      ...calls,
      ...calls,
      ...calls,
      ...members,
      ...members,
      ...members,
    ])();
  }

  function parameterList(names) {
    return names.map((name) => ({ name, mode: pick(MODES) }));
  }
  const bindingsOf = (parameters) =>
    parameters.map(({ name, mode, rest }) => ({
      name,
      sort: rest ? "rest" : mode,
      isParameter: true,
    }));

  function functionBody(outer, depth, parameters) {
    const names = parameters.map(({ name }) => name);
    return block([...without(outer, names), ...bindingsOf(parameters)], depth - 1, names);
  }

  function declareFunction(scope, depth, name) {
    const parameters = parameterList(freshNames(1 + below(3)));
    const last = parameters.at(-1);
    if (extra(5)) last.rest = true;
    else if (extra(4)) {
      const visible = [
        ...without(
          scope,
          parameters.map((one) => one.name),
        ),
        ...bindingsOf(parameters.slice(0, -1)),
      ];
      const fallback = expression(visible, 2);
      // On old targets TypeScript refuses `?.` and `??` in a default whose names the body shadows.
      last.fallback = /"optional"|"item"|"firstOdd"/.test(JSON.stringify(fallback))
        ? expression([], 1)
        : fallback;
    }
    const style = portable ? "declaration" : pick(["declaration", "arrow", "hoisted"]);
    // TypeScript lets a default see the body's own functions and classes, so such a body has none.
    const body = functionBody(scope, last.fallback ? 1 : depth, parameters);
    return [
      { op: "function", name, style, parameters, body },
      { name, sort: "function", parameters, root: parameters },
    ];
  }

  function declareClass(scope, depth, name) {
    const classes = of(scope, "class");
    const base = classes.length && !oneIn(3) ? pick(classes) : undefined;
    const inherits = base && extra(4);
    const isMixed = base && extra(4);
    const parameters = inherits
      ? base.parameters
      : parameterList(times(1 + below(2), () => `p${++serial}`));
    const superScope = portable ? [] : [...scope, ...bindingsOf(parameters)];
    const superArgs = base && !inherits ? argumentsFor(superScope, 2, base.parameters) : [];
    const properties = [
      ...(base?.properties ?? []),
      ...(inherits ? [] : parameters.map(({ name: key }) => ({ name: key }))),
    ];
    const shapes = [...(base?.shapes ?? [])];
    const inherited = shapes.length;
    for (let count = 1 + below(3); count > 0; count--) {
      const isMethod = oneIn(3);
      shapes.push({
        name: `m${++serial}`,
        ...(isMethod
          ? { parameters: parameterList(freshNames(1 + below(2))) }
          : extra(4)
            ? { mode: "lazy", isCalled: true }
            : { mode: pick(["lazy", "byName"]) }),
      });
    }
    const members = shapes.flatMap((shape, rank) => {
      if (rank < inherited && oneIn(2)) return [];
      // A member may use those before it, so that only a use of a later lazy one can close a cycle.
      const later = extra(2) ? shapes.slice(rank).filter(({ mode }) => mode === "lazy") : [];
      const inside = [
        ...scope.filter(({ target }) => !target),
        {
          sort: "object",
          target: "this",
          members: [...properties, ...shapes.slice(0, rank), ...later],
        },
        {
          sort: "object",
          target: "super",
          members: rank < inherited && (!portable || shape.parameters) ? [shape] : [],
        },
      ];
      const body = shape.parameters
        ? functionBody(inside, Math.min(depth, 1), shape.parameters)
        : expression(inside, 3);
      return [
        {
          ...shape,
          overrides: rank < inherited,
          isGetter: shape.mode === "lazy" && extra(3),
          body,
        },
      ];
    });
    return [
      {
        op: "class",
        name,
        base: base?.name,
        baseParameters: base?.parameters,
        inherits,
        isMixed,
        parameters,
        superArgs,
        members: extra(2) ? members.reverse() : members,
      },
      { name, sort: "class", parameters, properties, shapes },
    ];
  }

  function declare(scope, depth, name) {
    const value = () => expression(scope, 3);
    const constant = (mode) => () => [
      {
        op: "const",
        name,
        mode,
        value: value(),
        moved: mode !== "value" && extra(3),
        pattern: extra(5),
        options: mode === "lazy" && extra(4) && pick(["retry", "weak", "retry, weak"]),
      },
      { name, sort: mode },
    ];
    const options = [constant("value"), constant("lazy"), constant("lazy"), constant("byName")];
    options.push(() => [
      { op: "let", name, value: value() },
      { name, sort: "variable" },
    ]);
    options.push(() => [
      { op: "closure", name, value: value() },
      { name, sort: "closure" },
    ]);
    // A nested function would not see the `this` of a member around it.
    const bare = scope.filter(({ target }) => !target);
    if (depth > 0) {
      options.push(
        ...times(3, () => () => declareFunction(bare, depth, name)),
        ...times(3, () => () => declareClass(bare, depth, name)),
      );
    }
    for (const made of times(of(scope, "class").length ? 5 : 0, () => pick(of(scope, "class")))) {
      options.push(() => [
        {
          op: "new",
          name,
          of: made.name,
          signature: made.parameters,
          args: argumentsFor(scope, 3, made.parameters),
          frozen: extra(3),
        },
        { name, sort: "object", members: [...made.properties, ...made.shapes] },
      ]);
    }
    if (portable) return pick(options)();
    if (depth > 0) {
      options.push(() => [
        { op: "keeper", name, style: pick(["declaration", "hoisted"]), value: expression(bare, 3) },
        { name, sort: "keeper" },
      ]);
    }
    for (const target of of(scope, "function")
      .filter(({ held }) => !held)
      .slice(-1)) {
      // TypeScript reduces the variable's type to one of the two, and both must still count.
      options.push(() => {
        const other = pick(siblingsOf(scope, target));
        return [
          { op: "held", name, of: target.name, other: other.name, first: oneIn(2), way: below(4) },
          { ...target, name, held: [target.parameters, other.parameters] },
        ];
      });
      options.push(() => [
        { op: "proxy", name, of: target.name, isStub: oneIn(2) },
        { ...target, name },
      ]);
      options.push(() => [
        { op: "holder", name, of: target.name },
        { name, sort: "object", members: [{ name: "held", parameters: target.parameters }] },
      ]);
      // The same function under a type with other tags: only where both agree is an argument deferred.
      options.push(() => {
        const parameters = target.parameters.map((parameter) => ({
          ...parameter,
          mode: pick(MODES),
        }));
        return [
          { op: "alias", name, of: target.name, parameters },
          { name, sort: "function", parameters, root: target.root },
        ];
      });
    }
    options.push(() => {
      const members = times(1 + below(2), () => ({
        name: `m${++serial}`,
        ...(oneIn(4)
          ? { mode: "lazy", isCalled: true, body: expression(bare, 3) }
          : { mode: pick(MODES), body: value() }),
      }));
      return [
        { op: "literal", name, members, spreads: oneIn(3), endsPlain: oneIn(2) },
        { name, sort: "object", members },
      ];
    });
    return pick(options)();
  }

  function declareSwitch(scope) {
    const [test, label, hit, miss] = times(4, () => expression(scope, 2));
    return { op: "switch", test, label, hit, miss, fallsThrough: oneIn(2) };
  }

  /** A loop whose variable hides another name, a tagged parameter's if it can. */
  function declareEach(outer) {
    const parameters = outer.filter(({ isParameter }) => isParameter);
    const name = parameters.length ? pick(parameters).name : pick(NAMES);
    const scope = without(outer, [name]);
    const items = times(1 + below(2), () => expression(scope, 1));
    return { op: "each", name, items, value: expression([...scope, { name, sort: "value" }], 2) };
  }

  /** A block's names hide outer ones from its very start, as in JavaScript and Scala. */
  function block(outer, depth, taken = []) {
    const names = freshNames(below(depth * 2 + 2) + (depth > 1 ? 3 : 0), taken);
    const scope = without(outer, names);
    const statements = [];
    const act = () =>
      pick([
        ...times(4, () => () => ({ op: "print", value: expression(scope, 3) })),
        () => ({ op: "later", value: expression(scope, 2) }),
        ...(portable
          ? []
          : [
              () => declareSwitch(scope),
              () => declareEach(scope),
              () => ({
                op: "log",
                toggles: oneIn(2),
                value: { op: "trace", id: ++serial, value: expression(scope, 2) },
              }),
            ]),
        ...(depth > 0
          ? [
              () => ({
                op: "loop",
                count: 1 + below(2),
                body: block(scope, depth - 1),
                inSwitch: extra(4),
              }),
            ]
          : []),
      ])();
    for (const name of names) {
      const [statement, binding] = declare(scope, depth, name);
      statements.push(statement);
      scope.push(binding);
      statements.push(...times(below(3), act));
    }
    return { statements, result: expression(scope, 2) };
  }

  if (extra(5)) {
    return {
      ...block([{ name: "loaded", sort: "import" }], 2),
      lazyImport: expression([], 0).value,
    };
  }
  if (!extra(3)) return block([], 2);
  const members = times(1 + below(2), () => ({
    name: `m${++serial}`,
    mode: pick(MODES.slice(1)),
    body: expression([], 2),
  }));
  const library = { loader: pick(LOADERS), members };
  return { ...block([{ name: "library", sort: "object", members }], 2), library };
}
