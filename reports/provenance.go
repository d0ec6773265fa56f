package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// provenance gives what a reader needs to judge the study and to repeat it.
func (c *composer) provenance() {
	s := c.study
	c.Add(doc.Section("How this was made"), c.protocol())
	c.settings()
	c.effort()
	var checksums []string
	for _, p := range s.Problems {
		for _, file := range slices.Sorted(maps.Keys(p.Checksums)) {
			checksums = addNew(checksums, p.Checksums[file]+"  "+file)
		}
	}
	if len(checksums) > 0 {
		c.say("SHA-256 of the data:")
		c.Add(doc.Listing(strings.Join(checksums, "\n")))
	}
	if grid := withoutComments(s.Grid); grid != "" {
		c.say("The grid:")
		c.Add(doc.Listing(grid))
	}
}

func (c *composer) protocol() doc.List {
	s := c.study
	items := doc.List{doc.Fill("Grid {}, tuned with sweep {}.", s.Name, s.Version), doc.Fill("{} {}", c.winnerRule(), c.freshRule())}
	add := func(holds bool, template string, args ...any) {
		if holds {
			items = append(items, doc.Fill(template, args...))
		}
	}
	var budgets []float64
	for _, p := range s.Problems {
		budgets = append(budgets, float64(p.Budget))
	}
	add(slices.Max(budgets) > 0, "A run has a budget of {} evaluations.", span(budgets))
	var variants []string
	for _, group := range summary.Groups(s.Problems) {
		if len(group) > 1 && group[0].Kind == study.SuiteKind {
			variants = append(variants, "the "+number.Count(len(group), "problem")+" of "+summary.GroupName(group))
		} else if len(group) > 1 {
			variants = append(variants, group[0].Name+" with "+number.Count(len(group)-1, "variant"))
		}
	}
	add(s.ByGroups, "The problems count as {}, since those of a suite with one label {} are variants of one, as are the sizes and noises of a built-in one.",
		number.Count(len(summary.Groups(s.Problems)), "function"), doc.Code("function"))
	add(len(variants) > 0 && !s.ByGroups, "Each of these counts as one function: {}. The key {} of a problem overrules that.", number.List(variants), doc.Code("group"))
	add(slices.Contains(s.Problems[0].Changes, "starts=random"), "Each seed has a random start of its own, which is the same for all methods.")
	for _, what := range slices.Sorted(maps.Keys(s.Versions)) {
		add(s.Versions[what] != "", "The version of {}: {}.", what, s.Versions[what])
	}
	add(!c.options.Brief && !s.ByGroups, "Percentiles interpolate as NumPy's do (type 7). Diverged and failed runs rank last and are never dropped. "+
		"The 35th and 65th show how runs vary; a median's 95% interval, from order statistics, shows how well it is known. "+
		"Only that of the fresh seeds is free of selection.")
	add(c.anyMethod(func(m *summary.Method) bool { return m.All.StandardError != nil }),
		"Where a score is a mean over samples, all fresh seeds share those samples. "+
			"The standard error of that mean is added to the intervals, and a difference must stand out from it.")
	add(len(s.Methods) > 1, "Methods are compared seed by seed on the fresh seeds by the exact sign test, "+
		"with Holm's correction within a problem but not across problems. Two divergences tie, and so do values that differ by rounding. "+
		"To beat another, a method needs p below 0.05 and, on gaps, a median ratio of at least {}.", summary.LeastRatio)
	return items
}

func (c *composer) winnerRule() string {
	s := c.study
	seeds := seedRange(1, s.Seeds.Tune)
	if s.Shared {
		return fmt.Sprintf("Each method has one winner for all problems: the configuration with the best mean rank "+
			"over those not held out, ranked on each by its %s final score over %s.", s.Select, seeds)
	}
	return fmt.Sprintf("A method's winner is the configuration whose %s final score over %s is %s%s.",
		s.Select, seeds, c.byDirection("smallest", "largest", "smallest, or largest where higher is better"),
		either(c.anyMethod(searched), ", among those that the search gave all these seeds", ""))
}

func (c *composer) freshRule() string {
	if seeds := c.study.Seeds; seeds.Confirm > 0 {
		return fmt.Sprintf("The fresh runs, %s, played no part in that choice.", seedRange(seeds.From, seeds.Confirm))
	}
	return "No fresh seeds confirm it."
}

func seedRange(first int64, count int) string {
	if count == 1 {
		return fmt.Sprint("seed ", first)
	}
	return fmt.Sprintf("seeds %d to %d", first, first+int64(count)-1)
}

