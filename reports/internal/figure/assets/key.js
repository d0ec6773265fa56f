// Legends and colour bars. Each entry is a button that shows and hides its curves.

// entryButton returns an entry's button, and how its curves look.
function entryButton(parent, plots, { places, width, bold }) {
  const curves = places.map(([panel, i]) => plots[panel].curves[i]), [first] = curves;
  const button = html(parent, "button", { type: "button", "aria-pressed": true, "aria-label": plain(first.label) });
  button.classList.toggle("sf-bold", Boolean(bold));
  button.addEventListener("click", () => {
    const shown = button.getAttribute("aria-pressed") !== "true";
    for (const curve of curves) curve.owner.show(curve, shown);
  });
  const highlight = (chosen) => curves.forEach((curve) => curve.owner.highlight(chosen));
  button.addEventListener("pointerenter", (event) => event.pointerType === "touch" || highlight(curves));
  button.addEventListener("pointerleave", () => highlight([]));
  for (const curve of curves) curve.buttons.push(button);
  return [button, { ...first, width, bold, cased: first.cased && bold }];
}

// drawRamp draws a colour bar, in as many rows as it takes to label every member.
function drawRamp(parent, plots, { title, members, labels }) {
  const bar = html(parent, "div", { class: "sf-bar" });
  write(html(bar, "span"), title);
  const swatches = html(bar, "div");
  swatches.style.setProperty("--slot", `${Math.max(...labels.map((label) => textWidth(label, 12))) + 6}px`);
  members.forEach((member, k) => {
    const [button, look] = entryButton(swatches, plots, member);
    button.style.setProperty("--colour", look.colour);
    write(button, labels[k]);
  });
}

function drawKey(parent, plots, { ramps = [], legends = [] }) {
  for (const ramp of ramps) drawRamp(parent, plots, ramp);
  for (const entries of legends) {
    const legend = html(parent, "div", { class: "sf-legend" });
    for (const entry of entries) {
      const [button, look] = entryButton(legend, plots, entry), icon = sample(button, look.scatter ? 12 : 22);
      if (!look.scatter) drawLine(icon, look, "M-11,0H11");
      if (look.points) drawMarker(icon, look, [0, 0]);
      write(button, look.label);
    }
  }
}

// explainMarks fills a key with the marks that some curves use.
function explainMarks(key, curves) {
  key.replaceChildren();
  for (const [kind, [label, draw]] of Object.entries(MARKS)) {
    if (curves.some((c) => c.trace?.[kind].length)) keyEntry(key, label, (icon) => draw(icon, GREY, [0, 0]));
  }
}

