package core

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"github.com/sweep/sweep/solver/internal/vec"
)

// A Builtin is a Method that works on the Driver behind its Oracle.
type Builtin struct {
	Declared Spec
	Minimize func(d *Driver, p Params) error
}

// Spec returns what is Declared.
func (b Builtin) Spec() Spec { return b.Declared }

// Run calls Minimize.
func (b Builtin) Run(_ context.Context, o *Oracle, p Params) error { return b.Minimize(o.driver, p) }

// SpreadAxis is the size of a method's first moves, as a share of each coordinate's
// scale. The default is that of Hansen's tutorial on CMA-ES.
var SpreadAxis = Axis{Name: "spread", Default: "0.3"}

// BatchAxis returns the axis of a method's first batch.
func BatchAxis(byDefault string) Axis { return Axis{Name: "batch0", Default: byDefault, Whole: true} }

// Usual returns the number that an axis has in a single run, or 0 if it is no plain number.
func Usual(a Axis) float64 {
	v, _ := strconv.ParseFloat(cmp.Or(a.Alone, a.Default), 64)
	return v
}

// Number returns the value of an axis, or its usual one where Run was given none.
func Number(p Params, a Axis) float64 { return cmp.Or(p.Number(a.Name), Usual(a)) }

// OrWorst turns a value that is not finite into +Inf, which loses every comparison.
func OrWorst(value float64) float64 {
	if vec.Finite(value) {
		return value
	}
	return math.Inf(1)
}
