// What a generated program must print, by the language's rules. Shares no code with the transformer.
class Failure extends Error {}
class TooLong extends Error {}

const constant = (value) => ({ read: () => value });

function deferred(mode, compute) {
  if (mode === "value") return constant(compute());
  if (mode === "byName") return { read: compute };
  const cell = {
    state: "empty",
    read() {
      if (cell.state === "running") throw new Failure("cycle");
      if (cell.state === "empty") {
        cell.state = "running";
        try {
          cell.value = compute();
          cell.state = "kept";
        } finally {
          if (cell.state === "running") cell.state = "empty";
        }
      }
      return cell.value;
    },
  };
  return cell;
}

/** Undefined if the program would run for too long. */
export function interpret(program) {
  const lines = [];
  const postponed = [];
  const attempts = new Map();
  let steps = 0;
  let isLogging = false;
  const imported = deferred("lazy", () => (lines.push("loads"), program.lazyImport));

  const isTagged = (parameters, index) => {
    const parameter =
      parameters[index] ?? (parameters.at(-1)?.rest ? parameters.at(-1) : undefined);
    return parameter !== undefined && parameter.mode !== "value";
  };

  /** An argument stays a computation only if the signature and the function that runs both say so. */
  const pass = (args, signatures, actual, scope) =>
    args.map((argument, index) => {
      const compute = () => evaluate(argument, scope);
      const waits =
        signatures.some((signature) => isTagged(signature, index)) && isTagged(actual, index);
      return waits ? compute : constant(compute()).read;
    });

  function bind(parameters, given, outer) {
    const scope = Object.create(outer);
    parameters.forEach(({ name, mode, rest, fallback }, index) => {
      scope[name] = rest
        ? given.slice(index).map((compute) => deferred(mode, compute))
        : deferred(mode, given[index] ?? (() => evaluate(fallback, scope)));
    });
    return scope;
  }

  function lookUp(expression, scope) {
    const object = scope[expression.target === "super" ? "this" : expression.target];
    let layer = expression.target === "super" ? scope.layer.parent : object;
    while (!(expression.name in layer.members)) layer = layer.parent;
    return layer.members[expression.name];
  }

  function instantiate(made, given, self) {
    const { node, scope } = made;
    const layer = { members: {} };
    const inside = node.inherits ? scope : bind(node.parameters, given, scope);
    if (node.base) {
      const base = scope[node.base];
      layer.parent = instantiate(
        base,
        node.inherits
          ? given
          : pass(node.superArgs, [node.baseParameters], base.node.parameters, inside),
        self,
      );
    }
    if (!node.inherits) for (const { name } of node.parameters) layer.members[name] = inside[name];
    const memberScope = Object.assign(Object.create(scope), { this: self, layer });
    for (const member of node.members) {
      layer.members[member.name] = member.parameters
        ? { node: member, scope: memberScope }
        : deferred(member.mode, () => evaluate(member.body, memberScope));
    }
    return layer;
  }

  function invoke({ node, scope: home, isProxy }, expression, signatures, scope) {
    const hidesTags = isProxy || expression.form === "any" || expression.form === "apply";
    // In the "spread" form the first argument is spread, and so evaluated at the call.
    const visible = signatures.map((list) =>
      expression.form === "spread" ? [{ mode: "value" }, ...list.slice(1)] : list,
    );
    const forwarded = (scope[expression.forwards] ?? []).map(({ read }) => ({ op: "thunk", read }));
    const given = pass(
      [...expression.args, ...forwarded],
      hidesTags ? [] : visible,
      node.parameters,
      scope,
    );
    return execute(node.body, bind(node.parameters, given, home));
  }

  function attempt(action, recover) {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return recover(error);
    }
  }

  function evaluate(node, scope) {
    if (++steps > 3000) throw new TooLong();
    const inner = (part) => evaluate(part, scope);
    switch (node.op) {
      case "number":
        return node.value;
      case "read":
      case "invoke":
        return scope[node.name].read();
      case "imported":
        return imported.read();
      case "item":
        return scope[node.name][node.index]?.read() ?? 0;
      case "thunk":
        return node.read();
      case "count":
        return scope[node.name].length;
      case "total":
      case "escape":
        return scope[node.name].reduce((sum, item) => sum + item.read(), 0) % 1000;
      case "firstOdd":
        for (const item of scope[node.name]) {
          const value = item.read();
          if (value % 2) return value;
        }
        return 0;
      case "trace": {
        const value = inner(node.value);
        lines.push(`t${node.id} ${value}`);
        return value;
      }
      case "add":
        return (inner(node.left) + inner(node.right)) % 1000;
      case "if":
        return inner(inner(node.test) % 2 ? node.odd : node.even);
      case "flaky": {
        const value = inner(node.value);
        attempts.set(node.id, (attempts.get(node.id) ?? 0) + 1);
        if (attempts.get(node.id) <= node.failures) throw new Failure(`f${node.id}`);
        return value;
      }
      case "try":
        return attempt(
          () => inner(node.value),
          () => inner(node.fallback),
        );
      case "assign":
        return (scope[node.name].value = inner(node.value));
      case "isInitialized":
        return scope[node.name].state === "kept" ? 1 : 0;
      case "reset":
        if (scope[node.name].state === "kept") scope[node.name].state = "empty";
        return 0;
      case "field":
        return lookUp(node, scope).read();
      case "method":
        return invoke(lookUp(node, scope), node, [node.signature], scope);
      case "call":
        if (!node.other) {
          return invoke(scope[node.name], node, node.held ?? [node.signature], scope);
        }
        return invoke(
          scope[node.first ? node.name : node.other.name],
          node,
          [node.signature, node.other.parameters],
          scope,
        );
    }
  }

  const print = (action) =>
    lines.push(
      attempt(
        () => `= ${action()}`,
        ({ message }) => `! ${message}`,
      ),
    );

  const objectOf = ({ members }, scope) => ({
    members: Object.fromEntries(
      members.map(({ name, mode, body }) => [name, deferred(mode, () => evaluate(body, scope))]),
    ),
  });

  function execute({ statements, result }, outer) {
    const scope = Object.create(outer);
    for (const node of statements) {
      const value = () => evaluate(node.value, scope);
      if (node.op === "const") scope[node.name] = deferred(node.mode, value);
      else if (node.op === "keeper") scope[node.name] = deferred("lazy", value);
      else if (node.op === "log") {
        if (node.toggles) isLogging = !isLogging;
        const shown = isLogging && value();
        // The argument may itself have turned the logger off.
        if (isLogging) lines.push(`s ${shown}`);
      } else if (node.op === "let") {
        scope[node.name] = { value: value(), read: () => scope[node.name].value };
      } else if (node.op === "closure") scope[node.name] = { read: value };
      else if (node.op === "function" || node.op === "class") scope[node.name] = { node, scope };
      else if (node.op === "alias") scope[node.name] = scope[node.of];
      else if (node.op === "held") scope[node.name] = scope[node.first ? node.of : node.other];
      else if (node.op === "holder") scope[node.name] = { members: { held: scope[node.of] } };
      else if (node.op === "proxy") scope[node.name] = { ...scope[node.of], isProxy: true };
      else if (node.op === "switch") {
        const isHit = evaluate(node.test, scope) % 2 === evaluate(node.label, scope) % 2;
        if (isHit) lines.push(`s ${evaluate(node.hit, scope)}`);
        if (!isHit || node.fallsThrough) lines.push(`s ${evaluate(node.miss, scope)}`);
      } else if (node.op === "each") {
        for (const item of node.items.map((part) => evaluate(part, scope))) {
          const inside = Object.assign(Object.create(scope), { [node.name]: constant(item) });
          lines.push(`s ${evaluate(node.value, inside)}`);
        }
      } else if (node.op === "print") print(value);
      else if (node.op === "later") postponed.push(value);
      else if (node.op === "loop") {
        for (let n = 0; n < node.count; n++) print(() => execute(node.body, scope));
      } else if (node.op === "literal") {
        scope[node.name] = objectOf(node, scope);
      } else {
        const made = scope[node.of];
        const self = { members: {} };
        self.parent = instantiate(
          made,
          pass(node.args, [node.signature], made.node.parameters, scope),
          self,
        );
        scope[node.name] = self;
      }
    }
    return evaluate(result, scope);
  }

  try {
    print(() => execute(program, { library: program.library && objectOf(program.library, {}) }));
    postponed.splice(0).forEach(print);
  } catch (error) {
    if (error instanceof TooLong) return undefined;
    throw error;
  }
  return lines.map((line) => `${line}\n`).join("");
}
