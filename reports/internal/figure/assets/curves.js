// Figures of curves.

const floored = (scale, v) => (scale.log && v <= 0) || v === -Infinity;

// fraction returns how far along an axis a value lies.
function fraction(scale, v) {
  if (floored(scale, v)) return scale.floor ?? 0;
  const t = scale.log ? Math.log10(v) : v === Infinity ? v : Math.max(-1e300, Math.min(v, 1e300));
  return Math.max(-1e4, Math.min((t - scale.low) / (scale.high - scale.low), 1e4));
}

// belowTop returns the parts of a line with y ≤ 1.
function belowTop(line) {
  const pieces = [];
  line.forEach(([x, y], i) => {
    const [u, v] = line[i - 1] ?? [x, y];
    if (y <= 1 && (i === 0 || v > 1)) pieces.push([]);
    if (y > 1 !== v > 1) pieces.at(-1).push([u + ((x - u) * (1 - v)) / (y - v), 1]);
    if (y <= 1) pieces.at(-1).push([x, y]);
  });
  return pieces;
}

// trace is the twin of series.trace in series.go. It adds the places where
// each value can be pointed at.
function trace(curve, xs, ys) {
  const t = { lines: [], bands: [], dots: [], diverged: [], above: [], floored: [], targets: [] };
  let run = [], upper = [], lower = [];
  const extend = (line, p) => {
    if (curve.steps && line.length) line.push([p[0], line.at(-1)[1]]);
    line.push(p);
  };
  const endBand = () => {
    if (upper.length > 1) t.bands.push(upper.concat(lower.reverse()));
    upper = [];
    lower = [];
  };
  const endRun = (diverges) => {
    endBand();
    if (!run.length) return null;
    const lines = belowTop(run), end = lines.at(-1)?.at(-1) ?? [run[0][0], 1];
    if (!diverges && !curve.points) {
      if (run.length === 1 && end[1] < 1) t.dots.push(end);
      if (run.at(-1)[1] > 1) t.above.push(end);
    }
    t.lines.push(...lines);
    run = [];
    return end;
  };
  curve.y.forEach((v, i) => {
    const x = curve.x[i];
    if (floored(xs, x) ? !curve.steps : !Number.isFinite(x)) return;
    const p = [fraction(xs, x), fraction(ys, v)];
    if (Number.isNaN(v)) {
      endRun(false);
    } else if (v === Infinity) {
      const end = endRun(true);
      if (end || curve.points || !t.diverged.length) {
        t.diverged.push(end && !curve.points ? end : [p[0], 1]);
        t.targets.push([t.diverged.at(-1), i]);
      }
    } else {
      extend(run, p);
      const visible = [p[0], Math.min(p[1], 1)];
      if (p[1] <= 1 || curve.points) t.targets.push([visible, i]);
      if (floored(ys, v)) t.floored.push(p);
      else if (curve.points && p[1] > 1) t.above.push(visible);
      else if (curve.points) t.dots.push(p);
      const low = fraction(ys, curve.low?.[i] ?? NaN), high = fraction(ys, curve.high?.[i] ?? NaN);
      if (Number.isNaN(low + high)) {
        endBand();
      } else {
        extend(lower, [p[0], low]);
        extend(upper, [p[0], high]);
      }
    }
  });
  endRun(false);
  return t;
}

const MARKS = {
  diverged: ["diverged", (parent, colour, at) => {
    stroke(parent, cross(at, 2.7), "#fff", 2.3);
    stroke(parent, cross(at, 2.3), colour, 1.2);
  }],
  above: ["above the axis", (parent, colour, at) => stroke(parent, polygon(at, [3.5], 3), "#fff", 0.5, { fill: colour })],
  floored: ["zero or below", (parent, colour, at) => stroke(parent, polygon(at, [2.7], 3, 0.5), colour, 0.8, { fill: "#fff" })],
};

function drawMarker(parent, { marker = 0, colour }, at) {
  const [radius, corners, turn] = [[1.9, 16, 0], [2.3, 4, 0.125], [2.4, 4, 0]][marker % 3];
  stroke(parent, polygon(at, [radius], corners, turn), colour, 0.7, { fill: marker < 3 ? colour : "#fff" });
}

function drawLine(parent, curve, d) {
  if (curve.cased) stroke(parent, d, "#000", curve.width + 1.5);
  const dashes = curve.dashes?.map((length) => length * Math.max(1, 0.75 * curve.width)).join(" ");
  stroke(parent, d, curve.colour, curve.width, { class: "sf-line", "stroke-dasharray": dashes ?? "none" });
}

