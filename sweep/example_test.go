package sweep_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep"
)

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	db, err := store.Create(filepath.Join(dir, "study.db"))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()

	grid, err := sweep.Parse("study.yaml", `
problems: [cube-abs-1e-3]
budget: 100d
nu: 1e-8
alpha: 2^-14..2^-10
methods: {fd: , ss: {N: [5, d]}}`, sweep.Env{})
	if err != nil {
		log.Fatal(err)
	}
	tuned, err := sweep.Tune(context.Background(), db, grid, sweep.Options{})
	fmt.Println(tuned.Done, "tuning runs", err)
	confirmed, err := sweep.Confirm(context.Background(), db, grid, sweep.Options{})
	fmt.Println(confirmed.Done, "confirming runs", err)
	// Output:
	// 45 tuning runs <nil>
	// 34 confirming runs <nil>
}

// A Go function joins a study through Env.Problems, and Results gives the winner.
// A step of 0.5 lands on the minimum of a parabola at once.
func ExampleResults() {
	exact := func(x []float64) float64 { return (x[0] - 3) * (x[0] - 3) }
	parabola, err := problems.FromFunc(problems.Func{Name: "parabola", Version: "1", X0: []float64{0}, Exact: exact,
		Sample: func(x []float64, seed uint64) float64 { return exact(x) + float64(seed%3) - 1 }}, problems.Options{})
	if err != nil {
		log.Fatal(err)
	}
	grid, err := sweep.Parse("study.yaml", "problems: [parabola]\nbudget: 8\nmethods: {fd: {nu: 1e-6, alpha: 2^-3..2^0}}",
		sweep.Env{Problems: map[string]*problems.Problem{"parabola": parabola}})
	if err != nil {
		log.Fatal(err)
	}
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	db, err := store.Create(filepath.Join(dir, "study.db"))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()

	if _, err = sweep.Tune(context.Background(), db, grid, sweep.Options{}); err == nil {
		_, err = sweep.Confirm(context.Background(), db, grid, sweep.Options{})
	}
	results, readErr := sweep.Results(db, grid.Study)
	for _, r := range results {
		fmt.Printf("%s on %s: %v, median %.3f of %d fresh seeds\n", r.Method, r.Problem, r.Params, r.Median, len(r.Fresh))
	}
	fmt.Println(errors.Join(err, readErr))
	// Output:
	// fd on parabola: N=1 nu=1e-06 alpha=0.5, median 0.000 of 17 fresh seeds
	// <nil>
}
