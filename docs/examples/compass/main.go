// Compass tunes a method written in Go beside fd. It stores the study in
// sweep.db, which `sweep report` then reads.
package main

import (
	"context"
	"errors"
	"log"
	"slices"

	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep"
)

const grid = `
problems: [rosenbrock-abs-1e-3]
budget: 1e4
methods:
  fd: {nu: 1e-8, alpha: 2^-12..2^-7}
  compass: {radius: [0.1, 1], samples: [2, 10]}
`

// compass tries a step each way along each coordinate, and takes the best. If
// none is better, it halves the step.
type compass struct{}

func (compass) Version() string { return "1" }

func (compass) Run(_ context.Context, t *sweep.Trial) error {
	radius, _ := t.Params.Get("radius")
	samples, _ := t.Params.Get("samples")
	x, d, step := t.X0, len(t.X0), radius.Num
	for k := int64(0); ; k++ {
		points := slices.Repeat(x, 2*d+1)
		for i := range d {
			points[(2*i+1)*d+i] += step
			points[(2*i+2)*d+i] -= step
		}
		a, err := t.Evaluate(sweep.Request{Points: points, Batch: k, To: int(samples.Num)})
		if err != nil {
			return err // sweep.ErrDone at the budget
		}
		if best := slices.Index(a.Means, slices.Min(a.Means)); best > 0 {
			x = points[best*d:][:d]
		} else {
			step /= 2
		}
		if err := t.Report(x, 0); err != nil {
			return err
		}
	}
}

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	g, err := sweep.Parse("compass.yaml", grid, sweep.Env{Methods: map[string]sweep.Method{"compass": compass{}}})
	if err != nil {
		return err
	}
	db, err := store.Create("sweep.db")
	if err != nil {
		return err
	}
	if _, err = sweep.Tune(ctx, db, g, sweep.Options{}); err == nil {
		_, err = sweep.Confirm(ctx, db, g, sweep.Options{})
	}
	return errors.Join(err, db.Close())
}
