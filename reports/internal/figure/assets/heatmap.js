// Heat maps.

const BOUND = 1, WINNER = 2, FLOORED = 4;

const drawStar = (parent, at, radius) => stroke(parent, polygon(at, [radius, 0.42 * radius], 10), "#000", 0.6, { fill: "#fff" });

function hatching(plot, colour) {
  const id = newId();
  const pattern = svg(plot, "pattern", { id, width: 3, height: 3, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" });
  stroke(pattern, "M1,0V3", colour, 0.5, { "stroke-opacity": 0.65 });
  return `url(#${id})`;
}

function isDark(colour) {
  const [r, g, b] = [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
  return 299 * r + 587 * g + 114 * b < 125000;
}

function drawColourBar(plot, map, area) {
  const bar = areaOf(area.left + 8, area.top + area.height + 38, area.width - 16, 8), id = newId();
  const gradient = svg(plot, "linearGradient", { id, gradientUnits: "userSpaceOnUse", x1: bar.left, x2: bar.left + bar.width });
  map.ramp.forEach((colour, i) => svg(gradient, "stop", { offset: i / (map.ramp.length - 1), "stop-color": colour }));
  const outline = [[0, 0], [1, 0], [map.above ? 1.025 : 1, 0.5], [1, 1], [0, 1], [map.below ? -0.025 : 0, 0.5]];
  svg(plot, "path", { d: pathOf(outline.map(bar.at)), fill: `url(#${id})` });
  ticksBelow(plot, bar, map.barTicks);
  svgText(plot, map.label, { class: "sf-label", x: bar.left + bar.width / 2, y: bar.top + 36 });
}

function drawMap(root, plot, data) {
  const { map } = data, values = unpack(map.values), [flooredLabel, drawFloored] = MARKS.floored;
  const area = frame(plot, data, map.height, map.xTicks, map.yTicks, map.ramp ? 46 : 0);
  const rows = map.rows?.length, columns = map.columns?.length;
  const width = area.width / columns, height = area.height / rows;
  const centre = (k) => area.at([((k % columns) + 0.5) / columns, (Math.floor(k / columns) + 0.5) / rows]);
  const box = (k) => `M${centre(k)}m${-width / 2},${-height / 2}h${width}v${height}h${-width}Z`;
  const onDark = hatching(plot, "#fff"), onLight = hatching(plot, "#000");
  values.forEach((v, k) => {
    svg(plot, "path", { class: "sf-cell", d: box(k), fill: map.colours[k], "shape-rendering": "crispEdges" });
    if (v === Infinity) stroke(plot, cross(centre(k), Math.min(2, 0.28 * width, 0.28 * height)), "#888", 0.7);
    if (map.marks[k] & BOUND) svg(plot, "path", { d: box(k), fill: isDark(map.colours[k]) ? onDark : onLight });
    if (map.marks[k] & FLOORED) drawFloored(plot, GREY, centre(k));
  });
  border(plot, area);
  values.forEach((_, k) => map.marks[k] & WINNER && drawStar(plot, centre(k), 6));
  if (map.ramp) drawColourBar(plot, map, area);

  const key = html(root, "div", { class: "sf-legend sf-key" }), swatch = "M-4,-4h8v8h-8Z";
  if (map.marks?.some((m) => m & WINNER)) keyEntry(key, "winner", (icon) => drawStar(icon, [0, 0], 4.5));
  if (values.includes(Infinity)) {
    keyEntry(key, "diverged", (icon) => {
      svg(icon, "path", { d: swatch, fill: "#e6e6e6" });
      stroke(icon, cross([0, 0], 2), "#888", 0.7);
    });
  }
  if (map.marks?.some((m) => m & BOUND)) keyEntry(key, map.boundLabel, (icon) => stroke(icon, swatch, GREY, 0.4, { fill: onLight }));
  if (map.marks?.some((m) => m & FLOORED)) keyEntry(key, flooredLabel, (icon) => drawFloored(icon, GREY, [0, 0]));
  if (values.includes(NaN)) keyEntry(key, "no value", (icon) => stroke(icon, swatch, GREY, 0.4));

  const outline = stroke(plot, "", "#d55e00", 1.2);
  hover(root, plot, (place) => {
    const [x, y] = place ?? [NaN, NaN];
    const column = Math.floor((x - area.left) / width), row = Math.floor((area.top + area.height - y) / height);
    const inside = column >= 0 && column < columns && row >= 0 && row < rows, k = row * columns + column;
    outline.setAttribute("d", inside ? box(k) : "");
    if (!inside) return null;
    const note = (map.marks[k] & BOUND ? ` (${map.boundLabel})` : "") + (map.marks[k] & WINNER ? " (winner)" : "");
    return [
      `${map.label || "value"}: ${number(values[k])}${note}`,
      `${data.yLabel || "row"}: ${map.rows[row]}`,
      `${data.xLabel || "column"}: ${map.columns[column]}`,
    ];
  });
}

