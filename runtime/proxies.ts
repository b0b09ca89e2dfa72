/** The `proxySafe` option: a proxy finds the object behind it, and uses that object's state. */

const ANCHOR: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.anchor");

type Anchor = () => object;

/** What each proxy or copy has been found to stand for. */
const targets = /* @__PURE__ */ new WeakMap<object, object>();

export function anchor(target: object): void {
  if (!Object.hasOwn(target, ANCHOR)) setAnchor(target);
}

/** Holds a function, because reactive proxies wrap the objects that they hand out. */
function setAnchor(target: object): boolean {
  // Configurable, because MobX redefines every own property.
  return Reflect.defineProperty(target, ANCHOR, { value: () => target, configurable: true });
}

function anchorOf(receiver: object): Anchor | undefined {
  return Object.getOwnPropertyDescriptor(receiver, ANCHOR)?.value as Anchor | undefined;
}

/** A copy made from descriptors has the anchor too, but does not see it change. */
function isProxyOf(receiver: object, target: object): boolean {
  return setAnchor(target)
    ? anchorOf(receiver) === anchorOf(target)
    : !Object.isExtensible(receiver);
}

/** The object that a proxy stands for. Anything else stands for itself. */
export function targetOf(receiver: object): object {
  let target = targets.get(receiver);
  if (target) return target;
  target = anchorOf(receiver)?.() ?? receiver;
  if (target === receiver) return target;
  if (!isProxyOf(receiver, target)) target = receiver;
  targets.set(receiver, target);
  return target;
}
