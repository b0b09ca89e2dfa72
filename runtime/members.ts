/**
 * The lazy members of a class. Each is a getter or method that tests its bit in the object's record,
 * and if that is clear, has its value computed here, as Scala's `x$lzycompute` does.
 */
import { Cell, type MakeCell, type State } from "./cell.js";
import { cycle, unwind } from "./cycle.js";
import { type Getter, STATE } from "./properties.js";

/**
 * One object's record. `bitmap$0` has a bit for each member that holds its value, and above those one
 * for each that is being computed. A member's value, or its cell if it has options, is under its key.
 */
type Slots = { bitmap$0: number } & Record<PropertyKey, unknown>;

/** A member's key. A computed one comes with its name in a cycle's message. */
type Entry = string | readonly [key: PropertyKey, label: string];

const MOST_MEMBERS = 15;

const slotOf = (key: PropertyKey): PropertyKey => (key === "bitmap$0" ? "#bitmap$0" : key);

class Members {
  /** The record of the class itself, if these are statics, and of calls without a receiver. */
  readonly shared: Slots;
  readonly #blank: Slots;
  /** By the number of their bit. */
  readonly #members: { slot: PropertyKey; label: string; installed?: Getter }[];
  /** The records of the objects that have no private one: proxies, and what no constructor has set up yet. */
  #table: WeakMap<object, Slots> | undefined;

  /**
   * `own` gives an object's private record, and `targetOf` is there under `proxySafe`. `fields` has the
   * bits of the static getters that keep one value for all subclasses.
   */
  constructor(
    private readonly home: object,
    name: string,
    entries: readonly Entry[],
    private readonly own?: (receiver: object) => Slots | false,
    private readonly targetOf?: (receiver: object) => object,
    fields = -1,
  ) {
    this.#members = entries.map((entry, index) => {
      const [key, label] =
        typeof entry === "string" ? [entry, name ? `${name}.${entry}` : entry] : entry;
      const { get, value: installed = get } = Object.getOwnPropertyDescriptor(home, key) ?? {};
      const isShared = get && typeof home === "function" && fields & (1 << index);
      if (installed) {
        Reflect.set(installed, STATE, (receiver: object) =>
          this.state(isShared ? home : receiver, 1 << index),
        );
      }
      return { slot: slotOf(key), label, installed };
    });
    const slots = this.#members.map(({ slot }) => [slot, undefined]);
    this.#blank = Object.fromEntries([["bitmap$0", 0], ...slots]);
    this.shared = { ...this.#blank };
  }

  /** The record of any receiver. */
  of(receiver: object | undefined): Slots {
    const isClass = receiver === this.home && typeof receiver === "function";
    if (receiver == null || isClass) return this.shared;
    let slots = this.#recordOf(receiver);
    if (slots) return slots;
    const target = this.targetOf?.(receiver) ?? receiver;
    slots = this.#recordOf(target);
    if (!slots) (this.#table ??= new WeakMap()).set(target, (slots = { ...this.#blank }));
    return slots;
  }

  #recordOf(object: object): Slots | undefined {
    return this.own?.(object) || this.adopt(object);
  }

  /** The record that an object got before it had a private one, as when its base constructor read a member. */
  adopt(receiver: object): Slots | undefined {
    return this.#table?.get(receiver);
  }

  /** Sets the member's bit. The caller stores the value. */
  compute(receiver: object, slots: Slots, bit: number, body: Getter): unknown {
    const self = this.#selfOf(receiver, slots);
    if (self !== receiver && !body.prototype) return this.#member(bit).installed!.call(self);
    const running = bit << MOST_MEMBERS;
    if (slots.bitmap$0 & running) throw cycle(this.#member(bit).label, slots, bit);
    slots.bitmap$0 |= running;
    try {
      const value = body.call(self);
      slots.bitmap$0 ^= running | bit;
      return value;
    } catch (error) {
      slots.bitmap$0 ^= running;
      throw unwind(error, this.#member(bit).label, slots, bit);
    }
  }

  /** The cell of a member that has options. The caller stores it. */
  cell(receiver: object, slots: Slots, bit: number, make: MakeCell, body: Getter): unknown {
    const self = this.#selfOf(receiver, slots);
    const { slot, label, installed } = this.#member(bit);
    if (self === receiver || body.prototype) return make(label, body.bind(self));
    installed!.call(self);
    return slots[slot];
  }

  state(receiver: object, bit: number): State {
    const slots = this.of(receiver);
    const { slot } = this.#member(bit);
    if (slots[slot] instanceof Cell) return slots[slot];
    return {
      isInitialized: () => (slots.bitmap$0 & bit) !== 0,
      reset() {
        slots.bitmap$0 &= ~bit;
        slots[slot] = undefined;
      },
    };
  }

  /**
   * The `this` of a member's body. A body that uses `super` is an arrow, which has no `prototype` and
   * cannot be given another `this`. Then the member is entered again, on that object.
   */
  #selfOf(receiver: object, slots: Slots): object {
    if (slots === this.shared) return typeof this.home === "function" ? this.home : receiver;
    return !this.targetOf || this.#recordOf(receiver) ? receiver : this.targetOf(receiver);
  }

  #member(bit: number): { slot: PropertyKey; label: string; installed?: Getter } {
    return this.#members[31 - Math.clz32(bit)]!;
  }
}

export function members(...parts: ConstructorParameters<typeof Members>): Members {
  return new Members(...parts);
}

/** For statics among which is a lazy getter. That keeps a value for each subclass, unlike the `fields`. */
export function statics(
  home: object,
  name: string,
  entries: readonly Entry[],
  fields: number,
): Members {
  return new Members(home, name, entries, undefined, undefined, fields);
}
