package reports_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// searchedProgram has made 60 of its 80 runs. Only lr matters, and is best at 10⁻³.
// Every tenth run was stopped.
func searchedProgram(t *testing.T) (db *store.DB, st *study.Study, best float64) {
	series := method("program", study.Axis{Name: "idle", Range: &study.Range{High: 1}},
		study.Axis{Name: "lr", Range: &study.Range{Low: 1e-5, High: 0.1, Log: true}}, textAxis("opt", "adam", "sgd"))
	series.Search = &study.Search{Key: "s", Method: "random", Runs: 80, StopEarly: true}
	st = newStudy(problem("train", series))
	st.Seeds, st.Problems[0].Kind = study.Seeds{Tune: 1}, study.ProgramKind
	db, best = newDB(t), inf
	random := rand.New(rand.NewPCG(1, 2))
	var proposals []study.Proposal
	var runs []study.Run
	for i := range 60 {
		power := 4*random.Float64() - 2
		params := study.Params{{Name: "idle", Value: study.Value{Num: random.Float64()}},
			{Name: "lr", Value: study.Value{Num: math.Pow(10, power-3)}}, {Name: "opt", Value: series.Axes[2].Values[random.IntN(2)]}}
		r := study.Run{Series: "train/program", Params: series.IdentityOf(params), Seed: 1, Status: study.Stopped}
		if i%10 > 0 {
			r.Status, r.Value = study.OK, 1+power*power
			r.Trace = []study.Point{{Evals: 1, Value: r.Value}}
			best = min(best, r.Value)
		}
		proposals, runs = append(proposals, study.Proposal{Search: "s", Number: i + 1, Params: params, Seed: 1}), append(runs, r)
	}
	must(t, db.PutProposals(proposals, runs))
	return db, st, best
}

func TestSamplingSearch(t *testing.T) {
	db, study, best := searchedProgram(t)
	says(t, written(t, db, study, ""), "the rest of its search (up to 20 tuning runs)", "The leader so far is")
	must(t, db.SetFinished(study.Problems[0].Series[0].Search, true))
	parsed(t, db, study).at("problems.0.methods.0").expect(map[string]any{
		"score": best, "tuning.stopped": 6, "tuning.failed": 0, "search.best.0": nil, "search.best.59": best, "search.scores.10": nil,
		"search.importance.0.axis": "lr", "search.importance.0.matters": true, "search.importance.1.matters": false,
	})
	dir, _ := writeDir(t, db, study, "")
	says(t, contents(t, dir)["report.md"], "tried 60 configurations in 60 runs, and stopped 6", "one seed cannot show",
		"(train-program-search.svg)", "(train-program-importance.svg)", "(train-program-lr-scatter.svg)", "(train-program-opt-scatter.svg)",
		"NOT -map.svg", "NOT train-objective.svg", "NOT racing", "NOT unfinished")
}

func TestASearchOpensWithItsCommandAndWhatMatters(t *testing.T) {
	db, st, _ := searchedProgram(t)
	st.Program = &study.Program{Args: []string{"train", "--lr", "{lr}"}}
	opening, _, _ := strings.Cut(written(t, db, st, ""), "##")
	says(t, opening, parsed(t, db, st).at("command").value.(string), "matters is lr (", "NOT idle (")
}

func TestLocalSearch(t *testing.T) {
	ss := smallMethod("ss")
	ss.Search = &study.Search{Key: "s", Method: "local"}
	study := newStudy(problem("p", ss))
	db := fill(t, study, func(s setup) outcome {
		o := bowl(s)
		o.skip = s.alpha == 0.0625
		return o
	})
	must(t, db.SetFinished(ss.Search, true))
	dir, _ := writeDir(t, db, study, "")
	files := contents(t, dir)
	says(t, files["report.md"], "the local search is not exact", "NOT racing", "NOT This study is unfinished")
	says(t, files["p-ss-map.svg"], "not visited")
}

func TestBatchCurveStartsAtTheFirstReport(t *testing.T) {
	mine := method("mine")
	mine.UsersMethod = true
	study := newStudy(problem("p", mine))
	db := fill(t, study, func(setup) outcome { return outcome{final: 1} })
	parsed(t, db, study).at("problems.0.methods.0").expect(map[string]any{"band.evals.0": 0, "batch_band.evals.0": 10, "batch_band.median.0": 3})
}
