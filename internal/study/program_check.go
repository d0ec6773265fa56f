package study

import (
	"fmt"
	"slices"
	"strings"
)

// CheckArgument refuses the i-th argument if, with some value of these axes, it
// could be meant in two ways. The error shows the spellings that are clear.
func (p *Program) CheckArgument(i int, axes []Axis) error {
	pieces := p.Split(p.Args[i])
	for k, piece := range pieces {
		at := slices.IndexFunc(axes, func(a Axis) bool { return a.Name == piece.Name })
		if at < 0 {
			continue
		}
		axis, option := axes[at], p.optionBefore(i, pieces, k)
		isLong := func(v Value) bool { return len(v.Items()) > 1 }
		isMissing := func(v Value) bool { return len(v.Items()) == 0 }
		isSwitch := func(v Value) bool { _, ok := v.Bool(); return ok || isMissing(v) }
		mayBeMissing := axis.When != "" || slices.ContainsFunc(axis.Values, isMissing)
		switch name := piece.Name; {
		case piece.Mode == Switch && (piece.Off != "" || !mayBeMissing) && (axis.Range != nil || !all(axis.Values, isSwitch)):
			return fmt.Errorf("{%s?…} adds or omits a flag, so %[1]s must be true or false, or be missing at times", name)
		case piece.Mode != Plain:
		case len(pieces) == 2 && k == 1 && isAssignment(pieces[0].Text) && slices.ContainsFunc(axis.Values, isLong):
			start := pieces[0].Text
			return fmt.Errorf("%s holds lists, and programs differ in how they take one. For the list [1, 2], write one of\n"+
				"  \"%[2]s[{%[1]s}]\" for %[2]s[1,2], as Hydra wants\n  \"%[2]s{%[1]s,}\" for %[2]s1,2, as absl wants\n"+
				"  \"%[2]s{%[1]s...}\" for %[2]s1 %[2]s2, as click wants\n  %[3]s, \"{%[1]s}\" for %[3]s 1 2, as argparse wants",
				name, start, strings.TrimSuffix(start, "="))
		case mayBeMissing && option != "" && !namesParameter(option, name):
			return fmt.Errorf("%s is missing at times, and it is not clear whether %s is its option or a flag of its own. Write\n"+
				"  \"{%[1]s?%[2]s}\", \"{%[1]s}\" to leave out both, or\n  %[2]s, \"{%[1]s?}\" to keep %[2]s", name, option)
		}
	}
	return nil
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// isAssignment recognises "--size=", "size=" and "-s".
func isAssignment(text string) bool {
	return !IsScript([]Piece{{Text: text}}) && (strings.HasSuffix(text, "=") || option.MatchString(text))
}

// optionBefore returns the option that stands apart, just before the k-th piece of
// the i-th argument, or "".
func (p *Program) optionBefore(i int, pieces []Piece, k int) string {
	if len(pieces) == 1 && i > 1 && option.MatchString(p.Args[i-1]) {
		return p.Args[i-1]
	}
	if k == 0 {
		return ""
	}
	found := trailingOption.FindString(pieces[k-1].Text)
	if strings.Contains(found, "=") {
		return ""
	}
	return strings.Trim(found, " \t\n\"'")
}

// namesParameter takes --weight-decay and --opt.decay for options of decay, and -m for that of m.
func namesParameter(option, name string) bool {
	words := strings.NewReplacer("-", "_", ".", "_")
	option, name = "_"+strings.ToLower(words.Replace(strings.TrimLeft(option, "-"))), "_"+strings.ToLower(words.Replace(name))
	return strings.HasSuffix(option, name) && !strings.HasPrefix(option, "_no_") && !strings.HasPrefix(option, "_use_")
}
