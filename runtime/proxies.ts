/** Unless `proxySafe` is off, a proxy finds the object behind it, and uses that object's state. */

const ANCHOR: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.anchor");

type Anchor = () => object;

/** What each proxy or copy has been found to stand for. */
const targets = /* @__PURE__ */ new WeakMap<object, object>();

/** A proxy can reach only a property, and no cheaper way to make one hides it from copies and comparisons. */
export function anchor(target: object): void {
  if (!Object.hasOwn(target, ANCHOR)) setAnchor(target);
}

/** Holds a function, because reactive proxies wrap the objects that they hand out. */
function setAnchor(target: object): boolean {
  // MobX redefines every own property, and `isProxyOf` writes to that of a sealed object.
  const descriptor = { value: () => target, configurable: true, writable: true };
  return (
    Reflect.defineProperty(target, ANCHOR, descriptor) ||
    Reflect.defineProperty(target, ANCHOR, { value: descriptor.value })
  );
}

function ownValue(object: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, key)?.value;
}

/** A copy made from descriptors has the anchor too, but does not see it change. */
function isProxyOf(receiver: object, target: object): boolean {
  if (setAnchor(target)) return ownValue(receiver, ANCHOR) === ownValue(target, ANCHOR);
  // Nothing of a frozen object can change. A frozen copy may share its state if the two are alike.
  return (
    Object.isFrozen(receiver) &&
    [...Reflect.ownKeys(receiver), ...Reflect.ownKeys(target)].every((key) =>
      Object.is(ownValue(receiver, key), ownValue(target, key)),
    )
  );
}

/** The object that a proxy stands for. Anything else stands for itself. */
export function targetOf(receiver: object): object {
  let target = targets.get(receiver);
  if (target) return target;
  target = (ownValue(receiver, ANCHOR) as Anchor | undefined)?.() ?? receiver;
  if (target === receiver) return target;
  if (!isProxyOf(receiver, target)) target = receiver;
  targets.set(receiver, target);
  return target;
}
