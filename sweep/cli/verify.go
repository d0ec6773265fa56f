package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/status"
	"github.com/sweep/sweep/sweep/internal/verify"
)

func verifyCommand() *command {
	return &command{name: "verify", arguments: "[GRID]", most: 1, summary: "run stored runs again and compare the bits",
		help: "It checks the file for damage, and then takes a sample from every problem and method for about a minute.\n" +
			"It writes nothing, and exits 1 on any difference. Runs of users' programs and of older numerics are listed apart.",
		example: "sweep verify --db theirs.db",
		flags: gridFlags(formatFlag(textOrJSON), switchFlag("all", "check every run, however long that takes"),
			valueFlag("seconds", "", "`SECONDS` to spend on the sample (default: 60)"),
			valueFlag("seed", "", "`SEED` that picks the sample (default: 1)"),
			switchFlag("programs", "also run the users' programs that the database names")),
		run: runVerify}
}

func runVerify(c *call) error {
	format, err1 := c.format(textOrJSON)
	seconds, err2 := c.count("seconds", 60, 1, 1e7)
	seed, err3 := c.count("seed", 1, 0, math.MaxInt32)
	options, err4 := c.options()
	if err := errors.Join(err1, err2, err3, err4); err != nil {
		return err
	}
	o := verify.Options{Env: c.env(), Seed: int64(seed), Programs: c.Bool("programs"), Workers: options.Workers, Log: options.Log}
	if !c.Bool("all") {
		o.Time = time.Duration(seconds) * time.Second
	} else if c.IsSet("seconds") {
		return usage.Errorf("--all takes as long as it takes; leave out --seconds")
	}
	return c.reading(func(db *store.DB, st *study.Study) error {
		if err := db.Check(c.ctx); err != nil {
			return err
		}
		display := c.newDisplay("verify")
		o.Progress = display.update
		v, err := verify.Verify(c.ctx, db, st, o)
		if display.close(); v == nil {
			return err
		}
		if format == "json" {
			err = errors.Join(err, c.printJSON(v))
		} else {
			err = errors.Join(err, c.printf("%s", verdictText(st, v)))
		}
		if err = errors.Join(err, c.noteOtherGrids(db, st)); err != nil {
			return err
		}
		return verdictError(st, v, c.Bool("all"))
	})
}

func (c *call) noteOtherGrids(db *store.DB, study *study.Study) error {
	studies, err := db.Studies()
	var others []string
	for _, s := range studies {
		if s.Source != study.Source && !slices.Contains(others, s.Source) {
			others = append(others, s.Source)
		}
	}
	if len(others) > 0 {
		c.logf("the database also holds %s; name a grid to verify it", strings.Join(others, ", "))
	}
	return err
}

func verdictError(study *study.Study, v *verify.Verdict, all bool) error {
	checked := slices.ContainsFunc(v.Series, func(s verify.SeriesVerdict) bool { return s.Checked > 0 })
	missing := slices.IndexFunc(v.Series, func(s verify.SeriesVerdict) bool { return s.Apart == verify.Unavailable })
	switch {
	case len(v.Differences) > 0:
		return fmt.Errorf("%s; the first is %s", number.Count(len(v.Differences), "difference"), v.Differences[0])
	case len(v.Series) == 0:
		return usage.Errorf("the database holds no finished run of %s", study.Name)
	case missing >= 0 && (all || !checked):
		return usage.Errorf("cannot verify %s: %s", v.Series[missing].Problem, v.Series[missing].Why)
	}
	return nil
}

func verdictText(study *study.Study, v *verify.Verdict) string {
	var text strings.Builder
	rows := [][]string{{"problem", "method", "stored", "checked", "different"}}
	stored, checked, unmet := 0, 0, 0
	for _, s := range v.Series {
		if stored, checked = stored+s.Stored, checked+s.Checked; s.Apart != "" {
			continue
		} else if s.Checked == 0 {
			unmet++
		}
		rows = append(rows, []string{s.Problem, s.Method, fmt.Sprint(s.Stored), fmt.Sprint(s.Checked), fmt.Sprint(s.Different)})
	}
	if shown, rest := status.Shorten(rows, "row"); len(rows) > 1 {
		text.WriteString(table(shown) + rest + "\n")
	}
	for _, kind := range []struct {
		verify.Reason
		title string
	}{{verify.UsersCode, "Runs of users' programs, not checked (--programs runs them)"},
		{verify.Outdated, "Runs of older numerics, data or code, not checked"},
		{verify.Unavailable, "Runs that cannot be done here, not checked"}} {
		var lines strings.Builder
		why := ""
		apart, rest := status.Shorten(slices.DeleteFunc(slices.Clone(v.Series), func(s verify.SeriesVerdict) bool { return s.Apart != kind.Reason }), "row")
		for _, s := range apart {
			if s.Why != why && s.Apart != verify.UsersCode {
				fmt.Fprintf(&lines, "  %s\n", strings.ReplaceAll(s.Why, "\n", "\n  "))
			}
			why = s.Why
			fmt.Fprintf(&lines, "    %s on %s: %s\n", s.Method, s.Problem, number.Count(s.Stored, "run"))
		}
		if lines.Len() > 0 {
			fmt.Fprintf(&text, "%s:\n%s%s\n", kind.title, &lines, rest)
		}
	}
	if unmet > 0 {
		fmt.Fprintf(&text, "The time ran out before a run of %s above; --seconds gives more.\n", number.Count(unmet, "row"))
	}
	outcome := "all have the same bits"
	if len(v.Differences) > 0 {
		fmt.Fprintf(&text, "Differences:\n%s\n", listed(v.Differences))
		outcome = number.Count(len(v.Differences), "difference")
	} else if checked == 0 {
		outcome = "nothing is verified"
	}
	fmt.Fprintf(&text, "%s: %s of %s done again; %s\n", study.Name, number.Whole(int64(checked)), number.Count(stored, "stored run"), outcome)
	return status.Plain(text.String())
}
