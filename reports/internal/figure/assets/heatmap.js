// Heat maps.

const BOUND = 1, WINNER = 2, FLOORED = 4, UNVISITED = 8;

const drawUnvisited = (parent, [cx, cy]) => svg(parent, "circle", { cx, cy, r: 0.9, fill: "#888" });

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
  const bar = areaOf(area.left + 8, area.end + 2, area.width - 16, 8), id = newId();
  const gradient = svg(plot, "linearGradient", { id, gradientUnits: "userSpaceOnUse", x1: bar.left, x2: bar.left + bar.width });
  map.ramp.forEach((colour, i) => svg(gradient, "stop", { offset: i / (map.ramp.length - 1), "stop-color": colour }));
  const outline = [[0, 0], [1, 0], [map.above ? 1.025 : 1, 0.5], [1, 1], [0, 1], [map.below ? -0.025 : 0, 0.5]];
  svg(plot, "path", { d: pathOf(outline.map(bar.at)), fill: `url(#${id})` });
  ticksBelow(plot, bar, thinned(map.barTicks, bar.width));
  labelBelow(plot, bar, map.label, bar.top + 36);
}

class MapPlot {
  constructor(plot, data) {
    Object.assign(this, { plot, data, map: data.map, values: unpack(data.map.values) });
    this.columns = data.map.columns?.length ?? 0;
    this.key = html(plot.parentNode, "div", { class: "sf-legend sf-key" });
  }

  // cell returns the cell with an index as a value to describe.
  cell(k) {
    const { columns } = this, row = Math.floor(k / columns), column = k % columns;
    return { k, row, column, at: this.area.at([(column + 0.5) / columns, (row + 0.5) / this.map.rows.length]) };
  }

  box(k) {
    const { width, height } = this;
    return `M${this.cell(k).at}m${-width / 2},${-height / 2}h${width}v${height}h${-width}Z`;
  }

  draw() {
    const { plot, map } = this;
    const area = (this.area = frame(plot, this.data, { ...map, extra: map.ramp ? 46 : 0 }));
    [this.width, this.height] = [area.width / this.columns, area.height / map.rows?.length];
    const onDark = hatching(plot, "#fff"), onLight = hatching(plot, "#000");
    this.values.forEach((v, k) => {
      const { at } = this.cell(k), d = this.box(k);
      svg(plot, "path", { class: "sf-cell", d, fill: map.colours[k], "shape-rendering": "crispEdges" });
      if (v === Infinity) stroke(plot, cross(at, Math.min(2, 0.28 * this.width, 0.28 * this.height)), "#888", 0.7);
      if (map.marks[k] & BOUND) svg(plot, "path", { d, fill: isDark(map.colours[k]) ? onDark : onLight });
      if (map.marks[k] & FLOORED) MARKS.floored[1](plot, GREY, at);
      if (map.marks[k] & UNVISITED) drawUnvisited(plot, at);
    });
    border(plot, area);
    this.values.forEach((_, k) => map.marks[k] & WINNER && drawStar(plot, this.cell(k).at, 6));
    if (map.ramp) drawColourBar(plot, map, area);
    this.outline = stroke(plot, "", "#d55e00", 1.2);
    this.drawKey(onLight);
  }

  drawKey(hatched) {
    const { key, map, values } = this, swatch = "M-4,-4h8v8h-8Z", [flooredLabel, drawFloored] = MARKS.floored;
    const any = (mark) => map.marks?.some((m) => m & mark);
    key.replaceChildren();
    if (any(WINNER)) keyEntry(key, "winner", (icon) => drawStar(icon, [0, 0], 4.5));
    if (values.includes(Infinity)) {
      keyEntry(key, "diverged", (icon) => {
        svg(icon, "path", { d: swatch, fill: "#e6e6e6" });
        stroke(icon, cross([0, 0], 2), "#888", 0.7);
      });
    }
    if (any(BOUND)) keyEntry(key, map.boundLabel, (icon) => stroke(icon, swatch, GREY, 0.4, { fill: hatched }));
    if (any(FLOORED)) keyEntry(key, flooredLabel, (icon) => drawFloored(icon, GREY, [0, 0]));
    if (any(UNVISITED)) {
      keyEntry(key, "not visited", (icon) => {
        stroke(icon, swatch, GREY, 0.4);
        drawUnvisited(icon, [0, 0]);
      });
    }
    if (values.some((v, k) => Number.isNaN(v) && !(map.marks[k] & UNVISITED))) {
      keyEntry(key, "no value", (icon) => stroke(icon, swatch, GREY, 0.4));
    }
  }

  find([x, y]) {
    const { area, columns } = this;
    const column = Math.floor((x - area.left) / this.width), row = Math.floor((area.top + area.height - y) / this.height);
    return column >= 0 && column < columns && row >= 0 && row < this.map.rows?.length ? this.cell(row * columns + column) : null;
  }

  rows() {
    return (this.map.rows ?? []).map((_, row) => Array.from({ length: this.columns }, (_, j) => this.cell(row * this.columns + j))).reverse();
  }

  describe(cell) {
    this.outline.setAttribute("d", cell ? this.box(cell.k) : "");
    if (!cell) return null;
    const { map, data } = this, marks = map.marks[cell.k];
    const note = (marks & BOUND ? ` (${map.boundLabel})` : "") + (marks & WINNER ? " (winner)" : "");
    return [
      marks & UNVISITED ? "not visited" : `${map.label || "value"}: ${number(this.values[cell.k])}${note}`,
      `${data.yLabel || "row"}: ${map.rows[cell.row]}`,
      `${data.xLabel || "column"}: ${map.columns[cell.column]}`,
    ];
  }
}