// span writes the least and the greatest of some whole numbers.
func span(values []float64) string {
	low, high := number.Whole(int64(slices.Min(values))), number.Whole(int64(slices.Max(values)))
	return either(low == high, low, low+" to "+high)
}

// settings lists the values that each method could take, and the defaults that it kept.
func (c *composer) settings() {
	var list doc.List
	for _, name := range c.study.Methods {
		given, defaults := map[string][]string{}, map[string][]string{} // by axis, as they differ from problem to problem
		for _, m := range c.everywhere(name) {
			for axis, v := range m.Defaults {
				defaults[axis] = addNew(defaults[axis], results.Written(axis, v))
			}
			for _, axis := range m.Series.Axes {
				if _, isDefault := m.Defaults[axis.Name]; !isDefault {
					given[axis.Name] = addNew(given[axis.Name], axisValues(axis))
				}
			}
		}
		parts := slices.DeleteFunc([]string{settingList("", given), settingList("by default ", defaults)}, func(s string) bool { return s == "" })
		if len(parts) > 0 {
			list = append(list, doc.Fill("{}: {}.", c.name(name), strings.Join(parts, "; ")))
		}
	}
	if len(list) > 0 {
		c.say("The settings, of which those in braces or brackets were tuned:")
		c.Add(list)
	}
}

func settingList(lead string, byAxis map[string][]string) string {
	var settings []string
	for _, axis := range slices.Sorted(maps.Keys(byAxis)) {
		values := byAxis[axis]
		settings = append(settings, results.Symbol(axis)+"="+strings.Join(values, " or ")+either(len(values) > 1, " (by problem)", ""))
	}
	return either(len(settings) > 0, lead, "") + strings.Join(settings, ", ")
}

// maxListed is how many values of an axis are written out in full.
const maxListed = 6

func axisValues(axis study.Axis) string {
	if r := axis.Range; r != nil {
		return fmt.Sprintf("[%s, %s]%s", number.Exact(r.Low, false), number.Exact(r.High, false),
			either(r.Log, " on a log scale", either(r.Logit, " on a logit scale", "")))
	}
	values := slices.Sorted(maps.Keys(axis.Written)) // such as 0.5d, which holds for every problem
	if len(values) == 0 {
		for _, v := range axis.Values {
			values = append(values, results.Written(axis.Name, v))
		}
	}
	switch n := len(values); {
	case n == 1:
		return values[0]
	case n > maxListed && axis.Numeric() && len(axis.Written) == 0:
		return fmt.Sprintf("{%d values from %s to %s}", n, values[0], values[n-1])
	}
	return "{" + strings.Join(values, ", ") + "}"
}

// effort shows the tuning that each method really got.
func (c *composer) effort() {
	table := doc.Table{Columns: append(left("method"),
		right("configurations a problem", "tried", "tuning runs", "diverged", "failed", "stopped early")...)}
	if !c.anyMethod(func(m *summary.Method) bool { return m.Tuning.Stopped > 0 }) {
		table.Columns = table.Columns[:len(table.Columns)-1]
	}
	for _, name := range c.study.Methods {
		var configs, tried []float64
		var runs, diverged, failed, stopped int
		for _, m := range c.everywhere(name) {
			t := m.Tuning
			configs, tried = append(configs, float64(t.Configs)), append(tried, float64(t.Tried))
			runs, diverged, failed, stopped = runs+t.Stored, diverged+t.Diverged, failed+t.Failed, stopped+t.Stopped
		}
		table.Rows = append(table.Rows, []doc.Text{
			doc.Plain(c.name(name)), doc.Plain(span(configs)), doc.Plain(span(tried)), whole(runs), whole(diverged), whole(failed), whole(stopped),
		}[:len(table.Columns)])
	}
	raced := c.anyMethod(func(m *summary.Method) bool { return !searched(m) && m.Tuning.Stored < m.Tuning.Runs })
	c.say("The tuning that was done{}:", either(c.study.Complete && raced, ", in which racing skipped the runs that could not change a winner", ""))
	c.table(table, "effort")
}

// withoutComments drops the lines of a grid file that say nothing to sweep.
func withoutComments(grid string) string {
	var kept strings.Builder
	for line := range strings.Lines(strings.TrimPrefix(grid, "\ufeff")) {
		if text := strings.TrimSpace(line); text != "" && text[0] != '#' {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
