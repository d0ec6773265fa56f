package reports_test

import (
	"testing"

	"github.com/sweep/sweep/reports"
)

// The seeds differ far more than the methods. b is lower on all but the middle one,
// which gives both medians.
func TestAMethodThatIsBeatenIsNotCalledTheBest(t *testing.T) {
	st := newStudy(problem("p", method("a"), method("b")))
	db := fill(t, st, func(s setup) outcome {
		gap := float64(int64(1) << (2 * s.seed))
		if s.method == "b" && s.seed == 12 {
			gap *= 1.5
		} else if s.method == "b" {
			gap /= 2
		}
		return outcome{final: gap / (1 << 40)}
	})
	parsed(t, db, st).at("problems.0").expect(map[string]any{"best": []string{"a"}, "best_beaten_by": []string{"b"}, "comparisons.0.wins": 16})
	says(t, written(t, db, st, ""), "seed by seed, b is clearly better", "NOT The best method")
}

// Seven straight wins have p = 2/2⁷, which passes as one of three tests but not of six.
func TestTheOpeningAgreesWithTheBaselinesComparisons(t *testing.T) {
	st := newStudy(problem("p", method("a"), method("b"), method("c"), method("d")))
	st.Seeds.Confirm = 7
	db := fill(t, st, func(s setup) outcome {
		return outcome{final: map[string]float64{"a": 1, "b": 2, "c": 4, "d": 8}[s.method]}
	})
	says(t, written(t, db, st, ""), "that takes at least 8")
	text, _ := with(t, db, st, reports.Options{Baseline: "a"})
	says(t, text, "a beats b", "The lead over every other method is clear", "NOT So few seeds")
}

func TestANarrowedReportSaysSo(t *testing.T) {
	st := newStudy(problem("p", method("a"), method("b"), method("c")), problem("q", method("a"), method("b"), method("c")))
	db := fill(t, st, func(setup) outcome { return outcome{final: 1} })
	says(t, written(t, db, st, ""), "NOT covers only")
	part, err := st.Narrow([]string{"q"}, []string{"a", "c"})
	must(t, err)
	says(t, written(t, db, part, ""), "This report covers only 2 of the grid's 3 methods and 1 of the grid's 2 problems.")
}

func TestTheOpeningOnOneMethodNamesItAndTheProblem(t *testing.T) {
	st := newStudy(problem("p", method("a", axis("lr", 1, 2))))
	db := fill(t, st, func(setup) outcome { return outcome{final: 1} })
	says(t, written(t, db, st, ""), "The winner of a on p is")
}
