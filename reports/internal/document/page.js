// Keeps headings and the focus clear of the bar, and marks the tables that scroll.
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

  function mark(tables) {
    const overflows = tables.map((table) => [table, table.scrollWidth - table.clientWidth, table.scrollLeft]);
    for (const [table, overflow, scrolled] of overflows) {
      table.classList.toggle("scrolls", overflow > 1);
      table.classList.toggle("more", overflow - scrolled > 1);
      if (overflow > 1) table.tabIndex = 0;
      else table.removeAttribute("tabindex");
    }
  }
  const tables = [...document.querySelectorAll(".table")];
  mark(tables);
  window.addEventListener("resize", () => mark(tables));
  for (const table of tables) table.addEventListener("scroll", () => mark([table]));
})();
