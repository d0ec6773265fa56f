package figure

import (
	"math"
	"slices"
)

// A point is a place in points or, in a trace, in fractions of the axes.
type point struct{ x, y float64 }

// A trace is what is drawn of a series. trace in trace.js is its twin.
type trace struct {
	lines    [][]point
	bands    [][]point // polygons, not yet cut at the top
	whisker  []point   // its two ends, if it stands for the bands
	dots     []point
	diverged []point
	above    []point // where a line leaves by the top, never to return
	floored  []point
}

func (s series) trace(xs, ys scale) trace {
	var (
		t            trace
		run          []point // the values since the last gap
		upper, lower []point
	)
	extend := func(line []point, p point) []point {
		if s.Steps && len(line) > 0 {
			line = append(line, point{p.x, line[len(line)-1].y})
		}
		return append(line, p)
	}
	endBand := func() {
		for i, p := range upper {
			if s.whisker > 0 && p.x <= s.whisker {
				t.whisker = []point{{s.whisker, clamp(lower[i].y, 0, 1)}, {s.whisker, clamp(p.y, 0, 1)}}
			}
		}
		if len(upper) > 1 {
			slices.Reverse(lower)
			t.bands = append(t.bands, append(upper, lower...))
		}
		upper, lower = nil, nil
	}
	// endRun ends the line, and returns its last visible point.
	endRun := func(diverges bool) (end point, drawn bool) {
		endBand()
		if len(run) == 0 {
			return point{}, false
		}
		lines := belowTop(run)
		end = point{run[0].x, 1}
		if len(lines) > 0 {
			last := lines[len(lines)-1]
			end = last[len(last)-1]
		}
		if len(run) == 1 && end.y < 1 && !diverges && !s.Points {
			t.dots = append(t.dots, end)
		}
		if run[len(run)-1].y > 1 && !diverges && !s.Points {
			t.above = append(t.above, end)
		}
		if !s.Scatter {
			t.lines = append(t.lines, lines...)
		}
		run = nil
		return end, true
	}
	for i, v := range s.Y {
		if _, ok := xs.coordinate(s.X[i]); !ok && (!s.Steps || !xs.floored(s.X[i])) {
			continue
		}
		p := point{xs.fraction(s.X[i]), ys.fraction(v)}
		if math.IsNaN(v) {
			endRun(false)
			continue
		}
		if math.IsInf(v, 1) {
			if end, drawn := endRun(true); drawn && !s.Points {
				t.diverged = append(t.diverged, end)
			} else if s.Points || len(t.diverged) == 0 {
				t.diverged = append(t.diverged, point{p.x, 1})
			}
			continue
		}
		run = extend(run, p)
		switch {
		case ys.floored(v):
			t.floored = append(t.floored, p)
		case s.Points && p.y > 1:
			t.above = append(t.above, point{p.x, 1})
		case s.Points:
			t.dots = append(t.dots, p)
		}
		if low, high := ys.fraction(at(s.Low, i)), ys.fraction(at(s.High, i)); math.IsNaN(low + high) {
			endBand()
		} else {
			lower, upper = extend(lower, point{p.x, low}), extend(upper, point{p.x, high})
		}
	}
	endRun(false)
	return t
}

// belowTop returns the parts of a line with y ≤ 1.
func belowTop(line []point) [][]point {
	var parts [][]point
	for i, p := range line {
		if p.y <= 1 && (i == 0 || line[i-1].y > 1) {
			parts = append(parts, nil)
		}
		last := len(parts) - 1
		if i > 0 && (p.y > 1) != (line[i-1].y > 1) {
			q := line[i-1]
			parts[last] = append(parts[last], point{q.x + (p.x-q.x)*(1-q.y)/(p.y-q.y), 1})
		}
		if p.y <= 1 {
			parts[last] = append(parts[last], p)
		}
	}
	return parts
}
