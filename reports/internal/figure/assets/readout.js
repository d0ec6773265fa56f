// The tip that tells a value, for a mouse, a finger or the keyboard.
//
// Every kind of plot has these methods. find(place) returns the value at a place
// of the view box, or null. rows() returns all the values, in the rows that the
// arrow keys move along. describe(value) marks a value, or none if it is null,
// and returns the lines of its tip. A value has its place as `at`. A line is a
// string, or a `text` that stands beside a sample of its `curve`.

const KEYS = {
  ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0], Home: [0, -Infinity], End: [0, Infinity],
};

let tapped = null; // the readout whose tip a finger opened

class Readout {
  constructor(root, plots) {
    Object.assign(this, { root, plots, row: null, column: 0 });
    this.tip = html(root, "div", { class: "sf-tip", role: "status", hidden: "" });
    for (const owner of plots) {
      owner.plot.addEventListener("pointermove", (event) => event.pointerType === "touch" || this.point(owner, event));
      owner.plot.addEventListener("pointerup", (event) => event.pointerType === "touch" && this.tap(owner, event));
      // A finger leaves as soon as it lifts.
      owner.plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.hide());
    }
    root.addEventListener("keydown", (event) => event.target === root && this.press(event));
    root.addEventListener("blur", () => tapped === this || this.hide());
  }

  hide() {
    this.tip.hidden = true;
    this.owner?.describe(null);
    this.owner = null;
    if (tapped === this) tapped = null;
  }

  // show puts the tip beside a point of the window, and within the figure's width.
  show(lines, { x, y }) {
    const { tip } = this, box = this.root.getBoundingClientRect();
    tip.replaceChildren();
    for (const line of lines) {
      const row = html(tip, "div", line.chosen ? { class: "sf-bold" } : {});
      if (line.curve) drawLine(sample(row, 22), line.curve, "M-11,0H11");
      write(row, line.text ?? line);
    }
    tip.hidden = false;
    const left = x + 14 + tip.offsetWidth > box.right ? x - 14 - tip.offsetWidth : x + 14;
    const top = y + 14 + tip.offsetHeight > innerHeight ? y - 14 - tip.offsetHeight : y + 14;
    tip.style.left = `${Math.max(0, left - box.left)}px`;
    tip.style.top = `${top - box.top}px`;
  }

  hint() {
    const methods = document.querySelector(METHOD_BOXES) ? ["M goes to the methods, and back."] : [];
    this.show(["The arrow keys read the values.", ...methods], this.plots[0].plot.getBoundingClientRect());
  }

  point(owner, { clientX: x, clientY: y }) {
    const place = new DOMPoint(x, y).matrixTransform(owner.plot.getScreenCTM().inverse());
    const value = owner.find([place.x, place.y]);
    this.hide();
    if (!value) return;
    this.owner = owner;
    this.show(owner.describe(value), { x, y });
  }

  // tap opens a tip, or closes it if it was open at the same value.
  tap(owner, event) {
    const open = tapped === this && this.tip.textContent;
    tapped?.hide();
    this.point(owner, event);
    if (this.tip.textContent === open) this.hide();
    else tapped = this;
  }

  press(event) {
    if (event.key === "Escape") this.hide();
    const step = KEYS[event.key];
    if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
    const rows = this.plots.flatMap((owner) => owner.rows().filter((row) => row.length).map((row) => ({ owner, row })));
    if (!rows.length) return;
    event.preventDefault();
    // The first arrow key reads the first value.
    const [down, along] = this.row === null && Number.isFinite(step[1]) ? [0, 0] : step;
    const before = rows[this.row]?.row[this.column];
    this.row = clamp(this.row + down, 0, rows.length - 1);
    const { owner, row } = rows[this.row];
    if (down && before) {
      const gaps = row.map(({ at }) => Math.abs(at[0] - before.at[0]));
      this.column = gaps.indexOf(Math.min(...gaps));
    }
    this.column = clamp(this.column + along, 0, row.length - 1);
    this.hide();
    this.owner = owner;
    const value = row[this.column], title = this.plots.length > 1 ? [owner.data.title] : [];
    this.show([...title, ...owner.describe(value)], new DOMPoint(...value.at).matrixTransform(owner.plot.getScreenCTM()));
    this.tip.scrollIntoView({ block: "nearest" });
  }
}

// A finger's tip goes away at a touch outside the plots, and when a touch turns into scrolling.
document.addEventListener("pointerdown", ({ target }) => target.closest(".sf-plot") || tapped?.hide());
document.addEventListener("pointercancel", () => tapped?.hide());

