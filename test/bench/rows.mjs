export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** A result that is ours divided by theirs, so that less is better. Without `target`, it is only reported. */
export function ratioRow({
  measure,
  against,
  ours,
  theirs,
  unit,
  target,
  isMet = (ratio) => ratio <= target,
  goal = target && `≤ ${target}×`,
  note = "",
}) {
  const shown = (value) => (value >= 100 ? Math.round(value) : value.toPrecision(3));
  const ratio = ours / theirs;
  return {
    measure,
    against,
    figures: `${shown(ours)} / ${shown(theirs)} ${unit}${note}`,
    ratio,
    goal,
    met: goal ? isMet(ratio) : undefined,
  };
}
