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

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

var (
	paperAxes     = []string{study.Group.PaperName(), study.Radius.PaperName(), study.Step.PaperName()}
	headColumns   = slices.Concat([]string{"problem", "method"}, paperAxes, []string{"seed"})
	runColumns    = slices.Concat(headColumns, strings.Fields("status gap value evals iterations batch seconds"))
	traceColumns  = slices.Concat(headColumns, strings.Fields("evals iteration batch gap value"))
	winnerColumns = strings.Fields("stage d f0 fstar")
)

// Options choose the rows and their format.
type Options struct {
	Format  string // csv or json
	Traces  bool   // one row per checkpoint, in place of one per run
	Winners bool   // only the runs of the winners, with what is known of their problems
}

// Write writes one row per run or checkpoint.
func Write(ctx context.Context, w io.Writer, db *store.DB, st *study.Study, o Options) error {
	e := &exporter{db: db, study: st, traces: o.Traces, further: furtherAxes(st),
		rows: rows{out: bufio.NewWriterSize(w, 1<<16), json: o.Format == "json", columns: runColumns}}
	if o.Traces {
		e.columns = traceColumns
	}
	for _, name := range e.further {
		e.columns = append(slices.Clip(e.columns), "param."+name)
	}
	if o.Winners {
		e.columns = slices.Concat(e.columns, winnerColumns)
		if err := e.findWinners(); err != nil {
			return err
		}
	}
	if err := e.addMetricColumns(); err != nil {
		return err
	}
	if !o.Traces {
		e.columns = slices.Concat(e.columns, orderColumns)
	}
	e.begin()
	problems := slices.SortedFunc(slices.Values(st.Problems), func(a, b study.Problem) int { return cmp.Compare(a.Name, b.Name) })
	for _, p := range problems {
		facts, err := results.FactsOf(db, &p)
		if err != nil {
			return err
		}
		e.problem, e.facts = &p, facts
		for _, s := range slices.SortedFunc(slices.Values(p.Series), func(a, b study.Series) int { return cmp.Compare(a.Name, b.Name) }) {
			if err := e.series(ctx, &s); err != nil {
				return err
			}
		}
	}
	return e.end()
}

func furtherAxes(study *study.Study) []string {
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
	study   *study.Study
	traces  bool
	further []string
	metrics []string
	problem *study.Problem
	facts   study.Facts
	winners map[seriesName]int // nil if all configurations are wanted
}

func (e *exporter) series(ctx context.Context, s *study.Series) error {
	proposals, err := e.db.Proposals(s)
	if err != nil {
		return err
	}
	s = s.Listing(proposals)
	numbers := newNumbering(s, e.study.Seeds, proposals)
	configs, seeds := e.wanted(s)
	for _, config := range configs {
		runs, err := e.db.Runs(s, config, seeds, true)
		if err = cmp.Or(err, ctx.Err(), e.err); err != nil {
			return err
		}
		params := s.Params(config)
		for i := range runs {
			r := &runs[i]
			if !e.traces {
				e.run(s, params, numbers.of(config, r), r)
			}
			for j := 0; e.traces && j < len(r.Trace); j++ {
				e.point(s, params, r, r.Trace[j])
			}
		}
	}
	return nil
}

func (e *exporter) run(s *study.Series, params study.Params, number int, r *study.Run) {
	e.head(s, params, r.Seed)
	e.text(string(r.Status))
	e.values(r.Value, r.Status != study.Failed && r.Status != study.Idle && r.Status != study.Infeasible)
	e.whole(r.Evals)
	e.whole(r.Iterations)
	e.batch(r.Batch)
	e.number(r.Seconds)
	e.params(s, params, e.further)
	e.winnerCells(s, r)
	e.metricCells(r)
	e.orderCells(number, r)
	if e.json && r.Stop != "" {
		e.extra("stop", r.Stop)
	}
	if e.json && r.StandardError != nil {
		e.extra("standard_error", *r.StandardError)
	}
	if e.json && r.X != nil {
		e.extra("x", r.X)
	}
	if e.json && r.Error != "" {
		e.extra("error", r.Error)
	}
	e.endRow()
}

func (e *exporter) point(s *study.Series, params study.Params, r *study.Run, p study.Point) {
	e.head(s, params, r.Seed)
	e.whole(p.Evals)
	e.whole(p.Iteration)
	e.batch(p.Batch)
	e.values(p.Value, true)
	e.params(s, params, e.further)
	e.winnerCells(s, r)
	e.endRow()
}

func (e *exporter) head(s *study.Series, params study.Params, seed int64) {
	e.text(e.problem.Name)
	e.text(s.Name)
	e.params(s, params, paperAxes)
	e.whole(seed)
}

func (e *exporter) params(s *study.Series, params study.Params, names []string) {
	for _, name := range names {
		v, ok := params.Get(name)
		if !ok {
			v, ok = s.Defaults[name]
		}
		switch {
		case !ok:
			e.absent()
		case v.Form == study.Decimal && v.Num == math.Trunc(v.Num), v.IsText && v.Form != 0 && e.json: // 1.0, null, true or a list
			text, _ := v.MarshalJSON() // no value can fail
			e.cell()
			e.line = append(e.line, text...)
		case v.IsText:
			e.text(v.Text)
		default:
			e.number(v.Num)
		}
	}
}

// values writes the gap and the value.
func (e *exporter) values(value float64, known bool) {
	if known && e.facts.FStar != nil {
		e.number(e.study.Goal(e.problem).Gap(value, *e.facts.FStar))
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
