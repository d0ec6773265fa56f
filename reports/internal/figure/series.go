package figure

import (
	"cmp"
	"slices"
	"strings"
)

const (
	lineWidth   = 1.1 // points
	familyWidth = 0.9
	maxBands    = 16 // more would hide the lines
	maxListed   = 10 // a larger family gets a colour bar
)

// FewBands is how many bands can overlap and leave the lines clear. More are drawn
// paler or, in a Profile, as whiskers.
const FewBands = 3

// A series is a curve with its look settled, the same in every format.
type series struct {
	Curve
	style
	width   float64
	opacity float64  // of the band
	whisker float64  // the fraction of the X axis at which a whisker stands for the band; 0 for none
	family  string   // the same for the series that are coloured by one rule; empty outside families
	cased   bool     // edged in black, to stand out among its neighbours in a ramp
	inRamp  bool     // shown in a colour bar, and in the legend only with Emphasis
	places  [][2]int // the panel and index of each curve that its legend entry stands for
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
		switch n := float64(len(f.Curves)); {
		case n > FewBands && f.Profile: // side by side, in the right half
			s.whisker = 0.97 - float64(min(0.05, 0.45/n)*(n-1-float64(i)))
		case n > FewBands:
			s.opacity = min(0.13, 0.6/n)
		}
		if c.Levels > 0 {
			t := 0.55
			if c.Levels > 1 {
				t = clamp(float64(c.Level)/float64(c.Levels-1), 0, 1)
			}
			s.width, s.inRamp = familyWidth, kin[c.Method] > maxListed
			if len(kin) == 1 {
				s.colour, s.dashes, s.cased = familyColours.at(t), nil, c.Emphasis
				s.family = "the only one"
			} else {
				s.colour = s.colour.shade(t)
				s.family = "shades of " + c.Method
			}
		}
		if c.Emphasis {
			s.width, s.opacity = 2, 0.25
		}
		if s.colour == black {
			s.opacity /= 1.6
		}
		if s.cased {
			s.width = 1.4
		}
		s.X = c.X[:min(len(c.X), len(c.Y))]
		s.Y = c.Y[:len(s.X)]
		s.Low, s.High = c.Low[:min(len(c.Low), len(s.X))], c.High[:min(len(c.High), len(s.X))]
		s.Points = c.Points || c.Scatter
		if c.Scatter || len(f.Curves) > maxBands && !c.Emphasis && !f.Profile {
			s.Low, s.High = nil, nil
		}
		all[i] = s
	}
	return all
}

func (s series) listed() bool { return s.Label != "" && (!s.inRamp || s.Emphasis) }

// A ramp is the key to a large family: a swatch for each member.
type ramp struct {
	title   string
	members []int    // indices of the series, by level
	labels  []string // theirs, less the title
}

func ramps(all []series) []ramp {
	var out []ramp
	for i, s := range all {
		if !s.inRamp {
			continue
		}
		k := slices.IndexFunc(out, func(b ramp) bool { return all[b.members[0]].family == s.family })
		if k < 0 {
			k, out = len(out), append(out, ramp{})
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
func (b *ramp) factorTitle() {
	name, _, _ := strings.Cut(b.labels[0], "=")
	if slices.ContainsFunc(b.labels, func(l string) bool { return !strings.HasPrefix(l, name+"=") }) {
		return
	}
	b.title = strings.TrimSpace(name)
	for i, label := range b.labels {
		b.labels[i], _, _ = strings.Cut(strings.TrimSpace(label[len(name)+1:]), " (")
	}
}
