/** A bar for each ratio, with a line at 1×. */
export function drawChart(rows) {
  const [left, width, height] = [260, 420, 30];
  const most = Math.max(2, ...rows.map(({ ratio }) => ratio));
  const x = (ratio) => (left + (width * ratio) / most).toFixed(1);
  const bottom = 40 + rows.length * height;
  const bars = rows.map(({ label, ratio }, index) => {
    const y = 55 + index * height;
    return (
      `<text x="${left - 10}" y="${y + 5}" text-anchor="end">${label}</text>` +
      `<path d="M${left} ${y}H${x(ratio)}" stroke="#2b7bba" stroke-width="18"/>` +
      `<text x="${Number(x(Math.max(ratio, 1))) + 8}" y="${y + 5}">${ratio.toFixed(2)}×</text>`
    );
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${left + width + 70}" height="${bottom + 10}" font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="#fff"/>
${bars.join("\n")}
<path d="M${x(1)} 34V${bottom}" stroke="#000"/>
<text x="${x(1)}" y="26" text-anchor="middle">the time without lazyval</text>
</svg>
`;
}
