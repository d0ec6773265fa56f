// Profiles: staircases of shares, which are read all at once at one x.

const FEW_BANDS = 3; // as in series.go

// valueAt undoes fraction.
function valueAt(scale, t) {
  const coordinate = scale.low + t * (scale.high - scale.low);
  return scale.log ? 10 ** coordinate : coordinate;
}

const percent = (share) => `${Number((100 * share).toFixed(1))}%`;

class ProfilePlot extends CurvePlot {
  // Bands take the place of whiskers once few curves are left.
  show(curve, shown) {
    super.show(curve, shown);
    this.plot.classList.toggle("sf-crowded", this.curves.filter((c) => c.shown).length > FEW_BANDS);
  }

  draw() {
    super.draw();
    this.guide = stroke(this.plot, "", GREY, 0.5);
  }

  // find returns the x under a place, and the curve that is near it, if any is.
  find(place) {
    const { area } = this, along = (place[0] - area.left) / area.width;
    if (along < 0 || along > 1 || place[1] < area.top || place[1] > area.top + area.height) return null;
    const near = super.find(place);
    // The shares are those at the number that the tip shows.
    return { x: Number(valueAt(this.data.x[0], along).toPrecision(3)), at: place, curve: near?.loose ? null : near?.curve };
  }

  describe(value) {
    this.highlight(value?.curve ? [value.curve] : []);
    this.guide.setAttribute("d", value ? `M${value.at[0]},${this.area.top}v${this.area.height}` : "");
    if (!value) return null;
    const x = value.x ?? value.curve.x[value.i];
    const steps = this.curves.filter((c) => c.shown).map((curve) => ({ curve, i: curve.x.findLastIndex((from) => from <= x) }));
    const share = ({ curve, i }) => curve.y[i] ?? 0;
    const lines = steps.sort((a, b) => share(b) - share(a)).map((step) => {
      const { curve, i } = step, chosen = curve === value.curve;
      const band = chosen && Number.isFinite(curve.low?.[i]) ? ` (${percent(curve.low[i])} to ${percent(curve.high[i])})` : "";
      return { text: `${curve.label}: ${percent(share(step))}${band}`, curve, chosen };
    });
    return [`${this.data.xLabel}: ${number(x)}`, ...lines];
  }
}

