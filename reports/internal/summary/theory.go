package summary

import (
	"slices"

	"github.com/sweep/sweep/internal/study"
)

// safeStep returns the largest step size for which the paper proves linear
// convergence, or 0 where its analysis does not cover the problem or the method.
// The proof needs common random numbers, and allows no bounds.
func (r reader) safeStep(winner int) float64 {
	t, facts := r.table, r.table.Facts
	params := t.Series.Params(winner)
	uncovered := slices.Contains(t.Problem.Changes, "common_random_numbers=false") || slices.Contains(t.Problem.Changes, "bounded")
	if facts.L <= 0 || facts.Mu <= 0 || uncovered || t.Series.UsersMethod {
		return 0
	}
	for name, analysed := range map[string]string{"difference": "forward", "sampling": "norm", "step": "constant"} {
		if v, ok := params.Get(name); ok && v.Text != analysed {
			return 0
		}
	}
	theta := 0.9
	if v, ok := params.Get("theta"); ok {
		theta = v.Num
	}
	directions, _ := params.Get(t.Series.NameOf(study.Group))
	n, d := directions.Num, float64(t.Problem.D)
	omega := 1 / (4 * (1 + float64(theta*theta)) * facts.L)
	switch t.Series.Method {
	case "fd":
		return omega
	case "gs", "ss":
		return omega * n / (n + float64(4.5*d))
	case "rc", "rs":
		return omega * n / d
	}
	return 0
}
