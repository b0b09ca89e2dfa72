/** Watches what each module and constant does to the rest of the program while it runs. */
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import EventEmitter from "node:events";
import http from "node:http";
import { syncBuiltinESMExports } from "node:module";
import { promiseHooks } from "node:v8";
import { isInProject } from "../../../core/files.js";
import { type Effect, moduleOf } from "../trace.js";
import { Snapshot } from "./snapshot.js";
import type { Activity } from "./timeline.js";

type Members = Record<string, unknown>;

const BUILT_IN =
  "child_process console crypto dns events fs fs/promises http https module net os path stream timers tls url util zlib";

/** Calls that act on the world. */
const ACTS: readonly (readonly [what: string, owner: () => object, methods: RegExp])[] = [
  ["prints", () => process.stdout, /^write$/],
  ["prints", () => process.stderr, /^write$/],
  ["starts a timer", () => globalThis, /^set(?:Timeout|Interval|Immediate)$/],
  ["starts a timer", () => require("node:timers"), /^set/],
  [
    "changes the process",
    () => process,
    /^(?:chdir|exit|emitWarning|setSourceMapsEnabled|loadEnvFile)$/,
  ],
  ["adds a loader hook", () => require("node:module"), /^register/],
  ["enters an async context", () => AsyncLocalStorage.prototype, /^enterWith$/],
  ["starts a process", () => require("node:child_process"), /^(?:spawn|exec|fork)/],
  ["opens a socket", () => require("node:net").Server.prototype, /^listen$/],
  ["opens a socket", () => require("node:net").Socket.prototype, /^connect$/],
  ...["node:fs", "node:fs/promises"].map(
    (name) =>
      [
        "writes a file",
        () => require(name),
        /^(?:write|append|mkdir|rm|unlink|rename|copy|cp|createWrite|watch)/,
      ] as const,
  ),
];

/** Calls whose result may be another one later. */
const READS: readonly (readonly [
  what: string,
  owner: () => object,
  methods: RegExp,
  isSteady: boolean,
])[] = [
  ["reads the clock", () => Date, /^now$/, false],
  ["reads the clock", () => Object.getPrototypeOf(performance), /^now$/, false],
  ["reads the clock", () => process.hrtime, /^bigint$/, false],
  ["reads the clock", () => process, /^(?:hrtime|uptime|memoryUsage|cpuUsage)$/, false],
  ["draws a random number", () => Math, /^random$/, true],
  ["draws a random number", () => require("node:crypto"), /^random/, true],
  // A lazy module gets its importer's context, but a lazy constant that of its first reader.
  ["reads an async context", () => AsyncLocalStorage.prototype, /^getStore$/, true],
  ["reads an async context", () => AsyncLocalStorage, /^(?:snapshot|bind)$/, true],
  ["reads an async context", () => AsyncResource, /^bind$/, true],
  ["reads a file", () => require("node:fs"), /^(?:read|exists|l?stat|access)/, true],
];

export class Effects {
  readonly #found = new Map<string, Effect>();
  /** Values that owners have read, each with the way to read it again. */
  readonly #taken: { owner: string; what: string; value: unknown; read(): unknown }[] = [];
  readonly #imports = new Map<string, Set<string>>();
  readonly #states = new Map<string, (() => unknown)[]>();
  readonly #shared: [label: string, object: object][] = [];
  readonly #environment = process.env;
  #sharedSnapshot: Snapshot;
  #summary: ReadonlyMap<string, unknown>;
  readonly #stateSnapshots = new Map<string, Snapshot>();
  #owner: string | undefined;

  constructor(
    private readonly root: string,
    private readonly isInLoader: () => boolean,
  ) {
    const share = (label: string, object: object): void => {
      this.#shared.push([label, object]);
      for (const key of Object.getOwnPropertyNames(object)) {
        // Node makes many members at their first read, which must not look like a change later.
        const value: unknown = attempt(() => (object as Members)[key]);
        const isClass = /^[A-Z]/.test(key) && Object(value) === value;
        if (isClass) this.#shared.push([key, value as object]);
        const { prototype } = (isClass ? value : {}) as { prototype?: object };
        if (prototype) this.#shared.push([`${key}.prototype`, prototype]);
      }
    };
    share("globalThis", globalThis);
    for (const name of BUILT_IN.split(" ")) share(name, require(`node:${name}`) as object);
    this.#shared.push(["require.extensions", require.extensions]);
    for (const stream of ["stdout", "stderr"] as const) {
      this.#shared.push([stream, process[stream]]);
    }
    share("process", process);
    this.#wrapCalls();
    this.#sharedSnapshot = Snapshot.of(this.#shared);
    this.#summary = this.#summarize();
  }

