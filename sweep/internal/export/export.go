// Package export writes a study's runs as CSV or JSON, one configuration at a time.
package export

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/store"
)

var (
	paperAxes    = []string{store.Group.PaperName(), store.Radius.PaperName(), store.Step.PaperName()}
	runColumns   = strings.Fields("problem method N nu alpha seed status gap value evals iterations batch seconds")
	traceColumns = strings.Fields("problem method N nu alpha seed evals iteration batch gap value")
)

// Write writes one row per run or, with traces, per checkpoint. format is csv or json.
func Write(ctx context.Context, w io.Writer, db *store.DB, study *store.Study, format string, traces bool) error {
	e := &exporter{db: db, seeds: study.Seeds, traces: traces, further: furtherAxes(study),
		rows: rows{out: bufio.NewWriterSize(w, 1<<16), json: format == "json", columns: runColumns}}
	if traces {
		e.columns = traceColumns
	}
	for _, name := range e.further {
		e.columns = append(slices.Clip(e.columns), "param."+name)
	}
	e.begin()
	problems := slices.SortedFunc(slices.Values(study.Problems), func(a, b store.Problem) int { return cmp.Compare(a.Name, b.Name) })
	for _, p := range problems {
		facts, err := db.Facts(&p)
		if err != nil {
			return err
		}
		e.problem, e.fstar = &p, facts.FStar
		for _, s := range slices.SortedFunc(slices.Values(p.Series), func(a, b store.Series) int { return cmp.Compare(a.Name, b.Name) }) {
			if err := e.series(ctx, &s); err != nil {
				return err
			}
		}
	}
	return e.end()
}

func furtherAxes(study *store.Study) []string {
	var names []string
	for _, p := range study.Problems {
		for _, s := range p.Series {
			for _, a := range s.Axes {
				if !slices.Contains(paperAxes, a.Name) && !slices.Contains(names, a.Name) {
					names = append(names, a.Name)
				}
			}
		}
	}
	slices.Sort(names)
	return names
}

type exporter struct {
	rows
	db      *store.DB
	seeds   store.Seeds
	traces  bool
	further []string
	problem *store.Problem
	fstar   *float64
}

func (e *exporter) series(ctx context.Context, s *store.Series) error {
	s, err := e.db.Listed(s)
	if err != nil {
		return err
	}
	for _, config := range s.Configs() {
		runs, err := e.db.Runs(s, config, e.seeds, e.traces || e.json && s.External)
		if err = cmp.Or(err, ctx.Err(), e.err); err != nil {
			return err
		}
		params := s.Params(config)
		for i := range runs {
			r := &runs[i]
			if !e.traces {
				e.run(s, params, r)
			}
			for j := 0; e.traces && j < len(r.Trace); j++ {
				e.point(s, params, r.Seed, r.Trace[j])
			}
		}
	}
	return nil
}

func (e *exporter) run(s *store.Series, params store.Params, r *store.Run) {
	e.head(s, params, r.Seed)
	e.text(string(r.Status))
	e.values(r.Value, r.Status != store.Failed)
	e.whole(r.Evals)
	e.whole(r.Iterations)
	e.batch(r.Batch)
	e.number(r.Seconds)
	e.params(s, params, e.further)
	if e.json && r.X != nil {
		e.extra("x", r.X)
	}
	if e.json && r.Error != "" {
		e.extra("error", r.Error)
	}
	e.endRow()
}

func (e *exporter) point(s *store.Series, params store.Params, seed int64, p store.Point) {
	e.head(s, params, seed)
	e.whole(p.Evals)
	e.whole(p.Iteration)
	e.batch(p.Batch)
	e.values(p.Value, true)
	e.params(s, params, e.further)
	e.endRow()
}

func (e *exporter) head(s *store.Series, params store.Params, seed int64) {
	e.text(e.problem.Name)
	e.text(s.Name)
	e.params(s, params, paperAxes)
	e.whole(seed)
}

func (e *exporter) params(s *store.Series, params store.Params, names []string) {
	for _, name := range names {
		v, ok := params.Get(name)
		if !ok {
			v, ok = s.Defaults[name]
		}
		switch {
		case !ok:
			e.absent()
		case v.IsText:
			e.text(v.Text)
		default:
			e.number(v.Num)
		}
	}
}

// values writes the gap and the value.
func (e *exporter) values(value float64, known bool) {
	if known && e.fstar != nil {
		e.number(value - *e.fstar)
	} else {
		e.absent()
	}
	if known && !math.IsNaN(value) {
		e.number(value)
	} else {
		e.absent()
	}
}

func (e *exporter) batch(size int64) {
	if e.problem.IsProgram() {
		e.absent()
	} else {
		e.whole(size)
	}
}
