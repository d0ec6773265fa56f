package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/usage"
)

// Options says how to read a file. The zero value detects what it can and
// refuses what is ambiguous.
type Options struct {
	// Label is a CSV file's label column, by name or by number from 1. The
	// default is the last one that is not ignored.
	Label string
	// Labels is the path of an IDX labels file. By default it is guessed from
	// the name of the images file.
	Labels string
	// Positive lists the classes that count as +1. With two classes the default
	// is the larger number or the later word.
	Positive []string
	// Ignore lists columns to drop: names or numbers from 1, or for LIBSVM the
	// indices as the file has them.
	Ignore []string
	// Categorical lists the columns of a CSV file, by name or number, that become one
	// 0/1 feature for each of their values. Columns of words need no mention.
	Categorical []string
	// Features sets d, which must be at least what the file needs.
	Features int
	// Missing says what to do with gaps: "drop" the row, or fill in "zero" or the
	// column's "mean". By default a gap is an error.
	Missing string
	// Scale divides each column by its standard deviation. It also centres a CSV
	// file in which at least a tenth of the values are not zero.
	Scale bool
	// Format is "libsvm", "csv" or "idx". By default it is detected.
	Format string
	// Header, "true" or "false", says whether a CSV file names its columns.
	Header string
	// Delimiter is "comma", "semicolon", "tab", "pipe" or "space".
	Delimiter string
	// Decimal is a CSV file's decimal mark: "point" or "comma".
	Decimal string
	// IndexBase, "0" or "1", is a LIBSVM file's first index. By default it is 0
	// if index 0 occurs.
	IndexBase string
	// Duplicates settles an index that occurs twice in a LIBSVM row: "sum",
	// "first" or "last". By default it is an error.
	Duplicates string
}

// Keys lists the keys that Set accepts.
var Keys = []string{
	"label", "labels", "positive", "ignore", "categorical", "features", "missing", "scale", "format",
	"header", "delimiter", "decimal", "index_base", "duplicates",
}

// A choice is a key that takes one of a few words.
type choice struct {
	key     string
	field   *string
	words   []string
	aliases map[string]string
}

var booleans = map[string]string{"yes": "true", "no": "false", "on": "true", "off": "false"}

func (o *Options) choices() []choice {
	return []choice{
		{"missing", &o.Missing, []string{"drop", "zero", "mean"}, map[string]string{"error": ""}},
		{"format", &o.Format, []string{"libsvm", "csv", "idx"}, map[string]string{"tsv": "csv", "svmlight": "libsvm"}},
		{"header", &o.Header, []string{"true", "false"}, booleans},
		{"delimiter", &o.Delimiter, []string{"comma", "semicolon", "tab", "pipe", "space"},
			map[string]string{",": "comma", ";": "semicolon", "\t": "tab", `\t`: "tab", "|": "pipe", " ": "space"}},
		{"decimal", &o.Decimal, []string{"point", "comma"}, map[string]string{".": "point", ",": "comma"}},
		{"index_base", &o.IndexBase, []string{"0", "1"}, nil},
		{"duplicates", &o.Duplicates, []string{"sum", "first", "last"}, map[string]string{"error": ""}},
	}
}

func (c choice) set(value string) error {
	word := strings.ToLower(value)
	if alias, ok := c.aliases[word]; ok {
		word = alias
	} else if !slices.Contains(c.words, word) {
		return c.refuse(value)
	}
	*c.field = word
	return nil
}

func (c choice) refuse(value string) error {
	last := len(c.words) - 1
	return usage.Errorf("`%s` must be %s or %s, not %s", c.key, strings.Join(c.words[:last], ", "), c.words[last], quote(value))
}

// Set sets the option that a grid key or a flag names. Only positive, ignore and
// categorical take more than one value. On an error o is as it was.
func (o *Options) Set(key string, values []string) error {
	switch {
	case !slices.Contains(Keys, key):
		return usage.Errorf("unknown key %s; a data file takes %s", quote(key), strings.Join(Keys, ", "))
	case len(values) == 0 || slices.Contains(values, ""):
		return usage.Errorf("`%s` needs a value", key)
	case key == "positive":
		o.Positive = slices.Clone(values)
		return nil
	case key == "ignore":
		o.Ignore = slices.Clone(values)
		return nil
	case key == "categorical":
		o.Categorical = slices.Clone(values)
		return nil
	case len(values) > 1:
		return usage.Errorf("`%s` takes one value, not %d", key, len(values))
	}
	value := values[0]
	switch key {
	case "label":
		o.Label = value
	case "labels":
		o.Labels = value
	case "features":
		n, err := strconv.ParseFloat(value, 64)
		if err != nil || !(n >= 1 && n <= MaxFeatures) || n != float64(int(n)) {
			return badFeatures(value)
		}
		o.Features = int(n)
	case "scale":
		var word string
		if err := (choice{key, &word, []string{"true", "false"}, booleans}).set(value); err != nil {
			return err
		}
		o.Scale = word == "true"
	}
	for _, c := range o.choices() {
		if c.key == key {
			return c.set(value)
		}
	}
	return nil
}

func badFeatures(value string) error {
	return usage.Errorf("`features` must be a whole number from 1 to %d, not %s", MaxFeatures, quote(value))
}

// check validates fields that were filled in without Set.
func (o *Options) check() error {
	for _, c := range o.choices() {
		if *c.field != "" && !slices.Contains(c.words, *c.field) {
			return c.refuse(*c.field)
		}
	}
	if o.Features < 0 || o.Features > MaxFeatures {
		return badFeatures(strconv.Itoa(o.Features))
	}
	return nil
}

// checkFor refuses the keys that would do nothing for a format.
func (o *Options) checkFor(format string) error {
	for _, k := range []struct{ key, value, format string }{
		{"label", o.Label, "csv"}, {"header", o.Header, "csv"}, {"categorical", strings.Join(o.Categorical, ","), "csv"},
		{"delimiter", o.Delimiter, "csv"}, {"decimal", o.Decimal, "csv"},
		{"index_base", o.IndexBase, "libsvm"}, {"duplicates", o.Duplicates, "libsvm"},
		{"labels", o.Labels, "idx"},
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
