package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Targets are the 51 gaps of COCO: five a decade, from 100 down to 1e-8.
var Targets = func() (targets []float64) {
	for exponent := 2; exponent >= -8; exponent-- {
		for _, digits := range []string{"1", "0.6309573444801932", "0.3981071705534972", "0.251188643150958", "0.15848931924611134"} {
			target, _ := strconv.ParseFloat(fmt.Sprint(digits, "e", exponent), 64)
			targets = append(targets, target)
		}
	}
	return targets[:51]
}()

// A Best is an evaluation whose gap, without noise, was lower than all before it.
type Best struct {
	Evals int64   `json:"evals"` // its number, from 1
	Gap   float64 `json:"gap"`
}

// Bests holds the first Best of a run, each that reached a further target, and the last.
type Bests []Best

// Add takes the gap of an evaluation.
func (b *Bests) Add(evals int64, gap float64) {
	n := len(*b)
	if !(math.Abs(gap) <= math.MaxFloat64) || n > 0 && gap >= (*b)[n-1].Gap {
		return
	}
	if n > 1 && targetsReached((*b)[n-1].Gap) == targetsReached((*b)[n-2].Gap) {
		*b = (*b)[:n-1]
	}
	*b = append(*b, Best{evals, gap})
}

func targetsReached(gap float64) int {
	if i := slices.IndexFunc(Targets, func(target float64) bool { return gap > target }); i >= 0 {
		return i
	}
	return len(Targets)
}

// Hits returns the evaluation that first reached each target, as far as they were reached.
func (b Bests) Hits() (evals []int64) {
	for _, best := range b {
		for reached := targetsReached(best.Gap); len(evals) < reached; {
			evals = append(evals, best.Evals)
		}
	}
	return evals
}
