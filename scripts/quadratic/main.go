// Quadratic compares a method with SciPy's COBYQA on the 53 problems of Moré and Wild,
// and prints the table in docs/methods.md. It needs python3 with SciPy 1.14 or later,
// unless the cache has COBYQA's results.
//
//	go run ./scripts/quadratic [-method quadratic] [-cache FILE] [-only TEXT] [-each] [-first-seed 1]
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"math"
	"os"
	"strings"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

const (
	tolerance = 1e-5  // τ: without noise, a run counts the evaluations until this share of the gap is left
	leastGap  = 1e-12 // with noise, a smaller share of the first gap counts as this
)

// A setting is a row of the table.
type setting struct {
	name        string
	sigmas      []string // of the absolute noise; the problems take them in turn
	independent bool
	budget      int64 // for each d+1
	batches     []int // COBYQA's
}

var settings = []setting{
	{"No noise", []string{"0"}, false, 200, []int{1}},
	{"Common noise", []string{"1e-1", "1e-3"}, false, 100, []int{1, 5}},
	{"Independent noise", []string{"1e-1", "1e-3"}, true, 100, []int{1, 5}},
}

// A loss is the count of evaluations without noise, which is twice the budget for a run
// that fails. With noise, it is the share of the gap that is left.
func (s setting) loss(method solver.Method, params solver.Params, name string, seed int64) (float64, error) {
	ctx, reached := context.WithCancel(context.Background())
	defer reached()
	p, err := problems.Builtin(name, problems.Options{Independent: s.independent})
	if err != nil {
		return 0, err
	}
	if err := p.Load(ctx, nil); err != nil {
		return 0, err
	}
	in := p.Open(context.Background())
	defer func() { _ = in.Close() }() // nothing here has a process to end
	left := func(x []float64) float64 {
		var value [1]float64
		if err := in.Score(x, true, value[:]); err != nil {
			log.Fatal(err)
		}
		return (value[0] - p.Minimum.F) / (p.F0 - p.Minimum.F)
	}
	options := solver.RunOptions{Budget: s.budget * int64(p.D+1), Seed: seed}
	if s.sigmas[0] != "0" {
		result, err := solver.Run(ctx, method, in.Problem, params, options)
		return max(left(result.X), leastGap), err
	}
	count := 2 * options.Budget
	options.Observe = func(r solver.Result) {
		if left(r.X) <= tolerance {
			count = min(count, r.Evals)
			reached()
		}
	}
	if _, err = solver.Run(ctx, method, in.Problem, params, options); errors.Is(err, context.Canceled) {
		err = nil
	}
	return float64(count), err
}

// A comparison holds what all the rows share.
type comparison struct {
	method solver.Method
	rival  cobyqa
	cache  map[string]float64 // COBYQA's losses
	each   bool

	firstSeed int64 // each problem has the next
}

func (c *comparison) rivalLoss(s setting, name string, batch int, seed int64) (loss float64, err error) {
	key := fmt.Sprintf("%s, %s, batch %d", s.name, name, batch)
	if _, known := c.cache[key]; !known {
		c.cache[key], err = s.loss(&c.rival, solver.Params{"batch0": float64(batch)}, name, seed)
	}
	return c.cache[key], err
}

func (c *comparison) printRows(s setting) error {
	functions := problems.Sets()["more-wild"].Members
	logRatios, lower, higher := make([]float64, len(s.batches)), make([]int, len(s.batches)), make([]int, len(s.batches))
	for k, function := range functions {
		name, seed := function+"-abs-"+s.sigmas[k%len(s.sigmas)], c.firstSeed+int64(k)
		ours, err := s.loss(c.method, nil, name, seed)
		if err != nil {
			return err
		}
		for b, batch := range s.batches {
			theirs, err := c.rivalLoss(s, name, batch, seed)
			if err != nil {
				return err
			}
			logRatios[b] += math.Log(ours/theirs) / float64(len(functions))
			if ours < theirs {
				lower[b]++
			} else if ours > theirs {
				higher[b]++
			}
			if c.each {
				log.Printf("%s, batch %d: %.4g against %.4g", name, batch, ours, theirs)
			}
		}
	}
	for b, batch := range s.batches {
		fmt.Printf("| %s | %d | %.3g | %d | %d |\n", s.name, batch, math.Exp(logRatios[b]), lower[b], higher[b])
	}
	return nil
}

func (c *comparison) run(cacheFile, only string) error {
	if text, err := os.ReadFile(cacheFile); err == nil {
		if err := json.Unmarshal(text, &c.cache); err != nil {
			return fmt.Errorf("%s: %w", cacheFile, err)
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	fmt.Println("| Setting | COBYQA's batch | Ratio | Better | Worse |\n|---|--:|--:|--:|--:|")
	for _, s := range settings {
		if strings.Contains(s.name, only) {
			if err := c.printRows(s); err != nil {
				return err
			}
		}
	}
	text, err := json.Marshal(c.cache)
	if err != nil || cacheFile == "" {
		return err
	}
	return os.WriteFile(cacheFile, text, 0o644)
}

func main() {
	name := flag.String("method", "quadratic", "the method")
	cacheFile := flag.String("cache", "", "a file that keeps COBYQA's results")
	only := flag.String("only", "", "a part of the names of the settings to run")
	each := flag.Bool("each", false, "also print the result on each problem")
	firstSeed := flag.Int64("first-seed", 1, "the seed of the first problem; COBYQA's cached results keep theirs")
	flag.Parse()
	log.SetFlags(0)
	c := comparison{method: solver.Lookup(*name), cache: map[string]float64{}, each: *each, firstSeed: *firstSeed}
	if c.method == nil {
		log.Fatalf("give one of the methods %v", solver.Names())
	}
	if err := c.run(*cacheFile, *only); err != nil {
		log.Fatal(err)
	}
}
