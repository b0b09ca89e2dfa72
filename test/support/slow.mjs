export const slowIf = (isSlow) => ({ tags: isSlow ? ["slow"] : [] });

/**
 * For a test that crosses two lists, given its place in each. CI runs each item of the longer list with
 * one item of the shorter, in turn, and `npm run test:slow` runs the other combinations.
 */
export const inTurn = (row, column, columns) => slowIf(row % columns !== column);
