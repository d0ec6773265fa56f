// Reloads a live page when its report has been written anew, and keeps the reader's place.
(() => {
  "use strict";
  const key = `sweep place ${location.pathname}`;
  const headings = [...document.querySelectorAll("h1, h2, h3")];
  const boxes = [...document.querySelectorAll(".methods input")];
  const folds = [...document.querySelectorAll("details")];
  // A heading is known by its text, and by how many before it have the same.
  const names = headings.map((h, i) => `${headings.slice(0, i).filter((other) => other.textContent === h.textContent).length} ${h.textContent}`);

  function savePlace() {
    const last = Math.max(headings.findLastIndex((h) => h.getBoundingClientRect().top < innerHeight / 2), 0);
    sessionStorage.setItem(key, JSON.stringify({
      heading: scrollY > 0 ? names[last] : names[0],
      top: headings[scrollY > 0 ? last : 0].getBoundingClientRect().top,
      scrollY,
      hidden: boxes.filter((box) => !box.checked).map((box) => box.dataset.method),
      open: folds.map((fold) => fold.open),
    }));
    history.scrollRestoration = "manual";
  }

  function restorePlace() {
    const place = JSON.parse(sessionStorage.getItem(key));
    if (!place) return;
    sessionStorage.removeItem(key);
    for (const box of boxes) if (box.checked === place.hidden.includes(box.dataset.method)) box.click();
    for (const [i, fold] of folds.entries()) fold.open = place.open[i] ?? false;
    const heading = headings[names.indexOf(place.heading)];
    const align = () => scrollTo(0, heading ? scrollY + heading.getBoundingClientRect().top - place.top : place.scrollY);
    align();
    // Figures change their heights as they are drawn.
    const following = new ResizeObserver(align);
    following.observe(document.body);
    for (const event of ["wheel", "keydown", "pointerdown"]) addEventListener(event, () => following.disconnect());
    setTimeout(() => following.disconnect(), 1000);
    history.scrollRestoration = "auto";
  }

  // A page that was opened as a file may not fetch another, but it may run a script.
  function poll(version, file) {
    const script = Object.assign(document.createElement("script"), { src: `${file}?${Date.now()}` });
    script.onload = script.onerror = () => {
      script.remove();
      if ((window.sweepVersion ?? version) !== version && getSelection().isCollapsed) {
        savePlace();
        location.reload();
      } else {
        setTimeout(poll, 1000, version, file);
      }
    };
    document.head.append(script);
  }

  const live = document.querySelector("meta[name=sweep-version]");
  if (live) poll(live.content, live.dataset.file);
  if (performance.getEntriesByType("navigation")[0]?.type === "reload") restorePlace();
})();
