package reports

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/figure"
	"github.com/sweep/sweep/reports/internal/summary"
)

// profiles has a table and figures for all problems, and then for each part of a split.
func (c *composer) profiles() {
	first := c.study.Profiles[0]
	c.Add(doc.Subsection("Profiles"))
	c.say("An instance is a problem with a fresh seed. The table gives the share of the {} that each method solved and, in brackets, "+
		"the share that no other method solved sooner. {}", number.Count(first.Instances, "instance"), solvingRule(first))
	if tests := c.study.Tests; tests != nil && tests.Groups < tests.Problems {
		c.say("Unlike the ranks, the shares count every variant of a function, so a function with more variants weighs more.")
	}
	if c.anyMethod(func(m *summary.Method) bool { return m.All.StandardError != nil || m.ErrorUnknown }) {
		c.say("Some scores are means over samples. The profiles do not allow for their error, which can exceed a small τ.")
	}
	for _, key := range c.options.profiles().Split {
		if lacking := c.problemsWithout(key); lacking > 0 {
			c.say("The split by {} leaves out {}, which have no such key or label.", key, number.Count(lacking, "problem"))
		}
	}
	for sets := range slices.Chunk(c.study.Profiles, len(c.options.profiles().Tolerances)) {
		var part []string
		if set := sets[0]; set.Key != "" {
			part = []string{set.Key, set.Value}
			c.say("The {} with {} = {}:", number.Count(set.Instances, "instance"), set.Key, set.Value)
		}
		c.table(c.profileTable(sets), append([]string{"profiles"}, part...)...)
		c.Add(c.profileFigures(sets, part))
	}
}

// solvingRule says when a run has solved an instance.
func solvingRule(set summary.Profiles) doc.Text {
	goal := "the optimum F*, or to the best run of any method where F* is not known"
	switch set.FromOptimum {
	case set.Instances:
		goal = "the optimum F*"
	case 0:
		goal = "the best run of any method, as in Moré and Wild's test"
	}
	return doc.Fill("A run solves an instance when at most a share τ is left of the way from the start to {}. {} "+
		"Where no method improves on the start ({}), none solves it.", goal,
		either(set.Rule == "final", "The final iterate decides: a run must end there, and counts from when it stays there.",
			"The first iterate that gets there decides, so a run that later diverges still counts."), number.Count(set.Unimproved, "instance"))
}

// shareLabel puts the rule into the figure itself, which may be printed without its caption.
func shareLabel(set summary.Profiles) string {
	goal := either(set.FromOptimum == 0, "best run", either(set.FromOptimum == set.Instances, "F*", "F* or best"))
	return "share solved (" + set.Rule + " x, " + goal + ")"
}

// problemsWithout counts the profiles' problems that have no value for the key of a split.
func (c *composer) problemsWithout(key string) int {
	count := 0
	for _, p := range c.study.Problems {
		if _, has := p.Tag(key); !has && c.study.Field.Problems[p.Name] {
			count++
		}
	}
	return count
}

// tolerance writes τ in full, as 0.1 or 2.5e-3.
func tolerance(set summary.Profiles) string {
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(set.Tolerance, 'e', -1, 64), "e")
	return number.Short(set.Tolerance, max(len(mantissa)-1, 1))
}

