package cli

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/sys/unix"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/internal/watch"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

var reportFormats = []string{"markdown", "html", "latex", "json"}

func reportFlags() []cli.Flag {
	return []cli.Flag{formatFlag(reportFormats),
		valueFlag("out", "", "write the report into `DIR`, beside its figures as SVG, PDF and CSV"),
		valueFlag("width", "", "`WIDTH` of the figures, such as 3.3in, 8.4cm or 240pt (default: 5in; in LaTeX 3.5in)"),
		switchFlag("brief", "the overview alone, and only its figures"),
		valueFlag("baseline", "", "compare this `METHOD` with each other one, and not all pairs"),
		switchFlag("tables", "with --format latex and --out: also write each table as a file to \\input"),
		listFlag("tau", "the tolerances of the profiles (`TAU`,TAU…; default: 1e-1,1e-3,1e-5)"),
		listFlag("split", "also draw the profiles for each value of each `LABEL`: d, a key of a set such as noise, or a label of a suite"),
		valueFlag("solved", "final", "`RULE` of the profiles: a run counts by its final iterate, or by the first that is good enough (final, first)"),
		valueFlag("target", "optimum", "`GOAL` of the profiles: the optimum where it is known, or always the best run (optimum, best)")}
}

func reportCommand() *command {
	return &command{name: "report", arguments: "[GRID]", most: 1, summary: "make tables, figures and verdicts from the stored runs",
		help:    "It needs only the database. If the study is unfinished, the report says so first.",
		example: "sweep report --format latex --out paper --width 3.3in --method ss,rc",
		flags: gridFlags(append(reportFlags(),
			switchFlag("watch", "with --out: keep the report current until the study is complete (default format: html)"))...),
		run: func(c *call) error {
			o, err := c.reportOptions()
			if err != nil {
				return err
			}
			if c.Bool("watch") {
				return c.watchReport(o)
			}
			return c.reading(func(db *store.DB, st *study.Study) error {
				if _, o.Warning = c.codeChanges(db, st); o.Warning != "" {
					c.warnf("warning: %s", o.Warning)
				}
				return c.report(db, st, o)
			})
		}}
}

func (c *call) reportOptions() (o reports.Options, err error) {
	if c.IsSet("width") {
		if o.Width, err = parseWidth(c.String("width")); err != nil {
			return o, err
		}
	}
	o.Flags, o.Brief, o.Baseline, o.Tables = c.sameStudy(), c.Bool("brief"), c.String("baseline"), c.Bool("tables")
	if o.Profiles, err = c.profileOptions(); err != nil {
		return o, err
	}
	o.Format, err = c.format(reportFormats)
	return o, err
}

func (c *call) profileOptions() (*reports.ProfileOptions, error) {
	items := func(flag string) []string {
		return strings.FieldsFunc(strings.Join(c.StringSlice(flag), ","), func(r rune) bool { return r == ',' })
	}
	rule, err := c.node("solved").Choice("final", "first")
	if err != nil {
		return nil, err
	}
	target, err := c.node("target").Choice("optimum", "best")
	if err != nil {
		return nil, err
	}
	o := &reports.ProfileOptions{Split: items("split"), FirstIterate: rule == "first", TargetBest: target == "best"}
	for _, text := range items("tau") {
		tolerance, err := gridfile.Flag("--tau", text).Number()
		if err != nil {
			return nil, err
		}
		o.Tolerances = append(o.Tolerances, tolerance)
	}
	return o, nil
}

// checkOut refuses an --out that cannot be written, which a study would otherwise
// learn only after its last run. It makes nothing.
func (c *call) checkOut() error {
	out := c.String("out")
	if out == "" {
		return nil
	}
	dir := out
	info, err := os.Stat(dir)
	for errors.Is(err, fs.ErrNotExist) && dir != filepath.Dir(dir) {
		dir = filepath.Dir(dir)
		info, err = os.Stat(dir)
	}
	switch {
	case err != nil:
		err = errors.Unwrap(err)
	case !info.IsDir():
		err = unix.ENOTDIR
	default:
		err = unix.Access(dir, unix.W_OK|unix.X_OK)
	}
	if err != nil {
		return usage.Errorf("--out is %q, where no report can be written: %w", out, err)
	}
	return nil
}

func (c *call) report(db *store.DB, study *study.Study, o reports.Options) error {
	if c.String("out") == "" {
		return reports.Write(c.stdout, db, study, o)
	}
	path, err := c.writeReport(db, study, o)
	if err != nil {
		return err
	}
	return c.printf("%s\n", path)
}

// writeReport writes it into --out, and returns its path.
func (c *call) writeReport(db *store.DB, study *study.Study, o reports.Options) (string, error) {
	defer watch.MarkWritten(c.String("out"), time.Now())
	return reports.WriteDir(c.String("out"), db, study, o)
}

// parseWidth returns points. A small number with no unit is in inches.
func parseWidth(text string) (float64, error) {
	number := strings.TrimRight(text, "incmpt")
	width, err := gridfile.ParseNumber(number)
	points := map[string]float64{"in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pt": 1, "": 1}[text[len(number):]]
	if number == text && width < reports.MinWidth {
		points = 72
	}
	if width *= points; err != nil || width < reports.MinWidth || width > reports.MaxWidth {
		return 0, usage.Errorf("--width is %q; it takes from 2in to 50in, such as 3.3in, 8.4cm or 240pt", text)
	}
	return width, nil
}
