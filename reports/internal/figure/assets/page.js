// The page: figures are drawn as they come near, and follow its checkboxes.

const METHOD_BOXES = 'input[type="checkbox"][data-method]';
const figures = new Map(); // those that have been drawn, by their elements

class Figure {
  constructor(root) {
    root.classList.add("sf-drawn");
    const data = JSON.parse(root.querySelector("script").textContent), [first] = data.panels;
    root.setAttribute("role", "application"); // so that a screen reader passes the arrow keys on
    root.setAttribute("aria-roledescription", "figure");
    root.setAttribute("aria-label", plain(data.title || first.title || first.yLabel));
    if (data.panels.length > 1) write(html(root, "div", { class: "sf-title" }), data.title);
    const panels = html(root, "div", { class: "sf-panels" });
    this.plots = data.panels.map((panel) => {
      const box = html(panels, "div", { class: "sf-panel" }), head = html(box, "div", { class: "sf-head" });
      write(html(head, "div", { class: "sf-title" }), panel.title);
      const plot = svg(box, "svg", { class: "sf-plot", role: "img", "aria-label": plain(panel.title || panel.yLabel) });
      const Plot = panel.map ? MapPlot : panel.bars ? BarPlot : panel.profile ? ProfilePlot : CurvePlot;
      return new Plot(plot, panel, head);
    });
    this.curves = this.plots.flatMap(({ curves = [] }) => curves);
    for (const { plot, data: panel } of this.plots) drawKey(plot.parentNode, this.plots, panel.key);
    drawKey(root, this.plots, data.key);
    const marks = html(root, "div", { class: "sf-legend sf-key" });
    root.addEventListener("sf-draw", () => explainMarks(marks, this.curves));
    this.readout = new Readout(root, this.plots);
    for (const box of document.querySelectorAll(METHOD_BOXES)) {
      if (!box.checked) this.showMethod(box.dataset.method, false);
    }
  }

  showMethod(method, shown) {
    for (const curve of this.curves) if (curve.method === method) curve.owner.show(curve, shown);
  }
}

// drawFigures draws the plots that have not been drawn for their present width.
// It measures them all first, so that the page is laid out only once.
function drawFigures(roots) {
  for (const root of roots) if (!figures.has(root)) figures.set(root, new Figure(root));
  const plots = [...roots].flatMap((root) => figures.get(root).plots);
  const widths = plots.map(({ plot }) => viewWidth(plot));
  plots.forEach((owner, i) => {
    if (owner.plot.viewBox.baseVal?.width === widths[i]) return;
    owner.plot.setAttribute("viewBox", `0 0 ${widths[i]} 1`);
    owner.draw();
  });
}

// drawInPlace draws figures, which changes their heights, without moving what
// the reader has just gone to: the heading of a link, or what has the focus.
function drawInPlace(roots) {
  const top = (element) => element.getBoundingClientRect().top;
  const anchor = [":target", ":focus-visible"].map((selector) => document.querySelector(selector))
    .find((element) => element && top(element) >= 0 && top(element) < innerHeight);
  const before = anchor && top(anchor);
  drawFigures(roots);
  if (anchor) scrollBy(0, top(anchor) - before);
}

function resetView() {
  for (const box of document.querySelectorAll(METHOD_BOXES)) box.checked = true;
  for (const figure of figures.values()) for (const plot of figure.plots) plot.reset?.();
}

let cameFrom = null; // what had the focus before M took it to the methods

// placeOfReading stands in for the focus where nothing has it: the first thing in view below the methods.
function placeOfReading(checkbox) {
  const { bottom } = checkbox.getBoundingClientRect();
  const place = [...document.querySelectorAll("main :is(h2, h3, p, .table, figure)")]
    .find((element) => element.getBoundingClientRect().bottom > bottom) ?? document.body;
  if (!place.hasAttribute("tabindex")) place.tabIndex = -1;
  return place;
}

// visitMethods takes the focus to the first checkbox at M, and back at M or Escape.
function visitMethods({ key, target, altKey, ctrlKey, metaKey }) {
  if (altKey || ctrlKey || metaKey) return;
  const isM = key.toLowerCase() === "m", firstBox = document.querySelector(METHOD_BOXES);
  if (target.matches(`${METHOD_BOXES}, [data-reset]`)) {
    if (isM || key === "Escape") cameFrom?.focus({ preventScroll: true });
  } else if (isM && firstBox) {
    const { top, bottom } = target.getBoundingClientRect();
    const inView = target !== document.body && bottom > 0 && top < innerHeight;
    cameFrom = inView ? target : placeOfReading(firstBox);
    firstBox.focus({ preventScroll: true });
  }
}

function start() {
  const roots = document.querySelectorAll(".sweep-figure"), near = new Set();
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) near.add(target);
      else near.delete(target);
    }
    drawInPlace(near);
  }, { rootMargin: "800px" });
  for (const root of roots) {
    observer.observe(root);
    root.addEventListener("focus", () => {
      drawFigures([root]);
      if (root.matches(":focus-visible")) figures.get(root).readout.hint();
    });
  }
  window.addEventListener("resize", () => drawFigures(near));
  window.addEventListener("beforeprint", () => {
    printing = true;
    drawFigures(roots);
  });
  window.addEventListener("afterprint", () => {
    printing = false;
    drawFigures(near);
  });
  document.addEventListener("keydown", visitMethods);
  document.querySelector("[data-reset]")?.addEventListener("click", resetView);
  document.addEventListener("change", ({ target }) => {
    if (!target.matches(METHOD_BOXES)) return;
    const { method } = target.dataset;
    for (const box of document.querySelectorAll(METHOD_BOXES)) {
      if (box.dataset.method === method) box.checked = target.checked;
    }
    for (const figure of figures.values()) figure.showMethod(method, target.checked);
  });
}

if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
else start();
