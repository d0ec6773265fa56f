// Keeps headings and the focus clear of the bar, marks what scrolls sideways, and
// keeps the heads of tables in view.
(() => {
  "use strict";
  const bar = document.querySelector(".bar");
  const measureBar = () => document.documentElement.style.setProperty("--bar", `${bar.offsetHeight}px`);
  measureBar();
  new ResizeObserver(measureBar).observe(bar);

  // A browser does not scroll to an element that it takes to be partly in view.
  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Tab") return;
    requestAnimationFrame(() => {
      const focused = document.querySelector("main :focus");
      const hidden = focused ? bar.getBoundingClientRect().bottom - focused.getBoundingClientRect().top : 0;
      if (hidden > 0) scrollBy(0, -hidden - 4);
    });
  });

  function mark(boxes) {
    // A table's first column stays in view, if that leaves room for the others.
    const canPin = (box) => box.querySelector("th")?.offsetWidth < box.clientWidth / 2;
    const overflows = boxes.map((box) => [box, box.scrollWidth - box.clientWidth, box.scrollLeft, canPin(box)]);
    for (const [box, overflow, scrolled, pinned] of overflows) {
      box.classList.toggle("pinned", overflow > 1 && pinned);
      box.classList.toggle("scrolls", overflow > 1);
      box.classList.toggle("fits", overflow <= 0);
      box.classList.toggle("more", overflow - scrolled > 1);
      if (overflow > 1) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
    }
  }
  const boxes = [...document.querySelectorAll(".table, .methods")];
  mark(boxes);
  window.addEventListener("resize", () => {
    for (const box of boxes) box.classList.remove("scrolls"); // which widens a table
    mark(boxes);
  });
  for (const box of boxes) box.addEventListener("scroll", () => mark([box]));

  function keepHeads() {
    const edge = bar.getBoundingClientRect().bottom;
    const places = [...document.querySelectorAll(".table:not(.fits) table")].map((table) => [table, table.getBoundingClientRect()]);
    for (const [table, { top, height }] of places) {
      const passed = Math.max(0, Math.min(edge - top - 2, height - table.tHead.offsetHeight - 2));
      table.tHead.style.setProperty("--passed", `${passed}px`);
    }
  }
  for (const event of ["scroll", "resize"]) window.addEventListener(event, keepHeads);
})();
