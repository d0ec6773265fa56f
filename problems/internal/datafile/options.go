package datafile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/usage"
)

// options says how to read a file. Each field is a key of docs/data.md. The zero
// value detects what it can and refuses what is ambiguous.
type options struct {
	positive, ignore, categorical, keep []string
	label, labels                       string
	features                            int

	// These hold one of their key's choices, or nothing.
	missing, scale, format, header, delimiter, decimal, indexBase, duplicates string
}

// Keys lists the keys that Read takes.
var Keys = []string{
	"label", "labels", "positive", "ignore", "keep", "categorical", "features", "missing", "scale", "format",
	"header", "delimiter", "decimal", "index_base", "duplicates",
}

// CheckKey returns the error that Read would give for a key with these values, or nil.
func CheckKey(key string, values []string) error { return usage.Wrap(new(options).set(key, values)) }

func parseOptions(keys map[string][]string) (options, error) {
	var o options
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if err := o.set(key, keys[key]); err != nil {
			return options{}, usage.Wrap(err)
		}
	}
	return o, nil
}

func (o *options) set(key string, values []string) error {
	lists := map[string]*[]string{"positive": &o.positive, "ignore": &o.ignore, "categorical": &o.categorical, "keep": &o.keep}
	switch {
	case !slices.Contains(Keys, key):
		return fmt.Errorf("unknown key %s; a data file takes %s", quote(key), strings.Join(Keys, ", "))
	case len(values) == 0 || slices.Contains(values, ""):
		return fmt.Errorf("`%s` needs a value", key)
	case lists[key] != nil:
		*lists[key] = values
	case len(values) > 1:
		return fmt.Errorf("`%s` takes one value, not %d", key, len(values))
	case key == "label":
		o.label = values[0]
	case key == "labels":
		o.labels = values[0]
	case key == "features":
		n, err := strconv.ParseFloat(values[0], 64)
		if o.features = int(n); err != nil || n < 1 || n > maxFeatures || n != float64(o.features) {
			return fmt.Errorf("`features` must be a whole number from 1 to %d, not %s", maxFeatures, quote(values[0]))
		}
	default:
		return o.choose(key, values[0])
	}
	return nil
}

// choose sets a key that takes one of a few words.
func (o *options) choose(key, value string) error {
	booleans := map[string]string{"yes": "true", "no": "false", "on": "true", "off": "false"}
	choice := map[string]struct {
		field   *string
		words   []string
		aliases map[string]string
	}{
		"missing": {&o.missing, []string{"drop", "zero", "mean"}, map[string]string{"error": ""}},
		"scale":   {&o.scale, []string{"true", "false"}, booleans},
		"format":  {&o.format, []string{"libsvm", "csv", "idx"}, map[string]string{"tsv": "csv", "svmlight": "libsvm"}},
		"header":  {&o.header, []string{"true", "false"}, booleans},
		"delimiter": {&o.delimiter, []string{"comma", "semicolon", "tab", "pipe", "space"},
			map[string]string{",": "comma", ";": "semicolon", "\t": "tab", `\t`: "tab", "|": "pipe", " ": "space"}},
		"decimal":    {&o.decimal, []string{"point", "comma"}, map[string]string{".": "point", ",": "comma"}},
		"index_base": {&o.indexBase, []string{"0", "1"}, nil},
		"duplicates": {&o.duplicates, []string{"sum", "first", "last"}, map[string]string{"error": ""}},
	}[key]
	word := strings.ToLower(value)
	if alias, ok := choice.aliases[word]; ok {
		word = alias
	} else if last := len(choice.words) - 1; !slices.Contains(choice.words, word) {
		return fmt.Errorf("`%s` must be %s or %s, not %s", key, strings.Join(choice.words[:last], ", "), choice.words[last], quote(value))
	}
	*choice.field = word
	return nil
}

// checkFor refuses the keys that would do nothing for a format.
func (o *options) checkFor(format string) error {
	for _, k := range []struct{ key, value, format string }{
		{"label", o.label, "csv"}, {"header", o.header, "csv"}, {"delimiter", o.delimiter, "csv"}, {"decimal", o.decimal, "csv"},
		{"categorical", list(o.categorical), "csv"}, {"keep", list(o.keep), "csv"},
		{"index_base", o.indexBase, "libsvm"}, {"duplicates", o.duplicates, "libsvm"},
		{"labels", o.labels, "idx"},
	} {
		if k.value != "" && k.format != format {
			return fmt.Errorf("`%s` is for %s files, and this one is %s; remove the key, or set `format`",
				k.key, strings.ToUpper(k.format), strings.ToUpper(format))
		}
	}
	return nil
}

// lookUp finds each name with find. A name that is not found whole may be a
// list, as in --positive 0,2,4.
func lookUp(names []string, find func(string) (int, error)) ([]int, error) {
	var found []int
	for _, name := range names {
		if i, err := find(strings.TrimSpace(name)); err == nil {
			found = append(found, i)
			continue
		}
		for part := range strings.SplitSeq(name, ",") {
			i, err := find(strings.TrimSpace(part))
			if err != nil {
				return nil, err
			}
			found = append(found, i)
		}
	}
	slices.Sort(found)
	return slices.Compact(found), nil
}

// ignoredNumbers reads `ignore` for a format whose features have no names.
func ignoredNumbers(src *source, names []string) ([]int, error) {
	return lookUp(names, func(name string) (int, error) {
		n, err := strconv.Atoi(name)
		if err != nil || n < 0 {
			return 0, src.errorf("`ignore` has %s, but this file's features have only numbers", quote(name))
		}
		return n, nil
	})
}

// ignoredNotes checks that the ignored numbers lie in first..last, and
// describes them.
func ignoredNotes(src *source, ignored []int, first, last int) ([]string, error) {
	var names []string
	for _, n := range ignored {
		if n < first || n > last {
			return nil, src.errorf("`ignore` has %d, but the features are %d to %d", n, first, last)
		}
		names = append(names, strconv.Itoa(n))
	}
	if names == nil {
		return nil, nil
	}
	return []string{"ignored " + list(names)}, nil
}

// featureName returns a function that gives a feature's number in the file.
func featureName(ignored []int, first int) func(int) string {
	return func(j int) string {
		n := j + first
		for _, skipped := range ignored {
			if skipped <= n {
				n++
			}
		}
		return fmt.Sprintf("feature %d", n)
	}
}