  addImport(from: string, to: string): void {
    this.#imports.set(from, (this.#imports.get(from) ?? new Set<string>()).add(to));
    // `require` of a module that has run comes back without a switch.
    if (this.#owner) for (const module of this.#watchedBy(from)) this.#watch(module);
  }

  /** `read` gives a module's exports, or its top-level variables. */
  addState(module: string, read: () => unknown): void {
    this.#states.set(module, [...(this.#states.get(module) ?? []), read]);
  }

  onSwitch(next: Activity | undefined): void {
    if ((next && next.phase !== "run") || next?.owner === this.#owner) return;
    // Looking takes a millisecond, so the modules of one package count as the first of them.
    const home = homeOf(this.#owner);
    if (home && homeOf(next?.owner) === home) return;
    const [changes, summary] = [this.#sharedSnapshot.changes(), this.#summarize()];
    for (const { label, key = "", isAdded } of changes) {
      const name = typeof key === "symbol" ? `[${key.description}]` : `${key}`;
      // Streams and the process keep books of their own.
      if (/^(?:process|stdout|stderr)$/.test(label) && /^[_[]|^mainModule$/.test(name)) continue;
      const isGlobal = label === "globalThis";
      const isPrivate = isAdded && (isGlobal ? /^(?:__|\[)/.test(name) : label === "Symbol");
      this.#note({
        what: isGlobal ? `sets the global ${name}` : `patches ${label}.${name}`,
        ...(isPrivate && { privateName: name.replace(/^\[|\]$/g, "") }),
      });
    }
    for (const [what, value] of summary) {
      if (value !== this.#summary.get(what)) this.#note({ what });
    }
    for (const { label } of [...this.#stateSnapshots.values()].flatMap((snapshot) =>
      snapshot.changes(),
    )) {
      this.#note({ what: "changes the state of", target: label });
    }
    if (changes.length) this.#sharedSnapshot = Snapshot.of(this.#shared);
    this.#summary = summary;
    this.#owner = next?.owner;
    this.#stateSnapshots.clear();
    for (const module of this.#watchedBy(this.#owner)) this.#watch(module);
  }

  #watch(module: string): void {
    if (this.#stateSnapshots.has(module)) return;
    this.#stateSnapshots.set(module, Snapshot.from(module, this.#states.get(module)!.map(attempt)));
  }

  collect(): Effect[] {
    const taken = this.#taken.map(({ owner, what, value, read }) => ({
      owner,
      what,
      isSteady: read() === value,
    }));
    return [...this.#found.values(), ...taken];
  }

  /** The modules that it could register with: those that it imports, and what a barrel among them passes on. */
  #watchedBy(owner: string | undefined): string[] {
    const module = moduleOf(owner ?? "");
    const watched = new Set(this.#imports.get(module));
    for (const other of watched) {
      for (const next of isInProject(this.root, other) ? (this.#imports.get(other) ?? []) : []) {
        if (isInProject(this.root, next)) watched.add(next);
      }
    }
    const home = homeOf(module);
    return [...watched].filter(
      (other) => other !== module && this.#states.has(other) && !(home && other.startsWith(home)),
    );
  }

  /** What no property shows, by the words for a change to it. */
  #summarize(): Map<string, unknown> {
    const emitters = [
      process,
      process.stdin,
      process.stdout,
      process.stderr,
    ] as NodeJS.EventEmitter[];
    const listeners = emitters.flatMap((one) =>
      one.eventNames().map((name) => one.listenerCount(name)),
    );
    const { exitCode, title } = process;
    return new Map<string, unknown>([
      ["changes process.env", JSON.stringify(this.#environment)],
      ["adds a listener", listeners.join()],
      [
        "changes the process",
        [exitCode, title, process.getMaxListeners(), EventEmitter.defaultMaxListeners].join(),
      ],
      ["patches http.globalAgent", http.globalAgent],
    ]);
  }

  #note(effect: Omit<Effect, "owner">): void {
    const owner = this.#owner;
    if (owner && !this.isInLoader()) {
      this.#found.set([owner, effect.what, effect.target].join(), { owner, ...effect });
    }
  }

  #wrapCalls(): void {
    const wrap = (object: object, methods: RegExp, before: () => void): void => {
      const names = [...Object.getOwnPropertyNames(object), "write"];
      for (const name of new Set(names.filter((one) => methods.test(one)))) {
        const method = (object as Members)[name];
        if (typeof method !== "function") continue;
        const wrapped = new Proxy(method, {
          apply: (...args) => (before(), Reflect.apply(...args)),
        });
        Reflect.set(object, name, wrapped);
      }
    };
    for (const [what, owner, methods] of ACTS) wrap(owner(), methods, () => this.#note({ what }));
    for (const [what, owner, methods, isSteady] of READS) {
      wrap(owner(), methods, () => this.#note({ what, isSteady }));
    }
    promiseHooks.onInit(() => {
      if (this.#owner?.includes("#")) {
        this.#note({ what: "starts asynchronous work", isSteady: true });
      }
    });
    globalThis.Date = new Proxy(Date, {
      construct: (target, args, derived) => {
        if (!args.length) this.#note({ what: "reads the clock", isSteady: false });
        return Reflect.construct(target, args, derived) as object;
      },
    });
    const take = (what: string, read: () => unknown): void => {
      const owner = this.#owner;
      if (owner && isInProject(this.root, owner) && !this.isInLoader()) {
        this.#taken.push({ owner, what, value: read(), read });
      }
    };
    const { cwd, env } = process;
    wrap(process, /^cwd$/, () => take("reads the working directory", cwd));
    process.env = new Proxy(env, {
      get: (_, key: string) => (take(`reads process.env.${String(key)}`, () => env[key]), env[key]),
      set: (_, key, value) => Reflect.set(env, key, value),
    });
    syncBuiltinESMExports();
  }
}

/** The folder of the package that a module is in. */
function homeOf(module = ""): string | undefined {
  return /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+\//.exec(module)?.[0];
}

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return undefined;
  }
}
