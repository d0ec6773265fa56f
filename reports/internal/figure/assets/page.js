// The page: figures are drawn as they come near, and follow its checkboxes.

const METHOD_BOXES = 'input[type="checkbox"][data-method]';
const curveFigures = [];

function drawFigure(root) {
  if (root.classList.contains("sf-drawn")) return;
  root.classList.add("sf-drawn");
  const data = JSON.parse(root.querySelector("script").textContent);
  const head = html(root, "div", { class: "sf-head" });
  write(html(head, "div", { class: "sf-title" }), data.title);
  const plot = svg(root, "svg", { class: "sf-plot", role: "img", "aria-label": plain(data.title || data.yLabel) });
  if (data.map) {
    drawMap(root, plot, data);
    return;
  }
  const figure = new CurveFigure(root, head, plot, data);
  curveFigures.push(figure);
  for (const box of document.querySelectorAll(METHOD_BOXES)) {
    if (!box.checked) figure.showMethod(box.dataset.method, false);
  }
}

function start() {
  const roots = document.querySelectorAll(".sweep-figure");
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      observer.unobserve(target);
      drawFigure(target);
    }
  }, { rootMargin: "800px" });
  roots.forEach((root) => observer.observe(root));
  window.addEventListener("beforeprint", () => roots.forEach(drawFigure));
  document.addEventListener("change", ({ target }) => {
    if (!target.matches(METHOD_BOXES)) return;
    const { method } = target.dataset;
    for (const box of document.querySelectorAll(METHOD_BOXES)) {
      if (box.dataset.method === method) box.checked = target.checked;
    }
    for (const figure of curveFigures) figure.showMethod(method, target.checked);
  });
}

if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
else start();
