// What both kinds of figure are made of. Labels enter the page only as text nodes.

const VIEW_WIDTH = 400;
const GREY = "#444";

// unpack reads what pack in pack.go writes.
function unpack(packed) {
  const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const special = { "?": NaN, "!": Infinity, "~": -Infinity };
  const values = [];
  let code = 0, change = 0, weight = 1;
  for (const character of packed) {
    const digit = alphabet.indexOf(character);
    if (digit < 0) {
      values.push(special[character]);
      continue;
    }
    change += (digit % 32) * weight;
    weight *= 32;
    if (digit >= 32) continue;
    code += change % 2 ? (1 - change) / 2 : change / 2;
    const size = Math.abs(code);
    values.push(Math.sign(code) * Number(`${(size % 90000) + 10000}e${Math.floor(size / 90000) - 404}`));
    change = 0;
    weight = 1;
  }
  return values;
}

function attach(parent, element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}
const html = (parent, tag, attributes = {}) => attach(parent, document.createElement(tag), attributes);
const svg = (parent, tag, attributes = {}) =>
  attach(parent, document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);

// parts splits a label so that the odd parts are its superscripts.
const parts = (label) => label.split(/\^\{([^}]*)\}/);
const plain = (label) => label.replace(/\^\{([^}]*)\}/g, "^$1");

function write(element, label) {
  parts(label).forEach((part, i) => (i % 2 ? html(element, "sup") : element).append(part));
  return element;
}

// svgText draws a label, cut short if it has more than about `most` characters.
function svgText(parent, label, attributes, most = 70) {
  const text = svg(parent, "text", { "text-anchor": "middle", ...attributes });
  let shift = 0;
  parts(label).forEach((part, i) => {
    if (!part || most < 0) return;
    const raised = i % 2 ? -3.5 : 0;
    const span = svg(text, "tspan", { dy: raised - shift, "font-size": raised ? "75%" : "100%" });
    span.append(part.length > most ? part.slice(0, most) + "…" : part);
    most -= part.length;
    shift = raised;
  });
}

// number returns a value as a label.
function number(v) {
  if (Number.isNaN(v)) return "no value";
  if (v === Infinity) return "diverged";
  if (v === -Infinity) return "−∞";
  const size = Math.abs(v);
  const text = v === 0 || (size >= 1e-3 && size < 1e5) ? String(v) : v.toExponential().replace(/e\+?(.*)/, "×10^{$1}");
  return text.replaceAll("-", "−");
}

const pathOf = (points) => "M" + points.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join("L");

function polygon([x, y], radii, corners, turn = 0) {
  return pathOf(Array.from({ length: corners }, (_, i) => {
    const angle = 2 * Math.PI * (turn + i / corners), radius = radii[i % radii.length];
    return [x + radius * Math.sin(angle), y - radius * Math.cos(angle)];
  })) + "Z";
}

const cross = ([x, y], r) => pathOf([[x - r, y - r], [x + r, y + r]]) + pathOf([[x - r, y + r], [x + r, y - r]]);

const stroke = (parent, d, colour, width, more = {}) =>
  svg(parent, "path", { d, fill: "none", stroke: colour, "stroke-width": width, ...more });

function ticksBelow(parent, area, ticks) {
  for (const [at, label] of ticks) {
    const [x, y] = area.at([at, 0]);
    stroke(parent, `M${x},${y}v${label ? 3 : 1.5}`, GREY, 0.6);
    if (label) svgText(parent, label, { x, y: y + 14 }, 16);
  }
}

function areaOf(left, top, width, height) {
  return { left, top, width, height, at: ([x, y]) => [left + x * width, top + (1 - y) * height] };
}

// frame clears a plot and draws its axes, with `extra` room left below them. It
// returns the area inside.
function frame(plot, data, height, xTicks, yTicks, extra = 0) {
  plot.replaceChildren();
  plot.setAttribute("viewBox", `0 0 ${VIEW_WIDTH} ${height + 42 + extra}`);
  const width = (label = "") => parts(label).reduce((sum, part, i) => sum + part.length * (i % 2 ? 3.8 : 5), 0);
  const left = 24 + Math.min(62, Math.max(10, ...yTicks.map(([, label]) => width(label))));
  const area = areaOf(left, 8, VIEW_WIDTH - 16 - left, height);
  ticksBelow(plot, area, xTicks);
  for (const [at, label] of yTicks) {
    const [x, y] = area.at([0, at]);
    stroke(plot, `M${x},${y}h${label ? -3 : -1.5}`, GREY, 0.6);
    if (label) svgText(plot, label, { x: x - 5, y: y + 3, "text-anchor": "end" }, 12);
  }
  svgText(plot, data.xLabel, { class: "sf-label", x: left + area.width / 2, y: height + 37 });
  svgText(plot, data.yLabel, { class: "sf-label", transform: `translate(11,${8 + height / 2}) rotate(-90)` }, 48);
  return area;
}

const border = (plot, area) => stroke(plot, pathOf([[0, 0], [1, 0], [1, 1], [0, 1]].map(area.at)) + "Z", GREY, 0.6);

// sample returns a small canvas for a legend, with its origin in the middle.
const sample = (parent, width) => svg(parent, "svg", { viewBox: `${-width / 2} -4.5 ${width} 9`, "aria-hidden": true });

function keyEntry(key, label, draw) {
  const entry = html(key, "span");
  draw(sample(entry, 9));
  entry.append(label);
}

// hover shows a tip by the pointer, with the lines that describe returns for a
// place in the plot. describe is called with null when the pointer leaves.
function hover(root, plot, describe) {
  const tip = html(root, "div", { class: "sf-tip", role: "status", hidden: "" });
  const move = (event) => {
    const place = new DOMPoint(event.clientX, event.clientY).matrixTransform(plot.getScreenCTM().inverse());
    const lines = describe([place.x, place.y]);
    tip.hidden = !lines;
    if (!lines) return;
    tip.replaceChildren();
    for (const line of lines) write(html(tip, "div"), line);
    const box = root.getBoundingClientRect(), x = event.clientX - box.left;
    tip.style.left = `${Math.max(0, x + 14 + tip.offsetWidth > box.width ? x - 14 - tip.offsetWidth : x + 14)}px`;
    tip.style.top = `${event.clientY - box.top + 14}px`;
  };
  plot.addEventListener("pointermove", move);
  plot.addEventListener("pointerdown", move);
  plot.addEventListener("pointerleave", (event) => {
    if (event.pointerType === "touch") return; // a finger leaves as soon as it lifts
    tip.hidden = true;
    describe(null);
  });
}

let ids = 0;
const newId = () => `sf-${++ids}`;

