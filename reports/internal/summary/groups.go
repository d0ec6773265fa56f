package summary

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/study"
)

// A group is the problems that rest on one function or data set, and differ in
// noise, start, size or the like. A method that suits one of them tends to suit
// them all, so ranks, tests and bootstrap bands count a group once.

// groupOf returns a text that is the same for all the problems of a group.
func groupOf(p *study.Problem) string {
	switch {
	case p.Group != "":
		return p.Group
	case len(p.Checksums) > 0:
		return "data " + strings.Join(slices.Sorted(maps.Values(p.Checksums)), " ")
	case p.Builtin != "":
		return builtinFunction(p.Builtin)
	}
	// The inputs of a simulator or a Go function hold its start under its own name,
	// which tells its command from that of a user's method.
	inputs := p.Series[0].Inputs
	for input := range inputs {
		if name, ok := strings.CutPrefix(input, "x0 of "); ok {
			return cmp.Or(inputs["the command of "+name], name)
		}
	}
	return cmp.Or(p.Key, p.Name)
}

// variantSuffix matches the size, start and noise in a name such as watson_6_far-abs-1e-3.
var variantSuffix = regexp.MustCompile(`(_\d+)?(_far)?-(abs|rel)-.*$`)

func builtinFunction(name string) string {
	function := variantSuffix.ReplaceAllString(name, "")
	if function == "osborne" { // the paper's name for Moré and Wild's osborne2
		return "osborne2"
	}
	return function
}

// Groups splits problems by their Group, in the order of the first of each.
func Groups(problems []*Problem) [][]*Problem {
	return partition(problems, func(p *Problem) string { return p.Group })
}

func partition[K comparable](problems []*Problem, keyOf func(*Problem) K) (parts [][]*Problem) {
	places := map[K]int{}
	for _, p := range problems {
		key := keyOf(p)
		if _, seen := places[key]; !seen {
			places[key], parts = len(parts), append(parts, nil)
		}
		parts[places[key]] = append(parts[places[key]], p)
	}
	return parts
}

// GroupRanks are the mean ranks on one group, of the methods in the order of the grid.
type GroupRanks struct {
	Name      string    `json:"name"`
	Problems  int       `json:"problems"`
	MeanRanks []float64 `json:"mean_ranks"`
}

// GroupName names a group to a reader. Outside suites, its own text may be a hash or a command.
func GroupName(group []*Problem) string {
	if p := group[0]; p.Kind == study.SuiteKind {
		return p.Group
	}
	return group[0].Name
}

// A report has a section for each problem up to mostSections, or up to mostOfSuites where they are a suite's.
const mostSections, mostOfSuites = 250, 20

func byGroups(st *study.Study) bool {
	ofSuites := 0
	for _, p := range st.Problems {
		if p.Kind == study.SuiteKind {
			ofSuites++
		}
	}
	return len(st.Problems) > mostSections || ofSuites > mostOfSuites
}

// Tag returns the problem's value for the key of a split.
func (p *Problem) Tag(key string) (value string, has bool) {
	if key == "d" {
		return strconv.Itoa(p.D), !p.Program
	}
	value, has = p.Tags[key]
	return value, has
}

// splitBy gathers items by the tag of their problems, and returns its values in order, numbers by size.
func splitBy[T any](items []T, key string, problemOf func(T) *Problem) (values []string, parts map[string][]T) {
	parts = map[string][]T{}
	for _, item := range items {
		if value, has := problemOf(item).Tag(key); has {
			parts[value] = append(parts[value], item)
		}
	}
	return slices.SortedFunc(maps.Keys(parts), func(a, b string) int {
		x, _ := strconv.ParseFloat(a, 64) // a word counts as 0
		y, _ := strconv.ParseFloat(b, 64)
		return cmp.Or(cmp.Compare(x, y), strings.Compare(a, b))
	}), parts
}
