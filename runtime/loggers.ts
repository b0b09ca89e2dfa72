/**
 * Whether a record could go anywhere, for the loggers whose own test can be wrong. Each follows its
 * package's code, and says yes to whatever it does not recognize, such as a mock.
 */

interface Transport {
  readonly level?: string;
  readonly levels?: Record<string, number>;
  readonly parent?: { readonly level?: string } | null;
  /** A transport of winston 2, which ignores the logger's level. */
  readonly transport?: unknown;
  readonly _writableState?: { readonly length: number };
}

interface Winston {
  readonly _readableState?: { readonly length: number; readonly pipes: Transport | Transport[] };
  listenerCount(event: string): number;
}

/** Each transport decides, at the time when the record reaches it. Until there is one, records wait. */
function winston(logger: Winston, level: string): boolean {
  const { pipes, length: waiting } = logger._readableState ?? {};
  if (!pipes || waiting) return true;
  const transports = Array.isArray(pipes) ? pipes : [pipes];
  // A pipe is a listener too. Any other listener gets records of all levels.
  if (!transports.length || logger.listenerCount("data") !== transports.length) return true;
  return transports.some(({ level: own, levels, parent, transport, _writableState: queue }) => {
    const most = own || (transport ? undefined : parent?.level);
    return !most || !levels || queue?.length !== 0 || levels[most]! >= levels[level]!;
  });
}

interface Nest {
  readonly isBufferAttached?: boolean;
  readonly localInstance?: Nest;
  readonly staticInstanceRef?: Nest;
  isLevelEnabled(level: string): boolean;
}

/** Whether an object gets a method from the same class as another member, and not from a subclass. */
function isBeside(object: object | null, method: string, other: string): boolean {
  while (object && !Object.hasOwn(object, method)) object = Object.getPrototypeOf(object);
  return !!object && Object.hasOwn(object, other);
}

/** `Logger` passes records on, and only the methods of Nest's `ConsoleLogger` are known to ask first. */
function nest(logger: Nest, level: string): boolean {
  const isStatic = typeof logger === "function";
  const { isBufferAttached } = (isStatic ? logger : (logger.constructor ?? {})) as Partial<Nest>;
  if (isBufferAttached || !isBeside(logger, level, isStatic ? "overrideLogger" : "localInstance")) {
    return true;
  }
  const { [isStatic ? "staticInstanceRef" : "localInstance"]: target }: Nest = logger;
  if (!target) return false;
  return !isBeside(target, level, "getContextAndMessagesToPrint") || target.isLevelEnabled(level);
}

interface Consola {
  readonly level: number;
  readonly options?: { readonly types?: Record<string, { readonly level?: number } | undefined> };
  _wrapLogFn?(this: unknown): () => unknown;
}

/** While consola is paused, it queues a call on this in place of making it. */
const PROBE = { _logFn: () => false };

/** A paused consola tests a record's level only when it resumes, and a mocked one never does. */
function consola(logger: Consola, type: string): boolean {
  const { level = NaN } = logger.options?.types?.[type] ?? {};
  if (!(level > logger.level)) return true;
  const method = (logger as unknown as Record<string, { raw?: unknown }>)[type];
  const isMocked = !method?.raw || method.raw === method;
  return isMocked || logger._wrapLogFn?.call(PROBE)() !== false;
}

export const takes = { consola, nest, winston };
