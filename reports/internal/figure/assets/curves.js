// Plots of curves.

const MARKS = {
  diverged: ["diverged", (parent, colour, at) => {
    stroke(parent, cross(at, 2.7), "#fff", 2.3);
    stroke(parent, cross(at, 2.3), colour, 1.2);
  }],
  above: ["above the axis", (parent, colour, at) => stroke(parent, polygon(at, [3.5], 3), "#fff", 0.5, { fill: colour })],
  floored: ["zero or below", (parent, colour, at) => stroke(parent, polygon(at, [2.7], 3, 0.5), colour, 0.8, { fill: "#fff" })],
};

function drawMarker(parent, { marker = 0, colour, scatter, bold }, at) {
  const [radius, corners, turn] = [[1.9, 16, 0], [2.3, 4, 0.125], [2.4, 4, 0]][marker % 3];
  const shape = polygon(at, [radius], corners, turn);
  if (scatter && bold) drawStar(parent, at, 6, "#ffc20a");
  else if (scatter) svg(parent, "path", { class: "sf-dot", d: shape, fill: colour, "fill-opacity": 0.55 });
  else stroke(parent, shape, colour, 0.7, { fill: marker < 3 ? colour : "#fff" });
}

function drawLine(parent, curve, d) {
  if (curve.cased) stroke(parent, d, "#000", curve.width + 1.5);
  const dashes = curve.dashes?.map((length) => length * Math.max(1, 0.75 * curve.width)).join(" ");
  stroke(parent, d, curve.colour, curve.width, { class: "sf-line", "stroke-dasharray": dashes ?? "none" });
}

// Curves nearer than this, in units of the view box, cannot be told apart.
const COINCIDE = 1.5;

const distance = ([x, y], [u, v]) => Math.hypot(x - u, y - v);

