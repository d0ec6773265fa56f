package figure

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// A panel is one plot of a figure. A figure without Panels has one.
type panel struct {
	Figure
	all   []series
	peers []series // those of all the panels with this Y axis, which share its range
	key   []series // those that are explained under this panel
}

// arrange returns the figure's panels, and the series of the legend that they share.
func (f *Figure) arrange() (panels []panel, shared []series) {
	plots := []Figure{*f}
	if len(f.Panels) > 0 {
		plots = slices.Clone(f.Panels)
		alignLevels(plots)
	}
	methods := slices.Clone(f.Methods)
	for _, plot := range plots {
		for _, c := range plot.Curves {
			methods = append(methods, c.Method)
		}
	}
	for i, plot := range plots {
		plot.Methods, plot.Colours = methods, f.Colours
		if len(plots) > 1 {
			plot.Title = strings.TrimSpace(fmt.Sprintf("(%c) %s", 'a'+i%26, plot.Title))
		} else if f.Title != "" {
			plot.Title = f.Title
		}
		if plot.Map != nil || len(plot.Bars) > 0 {
			plot.Curves = nil
		}
		all := plot.series()
		for k := range all {
			all[k].places = [][2]int{{i, k}}
		}
		panels = append(panels, panel{Figure: plot, all: all, key: all})
	}
	for i := range panels {
		for _, other := range panels {
			if reflect.DeepEqual(other.Y, panels[i].Y) {
				panels[i].peers = append(panels[i].peers, other.all...)
			}
		}
	}
	if len(panels) > 1 {
		shared = shareKeys(panels)
	}
	return panels, shared
}

// shareKeys moves the panels' keys into one, unless that would give a label two
// looks or a look two labels. Each panel keeps the tuned member of its family.
func shareKeys(panels []panel) []series {
	var shared []series
	own := make([][]series, len(panels))
	for i, p := range panels {
		earlier := len(shared)
		for _, s := range p.all {
			if s.Label == "" {
				continue
			}
			if s.Levels > 0 && s.Emphasis {
				tuned := s
				tuned.inRamp = false
				own[i] = append(own[i], tuned)
				s.Emphasis, s.cased, s.width = false, false, familyWidth
			}
			k := slices.IndexFunc(shared[:earlier], func(t series) bool { return t.Label == s.Label || t.looksLike(s) })
			switch {
			case k < 0:
				shared = append(shared, s)
			case shared[k].Label == s.Label && shared[k].looksLike(s):
				shared[k].places = slices.Concat(shared[k].places, s.places)
			default:
				return nil
			}
		}
	}
	for i := range panels {
		panels[i].key = own[i]
	}
	return byFamily(shared)
}

// byFamily groups a key's series by family, orders each by level, and decides
// afresh which families need a colour bar.
func byFamily(key []series) []series {
	var grouped []series
	for len(key) > 0 {
		family := key[0].family
		members := slices.DeleteFunc(slices.Clone(key), func(s series) bool { return s.family != family })
		key = slices.DeleteFunc(key, func(s series) bool { return s.family == family })
		slices.SortStableFunc(members, func(s, t series) int { return cmp.Compare(s.Level, t.Level) })
		for _, s := range members {
			s.inRamp = family != "" && len(members) > maxListed
			grouped = append(grouped, s)
		}
	}
	return grouped
}

func (s series) looksLike(t series) bool {
	return s.colour == t.colour && slices.Equal(s.dashes, t.dashes) && s.width == t.width && s.Scatter == t.Scatter
}

// perRow returns how many of n panels stand side by side.
func perRow(n int) int {
	if n == 4 {
		return 2
	}
	return min(n, 3)
}

// panels adds the panels in rows, and then the legend that they share.
func (g *page) panels(panels []panel, shared []series) {
	var marks []trace
	columns := perRow(len(panels))
	width := g.width / float64(columns)
	for row := range slices.Chunk(panels, columns) {
		var titles, bodies []*page
		for _, p := range row {
			body := &page{typesetter: g.typesetter, width: width, aspect: min(0.62, 110/width+0.1)}
			marks = append(marks, body.panel(p)...)
			title := &page{typesetter: g.typesetter, width: width, left: body.left, right: body.right}
			title.caption(p.Title, g.size, 2)
			titles, bodies = append(titles, title), append(bodies, body)
		}
		g.space(2)
		g.sideBySide(titles)
		g.sideBySide(bodies)
	}
	g.left, g.right = 0.05*g.width, 0.95*g.width
	g.key(shared)
	g.legend([][]entry{g.markEntries(marks)})
}

// sideBySide adds narrow pages in a row, with their tops level.
func (g *page) sideBySide(pages []*page) {
	var height float64
	for _, inner := range pages {
		height = max(height, inner.height())
	}
	g.add(height, func(p pen, top float64) {
		for i, inner := range pages {
			p.Push()
			p.Translate(vg.Point{X: point{x: inner.width * float64(i)}.vg().X})
			inner.drawBlocks(p, top)
			p.Pop()
		}
	})
}

// panel adds one plot and its own keys. It returns the traces of any curves,
// whose marks are still to be explained.
func (g *page) panel(p panel) []trace {
	switch {
	case p.Map != nil:
		g.heatMap(&p.Figure)
	case len(p.Bars) > 0:
		g.barChart(&p.Figure)
	default:
		return g.curves(p)
	}
	return nil
}
