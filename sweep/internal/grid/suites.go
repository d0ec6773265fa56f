package grid

import (
	"cmp"
	"context"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

var (
	// adapters are the suites that come with sweepkit.
	adapters = []string{"bbob", "cutest"}
	// noiseKeys are crossed, as in a set.
	noiseKeys = []string{"sigma", "noise", "tails", "common_random_numbers"}
	// suiteKeys stand beside `suite`. Any other key selects by a label.
	suiteKeys = slices.Concat(noiseKeys, []string{"suite", "budget", "scale", "group", "timeout", "sources", "version"})
)

// A suiteMember is a problem that a suite has listed.
type suiteMember struct {
	problems.Member
	suite *problems.Suite
	code  *code
	group string
}

// suiteMembers asks a suite for the problems that an entry selects, and returns each with each noise.
func (r *resolver) suiteMembers(entry problemEntry) ([]problemEntry, error) {
	n := entry.node
	suite, c, err := r.readSuite(n)
	if err != nil {
		return nil, err
	}
	listed, err := selectMembers(suite, n)
	if err != nil {
		return nil, err
	}
	groupBy, err := n.Get("group").Word("function")
	if err != nil {
		return nil, err
	} else if _, has := listed[0].Labels[groupBy]; !has && n.Get("group") != nil && groupBy != "name" {
		return nil, n.Get("group").Errorf("group takes a label, and %s has no %s", listed[0].Name, gridfile.Quote(groupBy))
	}
	var defaults map[string][]string
	if n.Get("noise") != nil || n.Get("sigma") != nil {
		defaults = noiseDefaults("1e-3")
	} else if tails := n.Get("tails"); tails != nil {
		return nil, tails.Errorf("tails needs `noise` or `sigma`")
	}
	entry.tags = map[string]string{"suite": suite.Name}
	variants, err := crossed(entry, noiseKeys, defaults, len(listed))
	var all []problemEntry
	for _, m := range listed {
		member := &suiteMember{m, suite, c, suite.Name + " " + m.Name}
		if label, has := m.Labels[groupBy]; has {
			member.group = suite.Name + " " + label
		}
		for _, variant := range variants {
			tags := maps.Clone(m.Labels)
			maps.Copy(tags, variant.tags)
			all = append(all, problemEntry{variant.node, entry.heldOut, tags, member})
		}
	}
	return all, err
}

// python returns the interpreter that has sweepkit. sweepkit names its own.
func python() string { return cmp.Or(os.Getenv("SWEEP_PYTHON"), "python3") }

// readSuite reads the name of an adapter, or a command.
func (r *resolver) readSuite(n *gridfile.Node) (*problems.Suite, *code, error) {
	name := n.Get("suite").Text
	if slices.Contains(adapters, name) {
		limit, err := timeout(cmp.Or(n.Get("timeout"), r.root.Get("timeout")))
		command := child.Command{Args: []string{python(), "-m", "sweepkit._" + name}, Dir: r.dir, Timeout: limit}
		return &problems.Suite{Name: name, Command: command, Identity: name}, nil, err
	} else if name != "" && !strings.ContainsAny(name, "/ .") {
		return nil, nil, n.Get("suite").Errorf("unknown suite %s%s; write %s, or a command such as [python3, mine.py]",
			gridfile.Quote(name), usage.Near(name, adapters), strings.Join(adapters, ", "))
	}
	c, err := r.readCode(n, "suite", "", nil)
	if err != nil {
		return nil, nil, err
	}
	return &problems.Suite{Name: c.name, Command: c.Command, Identity: c.identity, Inputs: c.inputs}, c, nil
}

// selectMembers returns the suite's problems whose labels, and names, have values that the entry gives.
func selectMembers(suite *problems.Suite, n *gridfile.Node) ([]problems.Member, error) {
	keys, wanted := without(n, suiteKeys...).Items, map[string][]string{}
	for _, key := range keys {
		items, err := key.Scalars()
		if err != nil {
			return nil, err
		}
		for _, item := range items {
			wanted[key.Key] = append(wanted[key.Key], labelValues(item)...)
		}
	}
	listed, err := suite.List(context.Background(), wanted)
	if err != nil {
		return nil, n.Get("suite").Wrap(err)
	}
	labels := map[string]bool{"name": true}
	for _, m := range listed {
		for label := range m.Labels {
			labels[label] = true
		}
	}
	if i := slices.IndexFunc(suiteKeys, func(key string) bool { return labels[key] }); i >= 0 {
		return nil, n.Get("suite").Errorf("suite %s has a label %s, which means something else in a grid; rename it", suite.Name, suiteKeys[i])
	}
	for _, key := range keys {
		if known := slices.Sorted(maps.Keys(labels)); !labels[key.Key] && len(listed) > 0 {
			return nil, key.Errorf("suite %s has no label %s%s; it has %s", suite.Name, gridfile.Quote(key.Key),
				usage.Near(key.Key, slices.Concat(known, suiteKeys)), strings.Join(known, ", "))
		}
		listed = slices.DeleteFunc(listed, func(m problems.Member) bool { return !slices.Contains(wanted[key.Key], labelOf(m, key.Key)) })
	}
	return listed, refuseIdleValues(suite, n, listed)
}

func labelOf(m problems.Member, label string) string {
	if label == "name" {
		return m.Name
	}
	return m.Labels[label]
}

// labelValues returns the values of a label that an item stands for. A range has several.
func labelValues(item *gridfile.Node) []string {
	numbers, err := gridfile.ParseValues(item.Text)
	if err != nil || item.Quoted {
		return []string{item.Text}
	}
	var texts []string
	for _, v := range numbers {
		texts = append(texts, strconv.FormatFloat(v, 'f', -1, 64))
	}
	return texts
}

// refuseIdleValues refuses a value that selects nothing, which is likely mistyped, and two problems of one name.
func refuseIdleValues(suite *problems.Suite, n *gridfile.Node, selected []problems.Member) error {
	if len(selected) == 0 {
		return n.Errorf("suite %s has no problem with all these labels", suite.Name)
	}
	for _, key := range without(n, suiteKeys...).Items {
		items, _ := key.Scalars() // they were read once already
		for _, item := range items {
			values := labelValues(item)
			if !slices.ContainsFunc(selected, func(m problems.Member) bool { return slices.Contains(values, labelOf(m, key.Key)) }) {
				return item.Errorf("%s: %s selects no problem of suite %s", key.Key, gridfile.Quote(item.Text), suite.Name)
			}
		}
	}
	seen := map[string]bool{}
	for _, m := range selected {
		if seen[m.Name] {
			return n.Errorf("suite %s has two problems called %s", suite.Name, gridfile.Quote(m.Name))
		}
		seen[m.Name] = true
	}
	return nil
}

// suiteProblem returns the problem of a member, under the noise that its tags give.
func (r *resolver) suiteProblem(entry problemEntry, o problems.Options) (*problems.Problem, error) {
	var noise problems.Noise
	suffix := ""
	if entry.node.Get("sigma") != nil {
		noise.Relative = entry.tags["noise"] == "rel"
		noise.Sigma, _ = strconv.ParseFloat(entry.tags["sigma"], 64) // it was written from a number
		suffix = "-" + entry.tags["noise"] + "-" + entry.tags["sigma"]
	}
	m := entry.member
	p, err := m.suite.Problem(m.Member, noise, o)
	if err != nil {
		return nil, err
	}
	p.Name += suffix
	r.codeOf[p] = m.code
	return p, nil
}
