package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

const (
	lineWidth     = 1.1 // points
	maxBands      = 16  // more would hide the lines
	maxListedKins = 10  // a larger family gets a colour bar
)

// A series is a curve with its look settled, the same in every format.
type series struct {
	Curve
	style
	width   float64
	opacity float64 // of the band
	cased   bool    // edged in black, to stand out among its neighbours in a ramp
	inBar   bool    // shown in a colour bar, and in the legend only with Emphasis
}

func (f *Figure) series() []series {
	kin := map[string]int{} // the size of each method's family
	for _, c := range f.Curves {
		if c.Levels > 0 {
			kin[c.Method]++
		}
	}
	all := make([]series, len(f.Curves))
	for i, c := range f.Curves {
		s := series{Curve: c, style: f.style(c.Method), width: lineWidth, opacity: 0.2}
		if len(f.Curves) > 5 {
			s.opacity = 0.13
		}
		if len(f.Curves) > 9 {
			s.opacity = 0.09
		}
		if c.Levels > 0 {
			t := 0.55
			if c.Levels > 1 {
				t = clamp(float64(c.Level)/float64(c.Levels-1), 0, 1)
			}
			s.width, s.inBar = 0.9, kin[c.Method] > maxListedKins
			if len(kin) == 1 {
				// The ramp's last yellows are too pale for a line on white.
				s.colour, s.dashes, s.cased = viridis(0.93*t), nil, c.Emphasis
			} else {
				s.colour = s.colour.shade(t)
			}
		}
		if c.Emphasis {
			s.width, s.opacity = 2, 0.25
		}
		if s.cased {
			s.width = 1.4
		}
		s.X = c.X[:min(len(c.X), len(c.Y))]
		s.Y = c.Y[:len(s.X)]
		s.Low, s.High = c.Low[:min(len(c.Low), len(s.X))], c.High[:min(len(c.High), len(s.X))]
		if len(f.Curves) > maxBands && !c.Emphasis {
			s.Low, s.High = nil, nil
		}
		all[i] = s
	}
	return all
}

func (s series) listed() bool { return s.Label != "" && (!s.inBar || s.Emphasis) }

// A bar is the key to a large family: a swatch for each member.
type bar struct {
	title   string
	members []int    // indices of the series, by level
	labels  []string // theirs, less the title
}

func bars(all []series) []bar {
	var out []bar
	for i, s := range all {
		if !s.inBar {
			continue
		}
		k := slices.IndexFunc(out, func(b bar) bool { return all[b.members[0]].Method == s.Method })
		if k < 0 {
			k, out = len(out), append(out, bar{})
		}
		out[k].members = append(out[k].members, i)
	}
	for k := range out {
		b := &out[k]
		slices.SortStableFunc(b.members, func(i, j int) int { return cmp.Compare(all[i].Level, all[j].Level) })
		for _, i := range b.members {
			b.labels = append(b.labels, all[i].Label)
		}
		b.factorTitle()
		if method := all[b.members[0]].Method; len(out) > 1 && !strings.Contains(b.title, method) {
			b.title = strings.TrimSpace(method + " " + b.title)
		}
	}
	return out
}

// factorTitle turns the labels "α = 1" and "α = 2 (tuned)" into the title "α"
// and the labels "1" and "2".
func (b *bar) factorTitle() {
	name, _, _ := strings.Cut(b.labels[0], "=")
	if slices.ContainsFunc(b.labels, func(l string) bool { return !strings.HasPrefix(l, name+"=") }) {
		return
	}
	b.title = strings.TrimSpace(name)
	for i, label := range b.labels {
		b.labels[i], _, _ = strings.Cut(strings.TrimSpace(label[len(name)+1:]), " (")
	}
}

// A point is a place in points or, in a trace, in fractions of the axes.
type point struct{ x, y float64 }

// A trace is what is drawn of a series. trace in curves.js is its twin.
type trace struct {
	lines    [][]point
	bands    [][]point // polygons, not yet cut at the top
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
		t.lines, run = append(t.lines, lines...), nil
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
