package study

import (
	"math"
	"strconv"

	"github.com/sweep/sweep/internal/exact"
)

// A Range holds all the numbers from Low to High.
type Range struct {
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	Log   bool    `json:"log,omitempty"`   // equal ratios are equally likely
	Logit bool    `json:"logit,omitempty"` // equal ratios of the odds, v/(1 − v), are
}

// scaled puts a number on the scale on which the range is even.
func (r *Range) scaled(v float64) float64 {
	switch {
	case r.Log:
		return exact.Log(v)
	case r.Logit:
		return exact.Log(v / (1 - v))
	}
	return v
}

// Share returns how far along the range a number lies, from 0 to 1.
func (r *Range) Share(v float64) float64 {
	return (r.scaled(v) - r.scaled(r.Low)) / (r.scaled(r.High) - r.scaled(r.Low))
}

// unscaled is the inverse of scaled, within the range.
func (r *Range) unscaled(v float64) float64 {
	switch {
	case r.Log:
		v = exact.Exp(v)
	case r.Logit:
		v = 1 / (1 + exact.Exp(-v))
	}
	return min(max(v, r.Low), r.High)
}

// At is the inverse of Share.
func (r *Range) At(share float64) float64 {
	return r.unscaled(float64(r.scaled(r.Low)*(1-share)) + float64(r.scaled(r.High)*share))
}

// readableAt is At with about four digits. Close to an end it keeps two digits of
// the distance from there, which may be all that matters.
func (r *Range) readableAt(share float64) float64 {
	v, width := r.At(share), r.scaled(r.High)-r.scaled(r.Low)
	switch {
	case r.Log:
		width = v * min(width, 1)
	case r.Logit:
		width = min(v, 1-v) * min(width, 1)
	}
	tolerance := min(width/1e4, max(min(v-r.Low, r.High-v)/100, width/1e9))
	return min(max(Rounded(v, tolerance), r.Low), r.High)
}

// Rounded returns v with the fewest digits that keep it within a tolerance, so
// that people can read and type it.
func Rounded(v, tolerance float64) float64 {
	for digits := range 17 {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits, 64), 64)
		if math.Abs(short-v) <= tolerance {
			return short + 0 // -0 becomes 0
		}
	}
	return v
}
