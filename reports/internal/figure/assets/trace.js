// What is drawn of a curve.

const floored = (scale, v) => (scale.log && v <= 0) || v === -Infinity;

// fraction returns how far along an axis a value lies.
function fraction(scale, v) {
  if (floored(scale, v)) return scale.floor ?? 0;
  const t = scale.log ? Math.log10(v) : v === Infinity ? v : Math.max(-1e300, Math.min(v, 1e300));
  return Math.max(-1e4, Math.min((t - scale.low) / (scale.high - scale.low), 1e4));
}

// belowTop returns the parts of a line with y ≤ 1.
function belowTop(line) {
  const pieces = [];
  line.forEach(([x, y], i) => {
    const [u, v] = line[i - 1] ?? [x, y];
    if (y <= 1 && (i === 0 || v > 1)) pieces.push([]);
    if (y > 1 !== v > 1) pieces.at(-1).push([u + ((x - u) * (1 - v)) / (y - v), 1]);
    if (y <= 1) pieces.at(-1).push([x, y]);
  });
  return pieces;
}

// trace is the twin of series.trace in trace.go. It adds the places where
// each value can be pointed at.
function trace(curve, xs, ys) {
  const t = { lines: [], bands: [], dots: [], diverged: [], above: [], floored: [], targets: [] };
  let run = [], upper = [], lower = [];
  const extend = (line, p) => {
    if (curve.steps && line.length) line.push([p[0], line.at(-1)[1]]);
    line.push(p);
  };
  const endBand = () => {
    const i = upper.findLastIndex(([x]) => x <= curve.whisker);
    if (i >= 0) t.whisker = [lower[i], upper[i]].map(([, y]) => [curve.whisker, y]);
    if (upper.length > 1) t.bands.push(upper.concat(lower.reverse()));
    upper = [];
    lower = [];
  };
  const endRun = (diverges) => {
    endBand();
    if (!run.length) return null;
    const lines = belowTop(run), end = lines.at(-1)?.at(-1) ?? [run[0][0], 1];
    if (!diverges && !curve.points) {
      if (run.length === 1 && end[1] < 1) t.dots.push(end);
      if (run.at(-1)[1] > 1) t.above.push(end);
    }
    if (!curve.scatter) t.lines.push(...lines);
    run = [];
    return end;
  };
  curve.y.forEach((v, i) => {
    const x = curve.x[i];
    if (floored(xs, x) ? !curve.steps : !Number.isFinite(x)) return;
    const p = [fraction(xs, x), fraction(ys, v)];
    if (Number.isNaN(v)) {
      endRun(false);
    } else if (v === Infinity) {
      const end = endRun(true);
      if (end || curve.points || !t.diverged.length) {
        t.diverged.push(end && !curve.points ? end : [p[0], 1]);
        t.targets.push([t.diverged.at(-1), i]);
      }
    } else {
      extend(run, p);
      const visible = [p[0], Math.min(p[1], 1)];
      if (p[1] <= 1 || curve.points) t.targets.push([visible, i]);
      if (floored(ys, v)) t.floored.push(p);
      else if (curve.points && p[1] > 1) t.above.push(visible);
      else if (curve.points) t.dots.push(p);
      const low = fraction(ys, curve.low?.[i] ?? NaN), high = fraction(ys, curve.high?.[i] ?? NaN);
      if (Number.isNaN(low + high)) {
        endBand();
      } else {
        extend(lower, [p[0], low]);
        extend(upper, [p[0], high]);
      }
    }
  });
  endRun(false);
  return t;
}

