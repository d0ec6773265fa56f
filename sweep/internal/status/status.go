// Package status tells how far a study is, and who leads.
package status

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// Status is the output of `sweep status`.
type Status struct {
	Name     string `json:"name"`
	Tuned    bool   `json:"tuned"`    // every winner is final
	Complete bool   `json:"complete"` // and confirmed
	Running  bool   `json:"running"`  // another process is writing the database
	Counts
	Problems []Problem `json:"problems"`
	Failures []Failure `json:"failures,omitempty"` // the first of each method on each problem
	Warnings []string  `json:"warnings,omitempty"`

	rule     string
	searched bool // a search picks the runs of some method
	warnings []warning
}

// Counts are numbers of runs.
type Counts struct {
	Runs        int `json:"runs"` // of tuning, without racing
	Done        int `json:"done"`
	Open        int `json:"open"` // missing, and able to change a winner
	Diverged    int `json:"diverged"`
	Failed      int `json:"failed"`  // tuning and confirming
	Stopped     int `json:"stopped"` // early, by a search
	ConfirmRuns int `json:"confirm_runs"`
	ConfirmDone int `json:"confirm_done"`
}

func (c *Counts) add(o Counts) {
	*c = Counts{c.Runs + o.Runs, c.Done + o.Done, c.Open + o.Open, c.Diverged + o.Diverged,
		c.Failed + o.Failed, c.Stopped + o.Stopped, c.ConfirmRuns + o.ConfirmRuns, c.ConfirmDone + o.ConfirmDone}
}

// A Problem lists its methods.
type Problem struct {
	Name    string   `json:"name"`
	Measure string   `json:"measure"` // gap or objective
	Methods []Method `json:"methods"`
}

// A Method has a leader unless Params is nil.
type Method struct {
	Method string `json:"method"`
	Counts
	Final  bool         `json:"final"`
	Params study.Params `json:"params"`
	Worst  *float64     `json:"worst"`
	Score  *float64     `json:"score"` // by the study's rule
	// BestSoFar is set for a search that samples, until it has a final winner.
	BestSoFar *BestSoFar `json:"best_so_far,omitempty"`
}

// BestSoFar is the configuration with the best mean over the tuning seeds that it has.
type BestSoFar struct {
	Params study.Params `json:"params"`
	Seeds  int          `json:"seeds"`
	Mean   float64      `json:"mean"`
}

// A Failure is a run of a user's code that failed.
type Failure struct {
	Problem string       `json:"problem"`
	Method  string       `json:"method"`
	Params  study.Params `json:"params"`
	Seed    int64        `json:"seed"`
	Error   string       `json:"error"`
}

// Of reads the status of a study.
func Of(db *store.DB, st *study.Study) (*Status, error) {
	s := &Status{Name: st.Name, Tuned: true, Running: db != nil && db.HasWriter(), rule: st.Select}
	err := results.Walk(db, st, func(t *results.Table) error {
		if n := len(s.Problems); n == 0 || s.Problems[n-1].Name != t.Problem.Name {
			s.Problems = append(s.Problems, Problem{Name: t.Problem.Name, Measure: "gap"})
			if t.Facts.FStar == nil && (t.Facts.F0 != nil || t.Series.External) {
				s.Problems[n].Measure = "objective"
			}
		}
		return s.addMethod(t)
	})
	s.Complete = s.Tuned && s.ConfirmDone == s.ConfirmRuns
	return s, err
}

func (s *Status) addMethod(t *results.Table) error {
	n, winner := t.Counts(), t.Winner()
	m := Method{Method: t.Series.Name, Final: t.Finished(),
		Counts: Counts{Runs: n.Runs, Done: n.Stored, Open: t.Open(), Diverged: n.Diverged, Failed: n.Failed, Stopped: n.Stopped}}
	if winner != results.None || !m.Final {
		m.ConfirmRuns = t.Study.Seeds.Confirm
	}
	if t.Series.Sampled() && (winner == results.None || !m.Final) {
		if best := t.BestSoFar(); best != results.None {
			m.BestSoFar = &BestSoFar{t.Series.Params(best), len(t.Losses(best)), *measured(t, t.MeanLoss(best))}
		}
	}
	failing := t.FirstFailed()
	if winner != results.None {
		m.Params, m.Worst, m.Score = t.Series.Params(winner), measured(t, t.Worst(winner)), measured(t, t.Score(winner))
	}
	runs, err := t.Runs(winner, t.Study.Seeds, true)
	if err != nil {
		return err
	}
	for _, r := range t.Fresh(runs) {
		if m.ConfirmDone++; r.Status == study.Failed {
			m.Failed, failing = m.Failed+1, winner
		}
	}
	if runs, err = t.Runs(failing, t.Study.Seeds, true); err != nil {
		return err
	}
	if i := slices.IndexFunc(runs, func(r study.Run) bool { return r.Status == study.Failed }); i >= 0 {
		s.Failures = append(s.Failures, Failure{t.Problem.Name, m.Method, t.Series.Params(failing), runs[i].Seed, runs[i].Error})
	}
	for _, text := range t.Warnings() {
		s.warn(t.Problem.Name, m.Method, text)
	}
	s.searched = s.searched || t.Series.Search != nil
	p := &s.Problems[len(s.Problems)-1]
	p.Methods, s.Tuned = append(p.Methods, m), s.Tuned && m.Final
	s.add(m.Counts)
	return nil
}

// measured returns a loss as it is shown, or nil if it is not finite.
func measured(t *results.Table, loss float64) *float64 {
	if math.IsInf(loss, 0) {
		return nil
	}
	return new(t.Shown(loss))
}
