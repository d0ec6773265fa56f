package figure

// The widths of lines, in points.
const (
	lineWidth     = 1.1
	familyWidth   = 0.9
	emphasisWidth = 2
	casedWidth    = 1.4 // without its black edges
)

const (
	// FewBands is how many bands can overlap and leave the lines clear. More are drawn
	// paler or, in a Profile, as whiskers.
	FewBands = 3
	maxBands = 16 // of more curves, only those with Emphasis have theirs
)

// A series is a curve with its look settled, the same in every format.
type series struct {
	Curve
	style
	width   float64
	opacity float64  // of the band
	whisker float64  // the fraction of the X axis at which a whisker stands for the band; 0 for none
	family  string   // the same for the series that are coloured by one rule; empty outside families
	cased   bool     // edged in black, to stand out among its neighbours in a ramp
	places  [][2]int // the panel and index of each curve that its legend entry stands for
}

// series returns the curves of a figure that is some panel of a scene.
func (f *Figure) series(styles map[string]style, panel int) []series {
	families := map[string]bool{} // by their methods
	for _, c := range f.Curves {
		if c.Levels > 0 {
			families[c.Method] = true
		}
	}
	all := make([]series, len(f.Curves))
	for i, c := range f.Curves {
		s := series{Curve: c.trimmed(), style: styles[c.Method], width: lineWidth, places: [][2]int{{panel, i}}}
		s.Points = c.Points || c.Scatter
		if c.Levels > 0 {
			s.joinFamily(len(families) == 1)
		}
		if s.cased {
			s.width = casedWidth
		} else if c.Emphasis {
			s.width = emphasisWidth
		}
		s.settleBand(float64(i), float64(len(f.Curves)), f.Profile)
		all[i] = s
	}
	return all
}

// trimmed returns the curve without the values that lack an X or a Y.
func (c Curve) trimmed() Curve {
	n := min(len(c.X), len(c.Y))
	c.X, c.Y, c.Low, c.High = c.X[:n], c.Y[:n], c.Low[:min(len(c.Low), n)], c.High[:min(len(c.High), n)]
	return c
}

// joinFamily colours a series by its level. The only family of a plot has a whole
// gradient, and each of several has shades of its method's colour.
func (s *series) joinFamily(only bool) {
	level := 0.55 // of a single member
	if s.Levels > 1 {
		level = clamp(float64(s.Level)/float64(s.Levels-1), 0, 1)
	}
	s.width = familyWidth
	if only {
		s.family, s.colour, s.dashes, s.cased = "gradient", familyColours.at(level), nil, s.Emphasis
	} else {
		s.family, s.colour = "shades of "+s.Method, s.colour.shade(level)
	}
}

// settleBand decides how the band of curve i of n is drawn.
func (s *series) settleBand(i, n float64, profile bool) {
	s.opacity = 0.2
	switch {
	case n > FewBands && profile: // the whiskers stand close together near the end
		s.whisker = 0.98 - float64(min(0.015, 0.15/n)*(n-1-i))
	case n > FewBands:
		s.opacity = min(0.13, 0.6/n)
	}
	if s.Emphasis {
		s.opacity = 0.25
	}
	if s.colour == black { // which darkens more than any colour
		s.opacity /= 1.6
	}
	if s.Scatter || n > maxBands && !s.Emphasis && !profile {
		s.Low, s.High = nil, nil
	}
}