class CurveFigure {
  constructor(root, head, plot, data) {
    Object.assign(this, { plot, data });
    const lists = (data.packed ?? []).map(unpack);
    this.curves = (data.curves ?? []).map((curve) => {
      const [x, y, low, high] = curve.lists.map((i) => lists[i]);
      return { ...curve, x, y, low, high, shown: true, buttons: [], groups: [] };
    });
    this.axisButton(head, "x");
    this.axisButton(head, "y");
    for (const bar of data.bars ?? []) this.bar(root, bar);
    const legends = new Map(); // one for each family, and one for the rest
    for (const curve of this.curves.filter((c) => c.listed)) {
      const group = curve.family && curve.method;
      if (!legends.has(group)) legends.set(group, html(root, "div", { class: "sf-legend" }));
      const button = this.curveButton(legends.get(group), curve), icon = sample(button, 22);
      drawLine(icon, curve, "M-11,0H11");
      if (curve.points) drawMarker(icon, curve, [0, 0]);
      write(button, curve.label);
    }
    this.key = html(root, "div", { class: "sf-legend sf-key" });
    hover(root, plot, (place) => this.describe(place));
    this.draw();
  }

  axisButton(head, axis) {
    const scales = this.data[axis];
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
  }

  curveButton(parent, curve) {
    const button = html(parent, "button", { type: "button", "aria-pressed": true, "aria-label": plain(curve.label) });
    button.classList.toggle("sf-bold", Boolean(curve.bold));
    button.addEventListener("click", () => this.show(curve, !curve.shown));
    button.addEventListener("pointerenter", (event) => event.pointerType === "touch" || this.focus(curve));
    button.addEventListener("pointerleave", () => this.focus(null));
    curve.buttons.push(button);
    return button;
  }

  bar(root, { title, members, labels }) {
    const bar = html(root, "div", { class: "sf-bar" });
    write(html(bar, "span"), title);
    members.forEach((i, k) => {
      const button = this.curveButton(bar, this.curves[i]);
      button.style.background = this.curves[i].colour;
      button.title = plain(this.curves[i].label);
      write(html(button, "span"), labels[k]);
    });
  }

  show(curve, shown) {
    curve.shown = shown;
    for (const button of curve.buttons) button.setAttribute("aria-pressed", shown);
    for (const group of curve.groups) group.style.display = shown ? "" : "none";
    this.focus(null);
  }

  showMethod(method, shown) {
    for (const curve of this.curves) if (curve.method === method) this.show(curve, shown);
  }

  // focus fades all curves but one, or none.
  focus(chosen) {
    this.plot.classList.toggle("sf-focused", Boolean(chosen?.shown));
    for (const curve of this.curves) {
      for (const group of curve.groups) group.classList.toggle("sf-focus", curve === chosen);
    }
  }

  draw() {
    const { plot, data } = this, [xs] = data.x, [ys] = data.y;
    const area = (this.area = frame(plot, data, 210, xs.ticks, ys.ticks));
    const rule = (from, to) => stroke(plot, pathOf([from, to].map(area.at)), "#e6e6e6", 0.4);
    for (const [at, label] of xs.ticks) if (label) rule([at, 0], [at, 1]);
    for (const [at, label] of ys.ticks) if (label) rule([0, at], [1, at]);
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
    if (!this.curves.some(({ trace: t }) => t.lines.length + t.diverged.length + t.above.length)) {
      const [x, y] = area.at([0.5, 0.5]);
      svgText(plot, "no values", { x, y });
    }
    this.ring = svg(plot, "circle", { r: 3.5, fill: "none", stroke: "#000", visibility: "hidden" });
    this.key.replaceChildren();
    for (const [kind, [label, draw]] of Object.entries(MARKS)) {
      if (this.curves.some((c) => c.trace[kind].length)) keyEntry(this.key, label, (icon) => draw(icon, GREY, [0, 0]));
    }
  }

  drawCurve(curve) {
    const [bands, lines, marks] = curve.groups, t = curve.trace, place = (points) => points.map(this.area.at);
    for (const band of t.bands) svg(bands, "path", { d: pathOf(place(band)), fill: curve.colour, "fill-opacity": curve.opacity });
    if (t.lines.length) drawLine(lines, curve, t.lines.map((line) => pathOf(place(line))).join(""));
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

  // describe marks the value nearest to a place, and returns the lines of its tip.
  describe(place) {
    let nearest = null, least = 40;
    for (const curve of place ? this.curves.filter((c) => c.shown) : []) {
      for (const [target, i] of curve.trace.targets) {
        const at = this.area.at(target), distance = Math.hypot(at[0] - place[0], at[1] - place[1]);
        if (distance <= least) [nearest, least] = [{ curve, i, at }, distance];
      }
    }
    this.ring.setAttribute("visibility", nearest ? "visible" : "hidden");
    this.focus(least < 6 ? nearest.curve : null);
    if (!nearest) return null;
    const { curve, i, at } = nearest, { data } = this;
    this.ring.setAttribute("transform", `translate(${at})`);
    const power = Math.round(Math.log2(curve.x[i]));
    const binary = data.x[0].base === 2 && power < 0 && Math.abs(curve.x[i] / 2 ** power - 1) < 1e-4;
    const lines = [
      curve.label,
      `${data.xLabel || "x"}: ${binary ? `2^{${number(power)}}` : number(curve.x[i])}`,
      `${data.yLabel || "y"}: ${number(curve.y[i])}`,
    ];
    if (Number.isFinite(curve.low?.[i])) lines.push(`band: ${number(curve.low[i])} to ${number(curve.high[i] ?? NaN)}`);
    return lines;
  }
}

