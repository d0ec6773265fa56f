package summary

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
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
	var groups [][]*Problem
	places := map[string]int{}
	for _, p := range problems {
		if _, seen := places[p.Group]; !seen {
			places[p.Group], groups = len(groups), append(groups, nil)
		}
		groups[places[p.Group]] = append(groups[places[p.Group]], p)
	}
	return groups
}
