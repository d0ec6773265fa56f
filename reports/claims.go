package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/reports/internal/claims"
	doc "github.com/sweep/sweep/reports/internal/document"
)

// samplingWords tell how each sampling stands to the paper's.
var samplingWords = map[claims.Sampling]string{
	claims.WithoutReplacement: "rows drawn without replacement, unlike the paper's",
	claims.WithReplacement:    "rows drawn with replacement, like the paper's",
}

// claimTally counts the verdicts, for each sampling apart.
func (c *composer) claimTally() {
	for _, alike := range groupedBy(c.study.Claims, func(c claims.Claim) string { return string(c.Sampling) }) {
		counts := map[claims.Verdict]int{}
		for _, claim := range alike {
			counts[claim.Verdict]++
		}
		var words []string
		for _, v := range []claims.Verdict{claims.Reproduced, claims.NotReproduced, claims.Inconclusive, claims.NotTested} {
			if counts[v] > 0 {
				words = append(words, fmt.Sprint(counts[v], " ", v))
			}
		}
		sampling := alike[0].Sampling
		c.say("The paper's claims{}{}: {}.", either(sampling == "", "", " on "+samplingWords[sampling]),
			either(c.options.Brief, "", ", judged further on"), number.List(words))
	}
}

// groupedBy splits claims by a key, in the order in which the keys first come.
func groupedBy(all []claims.Claim, key func(claims.Claim) string) [][]claims.Claim {
	var groups [][]claims.Claim
	for _, claim := range all {
		i := slices.IndexFunc(groups, func(group []claims.Claim) bool { return key(group[0]) == key(claim) })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], claim)
	}
	return groups
}

func (c *composer) claims() {
	if len(c.study.Claims) == 0 {
		return
	}
	c.Add(doc.Section("The paper's claims"))
	c.say("Each claim is a rule on the fresh seeds, in pairs. {} is reproduced when the sign test gives p below 0.05 "+
		"and the median of B/A is at least 1.1; it is not when the reverse holds, or the ratio's 95% interval lies within "+
		"1/1.1 to 1.1. {} is reproduced when that interval lies within 1/2 to 2, and is not when it lies wholly outside. "+
		"Anything else is inconclusive. A claim needs all its parts.", doc.Code("A < B"), doc.Code("A ≈ B"))
	for _, variant := range groupedBy(c.study.Claims, func(c claims.Claim) string { return c.Variant }) {
		problems := groupedBy(variant, func(c claims.Claim) string { return c.Problem })
		c.verdicts(problems)
		for _, all := range problems {
			if len(problems) > 1 {
				c.Add(doc.Subsection("The evidence on " + all[0].Problem + either(all[0].Sampling == "", "", ", "+string(all[0].Sampling))))
			}
			c.claimLimits(all)
			for _, claim := range all {
				c.claim(claim)
			}
		}
	}
}

// verdicts sets side by side the claims of problems that differ in their sampling
// alone. Each problem has the same claims, in the same order.
func (c *composer) verdicts(problems [][]claims.Claim) {
	table := doc.Table{Columns: left("claim")}
	for _, claim := range problems[0] {
		table.Rows = append(table.Rows, []doc.Text{doc.Plain(claim.Text)})
	}
	addColumn := func(head string, all []claims.Claim, cell func(claims.Claim) string) {
		table.Columns = append(table.Columns, left(head)...)
		for i, claim := range all {
			table.Rows[i] = append(table.Rows[i], doc.Plain(cell(claim)))
		}
	}
	var names, samplings []string
	for _, all := range problems {
		name, sampling := all[0].Problem, all[0].Sampling
		names = append(names, name)
		if sampling != "" {
			samplings = append(samplings, name+" has "+samplingWords[sampling])
		}
		addColumn(cmp.Or(string(sampling), "verdict"), all, func(c claims.Claim) string {
			return string(c.Verdict) + either(len(c.Pruned) > 0, ", on a pruned grid", "")
		})
		if slices.ContainsFunc(all, func(c claims.Claim) bool { return c.ByNumbers != c.Verdict }) {
			addColumn("the numbers say", all, func(c claims.Claim) string { return string(c.ByNumbers) })
		}
	}
	c.Add(doc.Subsection("Claims on " + number.List(names)))
	c.table(table, names[0], "claims")
	if len(samplings) > 0 {
		c.say("The sampling can decide a verdict: {}. A problem's {} chooses it.", strings.Join(samplings, "; "), doc.Code("replace"))
	}
}

