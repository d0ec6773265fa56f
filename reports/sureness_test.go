package reports_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

func TestTooFewSeedsAreNamed(t *testing.T) {
	study := newStudy(problem("p", smallMethod("fd"), smallMethod("rc"), smallMethod("ss")))
	study.Seeds.Confirm = 5
	db := fill(t, study, func(s setup) outcome {
		o := bowl(s)
		o.final *= map[string]float64{"ss": 1, "rc": 32, "fd": 1024}[s.method]
		return o
	})
	parsed(t, db, study).at("problems.0.comparisons.0").expect(map[string]any{
		"wins": 5, "beats": false, "reason": "too_few_seeds", "seeds_needed": 7, "interval": []any{},
	})
	says(t, written(t, db, study, ""), "`confirm: 7`", "NOT no clear difference")
}

// simulated scores each method as its true gap plus the mean of 20 blocks of noise,
// which all fresh seeds share. Part of that noise is the same for all methods.
func simulated(t *testing.T, random *rand.Rand, own float64, gaps map[string]float64) (*store.DB, *study.Study) {
	const common = 2
	st := newStudy(problem("sim", method("a"), method("b")))
	st.Seeds = study.Seeds{Tune: 1, Confirm: 8, From: 2}
	shared := make([]float64, 20)
	for i := range shared {
		shared[i] = common * random.NormFloat64()
	}
	var runs []study.Run
	for i := range st.Problems[0].Series {
		series := &st.Problems[0].Series[i]
		series.FreshKey += "/fresh"
		r := study.Run{Series: series.FreshKey, Status: study.OK, Iterations: 1}
		for _, noise := range shared {
			block := gaps[series.Name] + noise + own*random.NormFloat64()
			r.Blocks, r.Value = append(r.Blocks, block), r.Value+block/20
		}
		r.StandardError = new(math.Hypot(common, own) / math.Sqrt(20))
		for r.Seed = 2; r.Seed < 10; r.Seed++ {
			runs = append(runs, r)
		}
		r.Series, r.Seed, r.Blocks = series.Key, 1, nil
		runs = append(runs, r)
	}
	db := newDB(t)
	must(t, db.PutFacts(map[string]study.Facts{"sim": {FStar: new(0.0)}}))
	must(t, db.Put(runs))
	return db, st
}

// Without the scoring error, no interval would hold the truth and one method would
// always beat the other.
func TestEqualMethodsUnderScoringError(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const trials = 30
	held, beats := 0, 0
	for range trials {
		db, study := simulated(t, random, 1, nil)
		p := parsed(t, db, study).at("problems.0")
		if p.at("methods.0.fresh.interval.0").value.(float64) < 0 && p.at("methods.0.fresh.interval.1").value.(float64) > 0 {
			held++
		}
		if p.at("comparisons.0.beats").value == true {
			beats++
		}
		p.expect(map[string]any{"comparisons.0.ratio": absent, "methods.0.fresh.standard_error": 0.5})
	}
	if held < trials-4 || beats > 4 { // each happens by chance less than once in 50 times
		t.Errorf("of %d trials, %d intervals held the truth and %d showed a difference", trials, held, beats)
	}
}

func TestScoringErrorInComparisons(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	db, study := simulated(t, random, 1, map[string]float64{"b": 0.01})
	parsed(t, db, study).at("problems.0.comparisons.0").expect(map[string]any{"beats": false, "reason": "scoring_error", "too_few_samples": true})
	says(t, written(t, db, study, ""), "within the scoring error of zero", "NOT lucky")

	// The noise that both share drops out of their difference, but not of their ratio.
	db, study = simulated(t, random, 0.01, map[string]float64{"b": 0.25})
	parsed(t, db, study).at("problems.0.comparisons.0").expect(map[string]any{"a": "a", "beats": true, "ratio": absent})
	db, study = simulated(t, random, 0.01, map[string]float64{"a": 10, "b": 30})
	c := parsed(t, db, study).at("problems.0.comparisons.0")
	if low, high := c.at("interval.0").value.(float64), c.at("interval.1").value.(float64); low > 3 || high < 3 || high > 1.5*low {
		t.Errorf("the ratio of 3 is put between %v and %v", low, high)
	}
}

func TestScoringErrorOfReleasedRunsIsUnknown(t *testing.T) {
	study := newStudy(problem("sim", smallMethod("ss")))
	db := fill(t, study, bowl)
	const unknown = "problems.0.methods.0.scoring_error_unknown"
	parsed(t, db, study).expect(map[string]any{unknown: absent})
	study.Problems[0].Series[0].FreshKey += "/fresh"
	parsed(t, db, study).expect(map[string]any{unknown: true})
}

func TestRunnersUp(t *testing.T) {
	for name, c := range map[string]struct {
		confirm        int
		tuning, second float64 // what the runner-up adds to the winner's gap; 0 on fresh seeds for no runs
		phrases        []string
	}{
		"close":   {17, 1, 0, []string{"lead over the runner-up is inside the spread", "| m | 2 | lr=2 | 6.00 | inside the spread |", "--top"}},
		"far":     {17, 3, 0, []string{"| m | 2 | lr=2 | 8.00 | beyond the spread |", "NOT --top"}},
		"held":    {17, 1, 3, []string{"winner beats each runner-up", "| 0–17 | 1.5e-5 | loses |"}},
		"beaten":  {17, 1, -3, []string{"The runner-up lr=2 beats the winner, on 17 of 17 fresh seeds", "| 17–0 | 1.5e-5 | beats it by 4.0× |"}},
		"suggest": {5, 1, -3, []string{"lr=2 did better than the winner on all 5 fresh seeds", "needs 6"}},
	} {
		t.Run(name, func(t *testing.T) {
			study := newStudy(problem("p", method("m", axis("lr", 1, 2))))
			study.Seeds.Confirm = c.confirm
			db := fill(t, study, func(s setup) outcome {
				second := s.params[0].Num - 1
				if s.seed <= 3 {
					return outcome{final: 2 + float64(s.seed) + second*c.tuning}
				}
				return outcome{final: 4 + second*c.second, skip: second > 0 && c.second == 0}
			})
			says(t, written(t, db, study, ""), c.phrases...)
			parsed(t, db, study).at("problems.0.methods.0").expect(map[string]any{"params.lr": 1, "runners_up.0.params.lr": 2})
		})
	}
}