// nearestOn returns the point of a drawn curve that is nearest to a place.
function nearestOn(curve, place) {
  let nearest = [Infinity, Infinity];
  const consider = (point) => {
    if (distance(point, place) < distance(nearest, place)) nearest = point;
  };
  for (const { at } of curve.targets) consider(at);
  for (const line of curve.lines) {
    for (let i = 1; i < line.length; i++) {
      const [x, y] = line[i - 1], dx = line[i][0] - x, dy = line[i][1] - y;
      const t = clamp(((place[0] - x) * dx + (place[1] - y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
      consider([x + t * dx, y + t * dy]);
    }
  }
  return nearest;
}

class CurvePlot {
  constructor(plot, data, head) {
    Object.assign(this, { plot, data });
    const lists = (data.packed ?? []).map(unpack);
    this.curves = (data.curves ?? []).map((curve) => {
      const [x, y, low, high] = curve.lists.map((i) => lists[i]);
      return { ...curve, x, y, low, high, owner: this, shown: true, buttons: [], groups: [] };
    });
    this.undoSwitches = (data.words ? ["y"] : ["x", "y"]).map((axis) => this.axisButton(head, axis));
  }

  // axisButton adds a button that switches an axis's scale, and returns what undoes that.
  axisButton(head, axis) {
    const scales = this.data[axis], [first] = scales;
    const button = html(head, "button", {
      type: "button", class: "sf-axis", "data-axis": axis, title: `Switch the ${axis} axis between log and linear`,
    });
    const name = () => (button.textContent = `${axis}: ${scales[0].log ? "log" : "linear"}`);
    name();
    button.addEventListener("click", () => {
      scales.reverse();
      name();
      this.draw();
    });
    return () => scales[0] === first || button.click();
  }

  reset() {
    for (const undo of this.undoSwitches) undo();
    for (const curve of this.curves) this.show(curve, true);
  }

  show(curve, shown) {
    curve.shown = shown;
    for (const button of curve.buttons) button.setAttribute("aria-pressed", shown);
    for (const group of curve.groups) group.style.display = shown ? "" : "none";
    this.highlight([]);
  }

  // highlight fades all curves but the chosen, if there are any.
  highlight(chosen) {
    this.plot.classList.toggle("sf-focused", chosen.some((curve) => curve.shown));
    for (const curve of this.curves) {
      for (const group of curve.groups) group.classList.toggle("sf-focus", chosen.includes(curve));
    }
  }

  draw() {
    const { plot, data } = this, [xs] = data.x, [ys] = data.y;
    const area = (this.area = frame(plot, data, { xTicks: xs.ticks, yTicks: ys.ticks, words: data.words }));
    drawGrid(plot, area, xs.ticks, ys.ticks);
    const clip = newId();
    svg(plot, "clipPath", { id: clip }).append(border(plot, area).cloneNode());
    const layers = [svg(plot, "g", { "clip-path": `url(#${clip})` }), svg(plot, "g"), svg(plot, "g")];
    const taken = new Map();
    for (const i of data.order ?? []) {
      const curve = this.curves[i];
      curve.trace = trace(curve, xs, ys);
      // Marks on the top edge at one x step aside for each other.
      for (const mark of curve.points ? [...curve.trace.above, ...curve.trace.diverged] : []) {
        const before = taken.get(mark[0]) ?? 0;
        taken.set(mark[0], before + 1);
        mark[0] += ((mark[0] > 0.5 ? -5.5 : 5.5) * Math.min(before, 6)) / area.width;
      }
      curve.groups = layers.map((layer) => svg(layer, "g", { class: "sf-curve" }));
      this.drawCurve(curve);
      this.show(curve, curve.shown);
    }
    if (!this.curves.some(({ trace: t }) => t.lines.length + t.dots.length + t.floored.length + t.diverged.length + t.above.length)) {
      const [x, y] = area.at([0.5, 0.5]);
      svgText(plot, "no values", { x, y });
    }
    this.ring = svg(plot, "circle", { r: 3.5, fill: "none", stroke: "#000", visibility: "hidden" });
    plot.dispatchEvent(new Event("sf-draw", { bubbles: true }));
  }

  drawCurve(curve) {
    const [bands, lines, marks] = curve.groups, t = curve.trace, place = (points) => points.map(this.area.at);
    for (const band of t.bands) {
      svg(bands, "path", { class: "sf-band", d: pathOf(place(band)), fill: curve.colour, "fill-opacity": curve.opacity });
    }
    if (t.whisker) {
      const ends = place(t.whisker), caps = ends.map((end) => `M${end}m-1.5,0h3`).join("");
      stroke(bands, pathOf(ends) + caps, curve.colour, 0.6, { class: "sf-whisker" });
    }
    curve.lines = t.lines.map(place);
    curve.targets = t.targets.map(([target, i]) => ({ at: this.area.at(target), i }));
    if (t.lines.length) drawLine(lines, curve, curve.lines.map(pathOf).join(""));
    for (const at of place(t.dots)) drawMarker(marks, curve, at);
    for (const [kind, [, draw]] of Object.entries(MARKS)) {
      let last = -Infinity;
      for (const at of place(t[kind])) {
        if (kind === "floored" && Math.abs(at[0] - last) <= 8) continue;
        draw(marks, curve.colour, at);
        last = at[0];
      }
    }
  }

  // find returns the value that a place points at, on the nearest curve.
  find(place) {
    let curve, on, least = 40;
    for (const candidate of this.curves.filter((c) => c.shown && c.targets.length)) {
      const nearest = nearestOn(candidate, place);
      if (distance(nearest, place) <= least) [curve, on, least] = [candidate, nearest, distance(nearest, place)];
    }
    if (!curve) return null;
    const closest = curve.targets.reduce((a, b) => (distance(a.at, on) <= distance(b.at, on) ? a : b));
    // A step keeps its value until the next one.
    const target = (curve.steps && curve.targets.findLast(({ at }) => at[0] <= on[0] + COINCIDE)) || closest;
    return { ...target, curve, on, loose: least >= 6 };
  }

  // rows returns all the values of each curve, also those off the axes.
  rows() {
    const [xs] = this.data.x, [ys] = this.data.y;
    return this.curves.filter((c) => c.shown).map((curve) => curve.y.flatMap((y, i) => {
      const at = this.area.at([fraction(xs, curve.x[i]), fraction(ys, y)].map((t) => clamp(t, 0, 1)));
      return Number.isNaN(at[0] + at[1]) ? [] : [{ curve, i, at, on: at }];
    }));
  }

  xText(x) {
    const power = Math.round(Math.log2(x));
    const binary = this.data.x[0].base === 2 && power < 0 && Math.abs(x / 2 ** power - 1) < 1e-4;
    return this.data.words?.[Math.round(x)] ?? (binary ? `2^{${number(power)}}` : number(x));
  }

  describe(value) {
    this.ring.setAttribute("visibility", value ? "visible" : "hidden");
    if (!value) {
      this.highlight([]);
      return null;
    }
    const { curve, i, at, on, loose } = value, { data } = this;
    const others = this.curves.filter((c) => c.shown && c !== curve && distance(nearestOn(c, on), on) <= COINCIDE);
    this.highlight(loose ? [] : [curve, ...others]);
    this.ring.setAttribute("transform", `translate(${at})`);
    const lines = [curve.label, `${data.xLabel || "x"}: ${this.xText(curve.x[i])}`, `${data.yLabel || "y"}: ${number(curve.y[i])}`];
    if (Number.isFinite(curve.low?.[i])) lines.push(`band: ${number(curve.low[i])} to ${number(curve.high[i] ?? NaN)}`);
    const names = others.map((c) => c.label).filter(Boolean);
    if (names.length) lines.push(`also here: ${names.join("; ")}`);
    return lines;
  }
}

