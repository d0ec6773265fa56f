// What all kinds of figure are made of. Labels enter the page only as text nodes.

const GREY = "#444";

const clamp = (v, low, high) => Math.max(low, Math.min(v, high));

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

function svgText(parent, label, attributes) {
  const text = svg(parent, "text", { "text-anchor": "middle", ...attributes });
  let shift = 0;
  parts(label).forEach((part, i) => {
    if (!part) return;
    const raised = i % 2 ? -3.5 : 0;
    svg(text, "tspan", { dy: raised - shift, "font-size": raised ? "80%" : "100%" }).append(part);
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

const drawStar = (parent, at, radius, fill = "#fff") =>
  stroke(parent, polygon(at, [radius, 0.42 * radius], 10), "#000", 0.6, { class: "sf-star", fill });

// sample returns a small canvas for a legend, with its origin in the middle.
const sample = (parent, width) => svg(parent, "svg", { viewBox: `${-width / 2} -4.5 ${width} 9`, "aria-hidden": true });

function keyEntry(key, label, draw) {
  const entry = html(key, "span");
  draw(sample(entry, 9));
  entry.append(label);
}

let ids = 0;
const newId = () => `sf-${++ids}`;

