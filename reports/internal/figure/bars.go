package figure

import "slices"

const barColour rgb = 0x0072b2

// barThickness is a fraction of a row.
const barThickness = 0.62

// barScale fits a linear X axis to the bars and to zero, where they start.
func (f *Figure) barScale() scale {
	var s scale
	values := append(slices.Clone(f.X.Include), 0)
	for _, b := range f.Bars {
		values = append(values, b.Value)
	}
	sorted := s.coordinates(values)
	s.cover(sorted, 0.03)
	if sorted[0] == 0 {
		s.low = 0
	}
	return s
}

// barTicks returns a tick for each bar, the first at the top, with labels that
// fit a width.
func (f *Figure) barTicks(ts typesetter, width float64) []tick {
	ticks := slots(ts.shortLabels(f.barLabels(), width))
	for i := range ticks {
		ticks[i].at = 1 - ticks[i].at
	}
	return ticks
}

func (f *Figure) barLabels() []string {
	labels := make([]string, len(f.Bars))
	for i, b := range f.Bars {
		labels[i] = b.Label
	}
	return labels
}

// ends returns the fractions of the axis between which a bar lies. One without
// a finite value has no length.
func (b Bar) ends(s scale) (from, to float64) {
	from, to = s.fraction(0), s.fraction(0)
	if _, finite := s.coordinate(b.Value); finite {
		to = s.fraction(b.Value)
	}
	return from, to
}

func (g *page) barChart(f *Figure) {
	s, rows := f.barScale(), f.barTicks(g.typesetter, g.rowRoom())
	height := max(2*g.size*float64(len(rows)), 40)
	xTicks := func(length float64) []tick { return s.ticks(length, g.smallWidth) }
	g.plot(f, height, xTicks, rows, func(p pen, area box, xTicks []tick) {
		drawGrid(p, area, xTicks, nil)
		half := barThickness / 2 / float64(len(rows))
		for i, b := range f.Bars {
			from, to := b.ends(s)
			p.fill(barColour, 1, area.place(box{from, rows[i].at - half, to - from, 2 * half}.corners()))
		}
	})
}
