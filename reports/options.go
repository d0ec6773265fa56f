package reports

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/reports/internal/figure"
	"github.com/sweep/sweep/reports/internal/summary"
)

// The least and the greatest Options.Width.
const (
	MinWidth = figure.MinWidth
	MaxWidth = figure.MaxWidth
)

// Options choose the form of a report. The zero value gives Markdown.
type Options struct {
	// Format is "markdown" (the default), "html", "latex" or "json".
	Format string
	// Width is that of the figure files in points of 1/72 inch, from 144 to 3600.
	// Zero means 360, or 252 for LaTeX, which sets two side by side. A figure of
	// several panels is twice as wide.
	Width float64
	// Flags is the grid and the flags, quoted for a shell, that follow "sweep
	// tune" and "sweep confirm" in the command that finishes an unfinished study,
	// such as "grid.yaml --db x.db".
	Flags string
	// Warning, if not empty, stands at the top of the report.
	Warning string

	// Brief leaves out the sections on single problems and claims, and their figures.
	Brief bool
	// Baseline names a method to compare with each other one, in place of all pairs.
	Baseline string
	// Tables makes WriteDir also write each table as a LaTeX file. The format
	// must be "latex".
	Tables bool
	// Live makes the HTML page of WriteDir reload itself when WriteDir next writes that folder.
	Live bool
	// Profiles chooses the data and performance profiles. It may be nil.
	Profiles *ProfileOptions
}

// ProfileOptions choose the data and performance profiles.
type ProfileOptions struct {
	// Tolerances are the values of τ, between 0 and 1. The default is 1e-1, 1e-3 and 1e-5.
	Tolerances []float64
	// Split lists "d", keys of a set such as "noise", or labels of a suite. Each of their values
	// gets profiles of its own.
	Split []string
	// FirstIterate counts a run as solved once any iterate is good enough, even if
	// the run diverges later. Otherwise its final iterate must be.
	FirstIterate bool
	// TargetBest takes the target from the best run of any method, as Moré and
	// Wild do, even where the optimum is known.
	TargetBest bool
}

// Check returns the error that Write, or with toDir WriteDir, would give for
// these options. It reads no runs, so a study can call it before its first.
func (o Options) Check(study *study.Study, toDir bool) error {
	if _, ok := formats[o.format()]; !ok {
		return usage.Errorf("unknown report format %q; use markdown, html, latex or json", o.Format)
	}
	if fits := o.Width == 0 || o.Width >= MinWidth && o.Width <= MaxWidth; !fits {
		return usage.Errorf("a figure's width must be from %d to %d points, not %g", MinWidth, MaxWidth, o.Width)
	}
	if o.Tables && (!toDir || o.format() != "latex") {
		return usage.Errorf("--tables writes LaTeX files into a folder, so it needs --format latex and --out DIR")
	}
	if methods := summary.MethodNames(study); o.Baseline != "" && !slices.Contains(methods, o.Baseline) {
		return usage.Errorf("the baseline %q is not among the report's methods, which are %s", o.Baseline, strings.Join(methods, ", "))
	}
	return checkProfiles(o.profiles(), study)
}

func checkProfiles(o summary.ProfileOptions, study *study.Study) error {
	for _, tolerance := range o.Tolerances {
		if !(tolerance > 0 && tolerance < 1) {
			return usage.Errorf("the tolerance τ of a profile must lie between 0 and 1, such as 1e-3, and not be %g", tolerance)
		}
	}
	tags := map[string]string{"d": ""}
	for _, p := range study.Problems {
		maps.Copy(tags, p.Tags)
	}
	for _, key := range o.Split {
		if _, ok := tags[key]; !ok {
			return usage.Errorf("cannot split the profiles by %q; these problems have: %s", key, strings.Join(slices.Sorted(maps.Keys(tags)), ", "))
		}
	}
	return nil
}

func (o Options) format() string { return cmp.Or(o.Format, "markdown") }

// profiles fills in the default, and drops what is given twice.
func (o Options) profiles() summary.ProfileOptions {
	p := *cmp.Or(o.Profiles, &ProfileOptions{})
	p.Split = slices.Compact(slices.Sorted(slices.Values(p.Split)))
	p.Tolerances = slices.Compact(slices.Sorted(slices.Values(p.Tolerances)))
	slices.Reverse(p.Tolerances)
	if len(p.Tolerances) == 0 {
		p.Tolerances = []float64{1e-1, 1e-3, 1e-5}
	}
	return summary.ProfileOptions(p)
}

// shellWord matches one word of a command, with its quotes.
var shellWord = regexp.MustCompile(`(?s)(?:'[^']*'|\\.|\S)+`)

// claimFlags returns the flags of the commands that make the runs which a claim
// lacks. A claim may need methods that the report leaves out.
func (o Options) claimFlags() string {
	words := shellWord.FindAllString(o.Flags, -1)
	for i := slices.Index(words, "--method"); i >= 0; i = slices.Index(words, "--method") {
		words = slices.Delete(words, i, min(i+2, len(words)))
	}
	return strings.Join(words, " ")
}
