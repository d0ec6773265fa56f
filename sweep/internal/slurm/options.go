package slurm

import (
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/usage"
)

// Options are options of sbatch, in the order in which they were given.
type Options []option

// An option has either a long name, which may be abbreviated, or a letter.
type option struct{ long, letter, value string }

// is reports whether o is the option of this name or letter. Like every program
// that uses getopt_long, sbatch takes any beginning of a name for the name.
func (o option) is(long, letter string) bool {
	return o.long != "" && strings.HasPrefix(long, o.long) || o.letter != "" && o.letter == letter
}

// value returns the last value of an option, or "" if it is not there.
func (options Options) value(long, letter string) (value string) {
	for _, o := range options {
		if o.is(long, letter) {
			value = o.value
		}
	}
	return value
}

const (
	ownLayout = "submit lays out the arrays and their order itself"
	noJob     = "it queues no job; --dry-run shows what would be submitted"
)

// refusedOptions would break a submission.
var refusedOptions = []struct{ long, letter, why string }{
	{"array", "a", ownLayout},
	{"dependency", "d", ownLayout},
	{"wrap", "", "submit writes the jobs' scripts itself"},
	{"wait", "W", "submit queues all its jobs at once, and `sweep status` follows them"},
	{"clusters", "M", "submit could not follow jobs on another cluster; log in there, or set SLURM_CLUSTERS to its name"},
	{"quiet", "Q", "it hides the ids of the jobs, which submit needs"},
	{"test-only", "", noJob},
	{"help", "h", noJob},
	{"usage", "", noJob},
	{"version", "V", noJob},
}

// refusal returns why an option is refused.
func refusal(long string) string {
	for _, refused := range refusedOptions {
		if refused.long == long {
			return refused.why
		}
	}
	return ""
}

// These options never take the next word as their value. Any other may, since
// plug-ins and later versions of Slurm add options.
var (
	switchLetters = "hHOQsvVW"
	switchNames   = []string{"contiguous", "exclusive", "get-user-env", "hold", "ignore-pbs", "nice", "no-kill", "no-requeue",
		"overcommit", "oversubscribe", "parsable", "propagate", "reboot", "requeue", "spread-job", "use-min-nodes", "verbose"}
)

// ParseOptions reads words as sbatch does. It refuses the options that would break
// a submission, and any word that sbatch would run as a script in place of ours.
func ParseOptions(words []string) (Options, error) {
	var options Options
	wantsValue := false
	for _, word := range words {
		switch {
		case wantsValue && !strings.HasPrefix(word, "-") && word != "":
			options[len(options)-1].value = word
			wantsValue = false
		case !strings.HasPrefix(word, "-") || word == "-" || word == "--":
			return nil, usage.Errorf("%q after -- is no option of sbatch; the grid goes before --", word)
		default:
			var found Options
			found, wantsValue = parseWord(word)
			options = append(options, found...)
		}
	}
	for _, refused := range refusedOptions {
		if slices.ContainsFunc(options, func(o option) bool { return o.is(refused.long, refused.letter) }) {
			return nil, usage.Errorf("sbatch's --%s cannot be passed on: %s", refused.long, refused.why)
		}
	}
	return options, nil
}

// parseWord returns the options in "--name", "--name=value" or a group of letters
// such as "-Ht5", and whether the last of them may take the next word as its value.
func parseWord(word string) (options Options, wantsValue bool) {
	if text, ok := strings.CutPrefix(word, "--"); ok {
		name, value, hasValue := strings.Cut(text, "=")
		o := option{long: name, value: value}
		return Options{o}, !hasValue && !slices.ContainsFunc(switchNames, func(name string) bool { return o.is(name, "") })
	}
	for rest := word[1:]; rest != ""; rest = rest[1:] {
		o := option{letter: rest[:1]}
		if !strings.Contains(switchLetters, o.letter) {
			o.value = rest[1:]
			// -k takes a value only in the same word.
			return append(options, o), o.value == "" && o.letter != "k"
		}
		options = append(options, o)
	}
	return options, false
}
