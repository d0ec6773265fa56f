// Bar charts.

class BarPlot {
  constructor(plot, data) {
    Object.assign(this, { plot, data, bars: data.bars, values: unpack(data.bars.values) });
  }

  draw() {
    const { plot, bars, values } = this, height = Math.max(18 * values.length, 45);
    const area = (this.area = frame(plot, this.data, { xTicks: bars.x.ticks, yTicks: bars.yTicks, height }));
    drawGrid(plot, area, bars.x.ticks, []);
    border(plot, area);
    const [zero] = area.at([fraction(bars.x, 0), 0]), thickness = (bars.thickness * height) / values.length;
    this.ends = values.map((v, i) => {
      const at = area.at([fraction(bars.x, Number.isFinite(v) ? v : 0), bars.yTicks[i][0]]);
      const d = `M${zero},${at[1] - thickness / 2}H${at[0]}v${thickness}H${zero}Z`;
      svg(plot, "path", { class: "sf-block", d, fill: bars.colour });
      return { i, at, d };
    });
    this.outline = stroke(plot, "", "#d55e00", 1.2);
  }

  find([, y]) {
    return this.ends[Math.floor(((y - this.area.top) / this.area.height) * this.ends.length)] ?? null;
  }

  rows() {
    return this.ends.map((end) => [end]);
  }

  describe(bar) {
    this.outline.setAttribute("d", bar?.d ?? "");
    return bar && [this.bars.labels[bar.i], `${this.data.xLabel || "value"}: ${number(this.values[bar.i])}`];
  }
}

