package status

import (
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// A warning is about one method, on all the problems where it reads the same.
type warning struct {
	method, text string
	problems     []string
}

func (s *Status) warn(problem, method, text string) {
	s.Warnings = append(s.Warnings, problem+" "+method+": "+text)
	i := slices.IndexFunc(s.warnings, func(w warning) bool { return w.method == method && w.text == text })
	if i < 0 {
		i = len(s.warnings)
		s.warnings = append(s.warnings, warning{method: method, text: text})
	}
	s.warnings[i].problems = append(s.warnings[i].problems, problem)
}

// GroupedWarnings returns the warnings for people to read. One that holds for
// several problems stands once.
func (s *Status) GroupedWarnings() []string {
	var all, lines []string
	for _, p := range s.Problems {
		all = append(all, p.Name)
	}
	for _, w := range s.warnings {
		if len(w.problems) == 1 {
			lines = append(lines, w.problems[0]+" "+w.method+": "+w.text)
		} else {
			lines = append(lines, "on "+number.Among(w.problems, all)+", "+w.method+": "+w.text)
		}
	}
	return lines
}

// SeedsAdvice returns a line that says how many fresh seeds a study needs for its
// comparisons or intervals, or "" if it has enough.
func SeedsAdvice(study *study.Study) string {
	methods := 0
	for _, p := range study.Problems {
		methods = max(methods, len(p.Series))
	}
	needed, aim := stats.MinIntervalSize, "a 95% interval"
	if pairs := stats.Pairs(methods); pairs > 0 {
		needed, aim = stats.SeedsNeeded(pairs), fmt.Sprintf("a test between %d methods", methods)
	}
	if study.Seeds.Confirm >= needed {
		return ""
	}
	return fmt.Sprintf("The grid has %s, but %s needs at least %d. Set `confirm: %[3]d` or more under `seeds`.\n",
		number.Count(study.Seeds.Confirm, "fresh seed"), aim, needed)
}
