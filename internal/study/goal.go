package study

import "math"

// A Goal says which values are better. Its methods are the one place where the
// sign of a result is turned.
type Goal bool

// The goals.
const (
	Minimize Goal = false
	Maximize Goal = true
)

// Turn makes a value one that is better when lower, and turns such a one back.
func (g Goal) Turn(value float64) float64 {
	if g == Maximize {
		return -value
	}
	return value
}

// Loss is Turn for the value of a run. +Inf stands for a run without a result under
// either goal, and so stays as it is.
func (g Goal) Loss(value float64) float64 {
	if math.IsInf(value, 1) {
		return value
	}
	return g.Turn(value)
}

// Gap returns how far the value of a run falls short of the optimum.
func (g Goal) Gap(value, optimum float64) float64 { return g.Loss(value) - g.Turn(optimum) }
