package cli_test

import (
	"os"
	"strings"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep"
	"github.com/sweep/sweep/sweep/cli"
)

// withParabola returns an Env in which grids and commands can name the problem "parabola".
func withParabola() sweep.Env {
	exact := func(x []float64) float64 { return x[0] * x[0] }
	parabola, _ := problems.FromFunc(problems.Func{Name: "parabola", Version: "1", X0: []float64{3}, Exact: exact,
		Sample: func(x []float64, seed uint64) float64 { return exact(x) + float64(seed%3) - 1 }}, problems.Options{})
	return sweep.Env{Problems: map[string]*problems.Problem{"parabola": parabola}}
}

// As the whole of a main function, this is sweep with one more problem.
func ExampleMain() {
	cli.Main(withParabola())
}

func ExampleRun() {
	cli.Run(withParabola(), strings.Fields("problems parabola"), os.Stdout, os.Stderr)
	// Output:
	// name      d  rows  budget  F(x0)  F*  what
	// parabola  1  -     2000    9      -   a Go function
}
