// The axes of a plot. Its view box is narrower on a narrow screen, so that its
// type stays legible.

const TICK_SIZE = 9, LABEL_SIZE = 10; // as in figure.css
const WIDEST_VIEW = 400, PRINTED_VIEW = 300, LEAST_ZOOM = 1.3;

let printing = false;

function viewWidth(plot) {
  return printing ? PRINTED_VIEW : Math.floor(clamp(plot.parentNode.clientWidth / LEAST_ZOOM, 200, WIDEST_VIEW));
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = '100px "Liberation Sans", Arial, Helvetica, sans-serif';

function textWidth(label = "", size = TICK_SIZE) {
  return parts(label).reduce((sum, part, i) => sum + (ruler.measureText(part).width * size * (i % 2 ? 0.8 : 1)) / 100, 0);
}

const widest = (ticks) => Math.max(0, ...ticks.map(([, label]) => textWidth(label)));

// apart reports whether the labels of ticks fit side by side on an axis.
function apart(ticks, length) {
  const labelled = ticks.filter(([, label]) => label);
  return labelled.slice(1).every(([at, label], i) => {
    const [before, other] = labelled[i];
    return (at - before) * length >= (textWidth(label) + textWidth(other)) / 2 + 5;
  });
}

// thinned keeps as many of the ticks' labels as fit, evenly spaced.
function thinned(ticks, length) {
  const labelled = ticks.filter(([, label]) => label);
  for (let stride = 1; ; stride++) {
    const kept = ticks.map((tick) => (labelled.indexOf(tick) % stride ? [tick[0]] : tick));
    if (apart(kept, length)) return kept;
  }
}

function ticksBelow(parent, area, ticks, upright = false) {
  for (const [at, label] of ticks) {
    const [x, y] = area.at([at, 0]);
    stroke(parent, `M${x},${y}v${label ? 3 : 1.5}`, GREY, 0.6);
    if (!label) continue;
    svgText(parent, label, upright ? { transform: `translate(${x + 3},${y + 6}) rotate(-90)`, "text-anchor": "end" } : { x, y: y + 14 });
  }
}

// fitted cuts the middle out of an axis's label if it is too long. A tip has all of it.
function fitted(label, length) {
  const letters = [...plain(label).slice(0, 500)];
  for (let half = letters.length >> 1; half > 0 && textWidth(label, LABEL_SIZE) > length; half--) {
    label = `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
  }
  return label;
}

// labelBelow centres a label under an area, as far as the plot's width allows.
function labelBelow(plot, area, label, y) {
  const { width } = plot.viewBox.baseVal, text = fitted(label, width), half = textWidth(text, LABEL_SIZE) / 2;
  svgText(plot, text, { class: "sf-label", x: clamp(area.left + area.width / 2, half, width - half), y });
}

function areaOf(left, top, width, height) {
  return { left, top, width, height, at: ([x, y]) => [left + x * width, top + (1 - y) * height] };
}

// frame clears a plot and draws its axes, with `extra` room left below them. It
// keeps the width of the view box, and returns the area inside.
// If the X ticks are words, none of them is left out.
function frame(plot, data, { xTicks, yTicks, words, height, extra = 0 }) {
  const { width } = plot.viewBox.baseVal, left = 24 + Math.max(10, widest(yTicks));
  const area = areaOf(left, 8, width - 16 - left, height ?? 90 + 0.3 * width);
  const upright = words && !apart(xTicks, area.width);
  area.end = area.top + area.height + 36 + (upright ? widest(xTicks) - 8 : 0);
  plot.replaceChildren();
  plot.setAttribute("viewBox", `0 0 ${width} ${area.end - 2 + extra}`);
  ticksBelow(plot, area, words ? xTicks : thinned(xTicks, area.width), upright);
  for (const [at, label] of yTicks) {
    const [x, y] = area.at([0, at]);
    stroke(plot, `M${x},${y}h${label ? -3 : -1.5}`, GREY, 0.6);
    if (label) svgText(plot, label, { x: x - 5, y: y + 3, "text-anchor": "end" });
  }
  labelBelow(plot, area, data.xLabel, area.end - 7);
  const yLabel = fitted(data.yLabel, area.end + extra - 4), middle = Math.max(8 + area.height / 2, textWidth(yLabel, LABEL_SIZE) / 2);
  svgText(plot, yLabel, { class: "sf-label", transform: `translate(11,${middle}) rotate(-90)` });
  return area;
}

const border = (plot, area) => stroke(plot, pathOf([[0, 0], [1, 0], [1, 1], [0, 1]].map(area.at)) + "Z", GREY, 0.6);

function drawGrid(plot, area, xTicks, yTicks) {
  const rule = (from, to) => stroke(plot, pathOf([from, to].map(area.at)), "#e6e6e6", 0.4);
  for (const [at, label] of xTicks) if (label) rule([at, 0], [at, 1]);
  for (const [at, label] of yTicks) if (label) rule([0, at], [1, at]);
}

