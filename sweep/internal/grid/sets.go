package grid

import (
	"maps"
	"slices"
	"strconv"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

var (
	// crossedKeys may each have several values in a set, which holds every combination.
	crossedKeys = []string{"sigma", "noise", "loss", "tails", "common_random_numbers"}
	// passedKeys go to every member as they are.
	passedKeys = []string{"budget", "x0", "lower", "upper", "scale", "integer", "score_samples"}
)

// members returns the problems that an entry stands for: those of its suite or its set, or itself.
func (r *resolver) members(entry problemEntry) ([]problemEntry, error) {
	n := entry.node
	if n.Get("suite") != nil {
		return r.suiteMembers(entry)
	} else if n.Get("set") == nil {
		return []problemEntry{entry}, nil
	}
	sets := problems.Sets()
	name, err := n.Get("set").Choice(slices.Sorted(maps.Keys(sets))...)
	if err != nil {
		return nil, err
	}
	set := sets[name]
	keys := crossedKeys
	if set.Sigmas == nil {
		keys = []string{"common_random_numbers"}
	}
	if err := n.Only(slices.Concat([]string{"set"}, keys, passedKeys)...); err != nil {
		return nil, err
	}
	entry.tags = map[string]string{"set": name}
	variants, err := crossed(entry, keys, noiseDefaults(set.Sigmas...), len(set.Members))
	if err != nil {
		return nil, err
	}
	var all []problemEntry
	for _, member := range set.Members {
		for _, variant := range variants {
			all = append(all, variant.named(member))
		}
	}
	return all, nil
}

func noiseDefaults(sigmas ...string) map[string][]string {
	return map[string][]string{"noise": {"rel", "abs"}, "sigma": sigmas}
}

// crossed returns a variant of an entry of so many members for each combination of the values of some keys.
func crossed(entry problemEntry, keys []string, defaults map[string][]string, members int) ([]problemEntry, error) {
	variants := []problemEntry{entry}
	for _, key := range keys {
		values, err := setValues(entry.node.Get(key), key, defaults[key])
		if err != nil {
			return nil, err
		}
		if len(variants)*len(values)*members > maxProblems {
			return nil, entry.node.Errorf("this stands for more than %d problems, the limit", maxProblems)
		}
		variants = cross(variants, values)
	}
	return variants, nil
}

// setValues returns the values of a crossed key, each in its usual spelling, and once.
func setValues(n *gridfile.Node, key string, defaults []string) ([]*gridfile.Node, error) {
	if n == nil && defaults != nil {
		n = listOf(key, defaults...)
	}
	items, err := n.Scalars()
	if err != nil {
		return nil, err
	}
	var values []*gridfile.Node
	seen := map[string]bool{}
	for _, item := range items {
		texts, err := usualSpellings(item)
		if err != nil {
			return nil, err
		}
		for _, text := range texts {
			if !seen[text] && len(values) <= maxProblems {
				value := *item
				value.Text = text
				values, seen[text] = append(values, &value), true
			}
		}
	}
	return values, nil
}

// usualSpellings returns the values that one item stands for. A range has several.
func usualSpellings(item *gridfile.Node) ([]string, error) {
	switch item.Key {
	case "noise":
		word, err := item.Choice("rel", "abs")
		return []string{word}, err
	case "common_random_numbers":
		common, err := item.Bool(true)
		return []string{strconv.FormatBool(common)}, err
	}
	if item.Key != "sigma" && !gridfile.Numeric(item.Text) {
		return []string{item.Text}, nil // each member checks it
	}
	numbers, err := gridfile.ParseValues(item.Text)
	if err != nil {
		return nil, item.Bad(err)
	}
	var texts []string
	for _, v := range numbers {
		text := strconv.FormatFloat(v, 'f', -1, 64)
		if v < 0 {
			return nil, item.Bad("must not be negative")
		} else if item.Key == "sigma" {
			text = problems.SpellSigma(v)
		}
		texts = append(texts, text)
	}
	return texts, nil
}

// cross gives each variant each of the values, if there are any.
func cross(variants []problemEntry, values []*gridfile.Node) []problemEntry {
	if values == nil {
		return variants
	}
	var all []problemEntry
	for _, variant := range variants {
		for _, value := range values {
			next := problemEntry{node: variant.node.With(value), heldOut: variant.heldOut, tags: maps.Clone(variant.tags)}
			next.tags[value.Key] = value.Text
			all = append(all, next)
		}
	}
	return all
}

// named turns a variant of a set into the plain entry of one member.
func (e problemEntry) named(member string) problemEntry {
	name := *e.node.Get("set")
	name.Key, name.Text = "name", member
	if noise := e.tags["noise"]; noise != "" {
		name.Text += "-" + noise + "-" + e.tags["sigma"]
	}
	e.node = without(e.node, "set", "noise", "sigma").With(&name)
	return e
}
