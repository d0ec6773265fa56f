package sweep

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/problems"
)

const goldenMethods = `
budget: 3e4
nu: 1e-8
methods:
  fd: {alpha: 2^-14}
  gs: {N: [1, 1.2d], alpha: 2^-16}
  ss: {N: 5, alpha: 2^-15}
  rc: {N: [3, 0.7d], alpha: 2^-16}
  rs: {N: 0.5d, alpha: 2^-15}
  fd-lbfgs: {difference: [forward, central]}
  spsa: {alpha: 2^-16, nu: 1e-4}
  averaged: {method: ss, N: 2, sampling: averaged, step: line-search}
  geometric: {method: rc, N: d, sampling: geometric, difference: central, alpha: 2^-14}
`

// The stored lines guard the keys and the bits of every method and every family
// of problems, on any processor and kernel. A line may change only together with
// its key: raise the version of what changed, then run with -update.
func TestBitsHaveNotDrifted(t *testing.T) {
	path := toyData(t, 300, 40, 64)
	var others []string
	for _, name := range problems.Functions() {
		others = append(others, name+"-rel-1e-3")
	}
	var lines []testenv.GoldenLine
	for _, text := range []string{
		fmt.Sprintf(`problems: [chebyquad-abs-1e-3, osborne-rel-1e-3, bdqrtic-abs-1e-5, cube-rel-1e-5,
  {name: cube-abs-1e-3, lower: 0.4, upper: 0.6, common_random_numbers: false},
  {data: %q}, {data: %[1]q, as: changed, replace: true, scale: true, radius: 1}]`, path) + goldenMethods,
		"problems: [" + strings.Join(others, ", ") + "]\nbudget: 1000\nnu: 1e-8\nmethods: [fd-lbfgs]",
	} {
		lines = append(lines, goldenLines(t, mustParse(t, text+"\nseeds: {tune: 1}", nil))...)
	}
	testenv.Golden(t, "testdata/bits.txt", lines)
}

// goldenLines tunes a grid, and returns a line for the first run of each configuration.
func goldenLines(t *testing.T, g *Grid) (lines []testenv.GoldenLine) {
	t.Helper()
	db := tempDB(t)
	tune(t, db, g, Options{})
	for _, p := range g.Study.Problems {
		for _, s := range p.Series {
			for _, c := range s.Configs() {
				runs, err := db.Runs(&s, c, g.Study.Seeds, true)
				if err != nil {
					t.Fatal(err)
				}
				r := runs[0]
				lines = append(lines, testenv.GoldenLine{
					Key:  fmt.Sprintf("%s %s %s %s", p.Name, s.Method, r.Params, r.Series[:8]),
					Bits: fmt.Sprintf("%v %d %d %d %s", r.Value, r.Evals, r.Iterations, r.Batch, digest.Of(r.Trace)[:8])})
			}
		}
	}
	return lines
}
