// Simulators runs a method, untuned, on a suite of simulators as people write
// them, and prints the share of the gap from the start to the minimum that it
// closes. With -models it runs the seven simulation models instead.
//
//	go run ./scripts/simulators [-suite awkward] [-method auto] [-seeds 10] [-only TEXT] [-models]
//
// On the suites costly and held-out, the method may also be COBYQA, pycma or GPSampler.
// Those need SciPy, pycma, or Optuna with PyTorch, and the repository as the working folder.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

// runs says what to run on each problem.
type runs struct {
	method solver.Method
	first  int64
	seeds  int
}

var suites = map[string]func() []simulator{"awkward": awkward, "costly": costly, "held-out": heldOut}

func main() {
	suite := flag.String("suite", "awkward", "awkward, costly or held-out")
	name := flag.String("method", "auto", "the method")
	seeds := flag.Int("seeds", 10, "the number of runs on each problem")
	first := flag.Int64("first-seed", 1, "the seed of the first run")
	only := flag.String("only", "", "a part of the names of the simulators to run")
	models := flag.Bool("models", false, "run the seven simulation models")
	flag.Parse()
	r := runs{solver.Lookup(*name), *first, *seeds}
	if slices.Contains([]string{"COBYQA", "pycma", "GPSampler"}, *name) {
		r.method = peer(*name)
	}
	var err error
	switch {
	case suites[*suite] == nil:
		err = fmt.Errorf("there is no suite %q", *suite)
	case r.method == nil || r.seeds < 1:
		err = fmt.Errorf("give at least one seed, and one of the methods %v", solver.Names())
	case *models:
		err = r.printModels()
	default:
		err = r.printSuite(suites[*suite](), *only)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (r runs) printSuite(suite []simulator, only string) error {
	fmt.Println("| Simulator | d | Budget | Median | Worst run |\n|---|--:|--:|--:|--:|")
	var medians []float64
	mean, poor := 0.0, 0.0
	for _, s := range suite {
		if !strings.Contains(s.name, only) {
			continue
		}
		shares, err := r.shares(s)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		medians = append(medians, stats.Median(shares))
		mean += stats.Median(shares)
		poor += total(shares, func(_ int, v float64) float64 { return indicator(v < 80) })
		fmt.Printf("| %s | %d | %d | %.1f%% | %.1f%% |\n", s.name, len(s.x0), s.budget, stats.Median(shares), slices.Min(shares))
	}
	if len(medians) == 0 {
		return fmt.Errorf("no simulator has %q in its name", only)
	}
	fmt.Printf("\n%s on %d simulators: the medians have a mean of %.1f%% and a least of %.1f%%; %.1f%% of the runs close less than 80%%.\n",
		r.method.Spec().Name, len(medians), mean/float64(len(medians)), slices.Min(medians), 100*poor/float64(len(medians)*r.seeds))
	return nil
}

// shares returns the percentage of the gap that each run closes. A run that ends
// worse than its start closes none.
func (r runs) shares(s simulator) ([]float64, error) {
	source := rand.NewPCG(0, 0) // the runs follow one another, so one generator serves them all
	rng := rand.New(source)
	p, err := problems.FromFunc(problems.Func{Name: "simulator", X0: s.x0, Exact: s.mean, ScoreSamples: 5000,
		Sample: func(x []float64, seed uint64) float64 {
			source.Seed(seed, 1)
			return s.sample(x, rng)
		}}, s.options)
	if err != nil {
		return nil, err
	}
	known, ends, err := r.values(p, s)
	shares := make([]float64, len(ends))
	for k, value := range ends {
		if share := 100 * (known[0] - value) / (known[0] - known[1]); share > 0 && !math.IsInf(share, 1) {
			shares[k] = share
		}
	}
	return shares, err
}

// values returns F at the start and at the simulator's best point, if it has one, and at the end of each run.
func (r runs) values(p *problems.Problem, s simulator) (known, ends []float64, err error) {
	ctx := context.Background()
	if err := p.Load(ctx, nil); err != nil {
		return nil, nil, err
	}
	in := p.Open(ctx)
	defer func() { _ = in.Close() }() // nothing here has a process to end
	in.Choices = s.choices
	points := slices.Concat(p.X0, s.best)
	for seed := r.first; seed < r.first+int64(r.seeds); seed++ {
		in.Reset()
		result, err := solver.Run(ctx, r.method, in.Problem, nil, solver.RunOptions{Budget: s.budget, Seed: seed})
		if err != nil {
			return nil, nil, err
		}
		points = append(points, result.X...)
	}
	in.Project(points)
	values := make([]float64, len(points)/p.D)
	err = in.Score(points, true, values)
	return values[:len(values)-r.seeds], values[len(values)-r.seeds:], err
}