// claimLimits tells what the verdicts on one problem rest on, and what they lack.
func (c *composer) claimLimits(all []claims.Claim) {
	reduced := gathered(all, func(c claims.Claim) []string { return c.Reduced })
	departs := gathered(all, func(c claims.Claim) []string { return c.Departs })
	absent := gathered(all, func(c claims.Claim) []string { return c.Absent })
	commands := gathered(all, func(c claims.Claim) []string { return c.Commands })
	pruned := gathered(all, func(c claims.Claim) []string { return c.Pruned })
	if len(reduced) > 0 && len(pruned) == 0 {
		c.say("This study is smaller than the one that the claims are judged on, so it is no test: {}.", clauses(reduced))
	}
	if len(pruned) > 0 {
		c.say("The grid is pruned: {}. It may judge, since each configuration compared is no worse than its "+
			"neighbours in α, and a second ν moves each winner by under 10%.", clauses(pruned))
	}
	if lacks := gathered(all, func(c claims.Claim) []string { return c.PruningLacks }); len(lacks) > 0 {
		c.say("It could judge as a pruned grid, but {}.", strings.Join(lacks, "; "))
	}
	if len(departs) > 0 {
		c.say("These verdicts are for a variant of the study that the claims are judged on: {}.", clauses(departs))
	}
	tune, confirm, perN := command("tune", c.options.claimFlags()), command("confirm", c.options.claimFlags()), command("confirm --per N", c.options.claimFlags())
	switch {
	case len(absent) > 0:
		c.say("Some claims need {} under {} in the grid, with only N, ν and α varied. Add that, and then:", number.List(absent), doc.Code("methods"))
	case len(commands) > 0:
		c.say("Some claims lack runs. To make them:")
	default:
		return
	}
	last := either(slices.Contains(commands, perN), perN, confirm)
	c.Add(doc.Listing(either(len(absent) > 0 || slices.Contains(commands, tune), tune+" && ", "") + last))
}

// gathered returns the distinct items of the claims' lists.
func gathered(all []claims.Claim, list func(claims.Claim) []string) []string {
	var items []string
	for _, claim := range all {
		for _, item := range list(claim) {
			if !slices.Contains(items, item) {
				items = append(items, item)
			}
		}
	}
	return items
}

// clauses joins items, and merges those that differ in their last word alone.
func clauses(items []string) string {
	var stems []string
	ends := map[string][]string{}
	for _, item := range slices.Sorted(slices.Values(items)) {
		cut := strings.LastIndex(item, " ") + 1
		if ends[item[:cut]] = append(ends[item[:cut]], item[cut:]); len(ends[item[:cut]]) == 1 {
			stems = append(stems, item[:cut])
		}
	}
	for i, stem := range stems {
		stems[i] += number.List(ends[stem])
	}
	return strings.Join(stems, "; ")
}

// claim shows the parts of a claim, if any has numbers.
func (c *composer) claim(claim claims.Claim) {
	paired := slices.ContainsFunc(claim.Parts, func(p claims.Part) bool { return p.Paired != nil })
	steps := slices.ContainsFunc(claim.Parts, func(p claims.Part) bool { return p.Steps != nil })
	if !paired && !steps && !slices.ContainsFunc(claim.Parts, func(p claims.Part) bool { return p.Verdict != claims.NotTested }) {
		return
	}
	table := doc.Table{Columns: left("part", "found", "verdict")}
	if paired {
		table.Columns = slices.Concat(left("part"), right("A", "B", "B/A", "95% interval", "p"), left("verdict"))
	} else if steps {
		table.Columns = slices.Insert(table.Columns, 1, right("α")...)
	}
	var notes []string
	for _, p := range claim.Parts {
		cells := []doc.Text{nothing, doc.Plain(p.Note)}
		switch {
		case p.Paired != nil:
			cells = []doc.Text{short(p.MedianA), short(p.MedianB), short(p.Ratio), interval(p.Interval, short), probability(p.P)}
		case paired:
			cells = slices.Repeat([]doc.Text{nothing}, 5)
		case p.Steps != nil:
			cells[0] = doc.Number(number.Exact(p.Alpha, true))
		case !steps:
			cells = cells[1:]
		}
		if paired && p.Note != "" && !slices.Contains(notes, p.Note) {
			notes = append(notes, p.Note)
		}
		rule := either(paired, doc.Code, doc.Plain)(p.Rule)
		table.Rows = append(table.Rows, slices.Concat([]doc.Text{rule}, cells, []doc.Text{doc.Plain(string(p.Verdict))}))
	}
	c.say("{} Measure: {}{}.", doc.Strong(doc.Plain(claim.Text+".")), claim.Parts[0].Measure,
		either(len(notes) > 0, " ("+strings.Join(notes, "; ")+")", ""))
	c.table(table, claim.Problem, claim.ID)
	if claim.Crossing != nil {
		c.crossing(claim.Crossing)
	}
}

func (c *composer) crossing(x *claims.Crossing) {
	var lower []string
	for i, n := range x.N {
		if x.RC[i] < x.SS[i] {
			lower = append(lower, fmt.Sprint(n))
		}
	}
	switch {
	case x.First == nil:
		c.say("The medians do not cross: that of rc is lower at no N.")
	case len(lower) == len(x.N):
		c.say("The medians do not cross: that of rc is lower at every N.")
	case *x.First == x.N[0]:
		c.say("The medians cross, but that of rc starts lower: it is lower at N = {}.", number.List(lower))
	default:
		c.say("The medians cross between N = {} and {}: that of rc is lower at N = {}.",
			x.N[slices.Index(x.N, *x.First)-1], *x.First, number.List(lower))
	}
}
