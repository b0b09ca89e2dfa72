/** A bar for each row that has a ratio as its target, on a logarithmic axis through 1×. */
export function drawChart(all) {
  const rows = all.filter(({ target }) => target);
  const [left, width, height] = [560, 400, 18];
  const x = (ratio) =>
    (left + (width * (Math.log2(Math.min(16, Math.max(1 / 32, ratio))) + 5)) / 9).toFixed(1);
  const bottom = 44 + rows.length * height;
  const grid = [1 / 16, 1 / 4, 1, 4, 16].map(
    (ratio) =>
      `<path d="M${x(ratio)} 40V${bottom}" stroke="${ratio === 1 ? "#555" : "#ddd"}"/><text x="${x(ratio)}" y="34" text-anchor="middle">${ratio < 1 ? `1/${1 / ratio}` : ratio}×</text>`,
  );
  const bars = rows.map(({ measure, against, ratio, target, met }, index) => {
    const y = 53 + index * height;
    return (
      `<text x="${left - 8}" y="${y + 4}" text-anchor="end">${`${measure} vs ${against}`.replaceAll("`", "")}</text>` +
      `<path d="M${x(1)} ${y}H${x(ratio)}" stroke="${met ? "#2b7bba" : "#d9730d"}" stroke-width="11"/>` +
      `<path d="M${x(target)} ${y - 8}v16" stroke="#000"/>` +
      `<text x="${left + width + 50}" y="${y + 4}" text-anchor="end">${ratio.toFixed(2)}×</text>`
    );
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${left + width + 60}" height="${bottom + 8}" font-family="sans-serif" font-size="11">
<rect width="100%" height="100%" fill="#fff"/>
<text x="10" y="18" font-size="13">lazyval divided by its peer: further left is better. The tick is the target (a rebuild may also add 50 ms). Blue meets it, orange misses it.</text>
${[...grid, ...bars].join("\n")}
</svg>
`;
}
