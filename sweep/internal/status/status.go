// Package status tells how far a study is, and who leads.
package status

import (
	"math"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/store"
)

// Status is the output of `sweep status`.
type Status struct {
	Name     string `json:"name"`
	Tuned    bool   `json:"tuned"`    // every winner is final
	Complete bool   `json:"complete"` // and confirmed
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
	Params store.Params `json:"params"`
	Worst  *float64     `json:"worst"`
	Score  *float64     `json:"score"` // by the study's rule
	// BestSoFar is set for a search that samples, until it has a final winner.
	BestSoFar *BestSoFar `json:"best_so_far,omitempty"`
}

// BestSoFar is the configuration with the best mean over the tuning seeds that it has.
type BestSoFar struct {
	Params store.Params `json:"params"`
	Seeds  int          `json:"seeds"`
	Mean   float64      `json:"mean"`
}

// A Failure is a run of a user's code that failed.
type Failure struct {
	Problem string       `json:"problem"`
	Method  string       `json:"method"`
	Params  store.Params `json:"params"`
	Seed    int64        `json:"seed"`
	Error   string       `json:"error"`
}

// Of reads the status of a study.
func Of(db *store.DB, study *store.Study) (*Status, error) {
	s := &Status{Name: study.Name, Tuned: true, rule: study.Select}
	var facts store.Facts
	err := rank.Walk(db, study, func(t *rank.Table) (err error) {
		if n := len(s.Problems); n == 0 || s.Problems[n-1].Name != t.Problem.Name {
			if facts, err = db.Facts(t.Problem); err != nil {
				return err
			}
			s.Problems = append(s.Problems, Problem{Name: t.Problem.Name, Measure: "gap"})
			if facts.FStar == nil && (facts.F0 != nil || t.Series.External) {
				s.Problems[n].Measure = "objective"
			}
		}
		return s.addMethod(db, t, facts)
	})
	s.Complete = s.Tuned && s.ConfirmDone == s.ConfirmRuns
	return s, err
}

func (s *Status) addMethod(db *store.DB, t *rank.Table, facts store.Facts) error {
	n, winner := t.Counts(), t.Winner()
	m := Method{Method: t.Series.Name, Final: t.Finished(),
		Counts: Counts{Runs: n.Runs, Done: n.Stored, Open: t.Open(), Diverged: n.Diverged, Failed: n.Failed, Stopped: n.Stopped}}
	if winner != rank.None || !m.Final {
		m.ConfirmRuns = t.Study.Seeds.Confirm
	}
	if t.Series.Sampled() && (winner == rank.None || !m.Final) {
		if best := t.BestSoFar(); best != rank.None {
			m.BestSoFar = &BestSoFar{t.Series.Params(best), len(t.Losses(best)), *measured(t, t.MeanLoss(best), facts)}
		}
	}
	var runs, suspects []store.Run
	failing := t.FirstFailed()
	if winner != rank.None {
		m.Params, m.Worst, m.Score = t.Series.Params(winner), measured(t, t.Worst(winner), facts), measured(t, t.Score(winner), facts)
		var err error
		if runs, err = db.Runs(t.Series, winner, t.Study.Seeds, true); err != nil {
			return err
		}
		for _, r := range runs {
			if !t.Study.Seeds.Fresh(r.Seed) {
				continue
			}
			if m.ConfirmDone++; r.Status == store.Failed {
				m.Failed, failing = m.Failed+1, winner
			}
		}
	}
	if failing != rank.None {
		var err error
		if suspects, err = db.Runs(t.Series, failing, t.Study.Seeds, true); err != nil {
			return err
		}
	}
	for _, r := range suspects {
		if r.Status == store.Failed {
			s.Failures = append(s.Failures, Failure{t.Problem.Name, m.Method, t.Series.Params(failing), r.Seed, r.Error})
			break
		}
	}
	for _, text := range rank.Warnings(t, facts) {
		s.warn(t.Problem.Name, m.Method, text)
	}
	s.searched = s.searched || t.Series.Search != nil
	p := &s.Problems[len(s.Problems)-1]
	p.Methods, s.Tuned = append(p.Methods, m), s.Tuned && m.Final
	s.add(m.Counts)
	return nil
}

// measured turns a loss into a gap or a value, or nil if it is not finite.
func measured(t *rank.Table, loss float64, facts store.Facts) *float64 {
	if math.IsInf(loss, 0) {
		return nil
	}
	v := t.Value(loss)
	if facts.FStar != nil {
		v = rank.Gap(v, *facts.FStar, t.Study.Maximizes(t.Problem))
	}
	return &v
}