func (c *composer) profileTable(sets []summary.Profiles) doc.Table {
	table := doc.Table{Columns: left("method")}
	for _, set := range sets {
		table.Columns = append(table.Columns, right("τ = "+tolerance(set))...)
	}
	for i, name := range c.study.Field.Methods {
		row := []doc.Text{doc.Plain(c.name(name))}
		for _, set := range sets {
			row = append(row, doc.Fill("{} ({})", percent(set.Methods[i].Solved), percent(set.Methods[i].Fastest)))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

type profileKind struct {
	name, within string
	x            figure.Axis
	steps        func(summary.Profile) stats.Profile
	toBudget     bool // X counts evaluations, so it ends at the budget
}

var profileKinds = []profileKind{
	{"data", "some number of evaluations", figure.Axis{Label: "function evaluations / (d + 1)", Log: true},
		func(p summary.Profile) stats.Profile { return p.Data }, true},
	{"performance", "some multiple of the fewest evaluations that any method took",
		figure.Axis{Label: "evaluations / fewest of any method", Log: true, Base: 2},
		func(p summary.Profile) stats.Profile { return p.Performance }, false},
}

// profileFigures draws each kind of profile at each τ, and again with the values
// of τ as panels. part holds the key and the value of a split, or nothing.
func (c *composer) profileFigures(sets []summary.Profiles, part []string) doc.Gallery {
	if !c.drawn { // the bootstrap takes time
		return nil
	}
	subset := either(part == nil, "", ", "+label(strings.Join(part, " = ")))
	caption := func(kind profileKind, tolerance doc.Text) doc.Text {
		set := sets[0]
		var budgets, bands doc.Text
		if kind.toBudget && set.LeastBudget < set.MostBudget {
			budgets = doc.Fill(" The budgets end between {} and {} on this axis.", short(set.LeastBudget), short(set.MostBudget))
		}
		if hasBands(set) {
			bands = doc.Fill(" The {} are 95% bootstrap intervals over the {} functions.",
				either(len(set.Methods) > figure.FewBands, "bands, or whiskers that show a band at one place,", "bands"), set.Groups)
		}
		return doc.Fill("The share of the {} solved to {} within {}. {}{}{}",
			number.Count(set.Instances, "instance"), tolerance, kind.within, solvingRule(set), budgets, bands)
	}
	var all, wide doc.Gallery
	panels := make([][]figure.Figure, len(profileKinds))
	for _, set := range sets {
		for k, kind := range profileKinds {
			plot := c.profilePlot(set, kind)
			plot.Title = "τ = " + raised(tolerance(set))
			panels[k] = append(panels[k], plot)
			plot.Title = capital(kind.name) + " profile, " + plot.Title + subset
			words := append([]string{kind.name, "profile", strconv.FormatFloat(set.Tolerance, 'e', -1, 64)}, part...)
			all = append(all, c.gallery(plot, caption(kind, doc.Fill("τ = {}", doc.Number(tolerance(set)))), words...)...)
		}
	}
	for k, kind := range profileKinds {
		if len(sets) > 1 {
			plot := figure.Figure{Title: capital(kind.name) + " profiles" + subset, Panels: panels[k]}
			wide = append(wide, c.gallery(plot, caption(kind, doc.Plain("each τ")), append([]string{kind.name, "profiles"}, part...)...)...)
		}
	}
	return append(all, c.forPrint(wide)...)
}

// hasBands is false for so few groups that resamples of them would vary too little.
func hasBands(set summary.Profiles) bool { return set.Groups >= stats.MinIntervalSize }

func (c *composer) profilePlot(set summary.Profiles, kind profileKind) figure.Figure {
	plot := figure.Figure{Profile: true, X: kind.x, Y: figure.Axis{Label: shareLabel(set), Include: []float64{0, 1}}}
	first, last := math.Inf(1), 2.0
	for _, p := range set.Methods {
		for _, x := range kind.steps(p).X {
			first, last = min(first, x), max(last, x)
		}
	}
	end := either(kind.toBudget, set.MostBudget, 1.5*last)
	if kind.toBudget || first != 1 { // a performance profile starts at 1
		first = min(first, last, end) / 1.5
	}
	// extended starts a staircase at 0, and carries its last step on.
	extended := func(shares []float64) []float64 {
		shares = append([]float64{0}, shares...)
		return append(shares, shares[len(shares)-1])
	}
	for _, p := range set.Methods {
		steps := kind.steps(p)
		curve := figure.Curve{
			Label: label(c.name(p.Method)), Method: p.Method, Steps: true,
			X: slices.Concat([]float64{first}, steps.X, []float64{end}), Y: extended(steps.Share),
		}
		if hasBands(set) {
			low, high := steps.Band(set.GroupOf)
			curve.Low, curve.High = extended(low), extended(high)
		}
		plot.Curves = append(plot.Curves, curve)
	}
	return plot
}
