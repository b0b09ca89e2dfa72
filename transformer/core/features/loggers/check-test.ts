/** A described logger that cannot be asked would always be called, so its description would do nothing. */
import { nameNodeOf } from "../../typescript/tree.js";
import type { Node, Type } from "../../typescript/types.js";
import type { Context } from "../context.js";
import type { LoggerCall } from "./sites.js";
import type { VisibleLogger } from "./visibility.js";

/** Reports a test that is a member neither of the call's logger nor of `owner`, the type that declares its method. */
export function checkTest(
  context: Context,
  { logger: row }: VisibleLogger,
  { logger, test }: Pick<LoggerCall, "logger" | "test">,
  owner: Node | undefined,
): void {
  const { syntax, checker } = context;
  if (!row.testFrom || test.kind === "runtime") return;
  const ownerName = owner && nameNodeOf(owner);
  const [symbol] = ownerName ? checker.symbolsAt([ownerName]) : [];
  const isOnClass =
    !!symbol && checker.declarationsOf(symbol).some((one) => syntax.is(one, "ClassDeclaration"));
  // An interface that stands for a preset's logger need not show all of it.
  if (row.testFrom === "like" && !isOnClass) return;
  const has = (type: Type, [name, ...rest]: readonly string[]): boolean =>
    name === undefined ||
    checker.isTop(type) ||
    checker.alternativesOf(type).some((one) => {
      const property = checker.propertyOf(one, name);
      return !!property && has(checker.typeOf(property), rest);
    });
  const isThere =
    test.path[0] === "constructor"
      ? !isOnClass || has(checker.typeOf(symbol), test.path.slice(1))
      : checker
          .typesAt(ownerName ? [logger, ownerName] : [logger])
          .some((type) => has(type, test.path));
  if (!isThere) {
    context.report(
      logger,
      "missingLevelTest",
      row.name,
      test.path.join(".").replace(/^constructor\./, ""),
    );
  }
}
