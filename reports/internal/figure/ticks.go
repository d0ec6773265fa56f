package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A tick is a mark at a fraction of an axis. A minor one has no label.
type tick struct {
	at    float64
	label string
}

// ticks returns the scale's ticks, as many as leave their labels apart on an
// axis of the given length. extent measures a label along the axis.
func (s scale) ticks(length float64, extent func(string) float64) []tick {
	var ticks []tick
	for i, word := range s.words {
		ticks = append(ticks, tick{s.fraction(float64(i)), word})
	}
	if len(ticks) > 0 {
		return ticks
	}
	for most := int(clamp(length/17, 3, 9)); most >= 2 && !s.empty; most-- {
		ticks = slices.DeleteFunc(s.candidates(most), func(t tick) bool {
			return t.at < -rounding || t.at > 1+rounding || s.floor && t.at < floorStrip
		})
		if apart(ticks, length, extent) {
			break
		}
	}
	if s.floor {
		label := "−∞"
		if s.log {
			label = "≤ 0"
		}
		ticks = slices.Insert(ticks, 0, tick{floorAt, label})
	}
	return ticks
}

const labelGap = 6 // points

// apart reports whether the labels of ticks fit side by side.
func apart(ticks []tick, length float64, extent func(string) float64) bool {
	end := math.Inf(-1)
	for _, t := range ticks {
		if t.label == "" {
			continue
		}
		half := extent(t.label) / 2
		if t.at*length-half < end {
			return false
		}
		end = t.at*length + half + labelGap
	}
	return true
}

// candidates returns ticks in rising order, about most of them labelled. Some
// may lie off the axis.
func (s scale) candidates(most int) []tick {
	low, high := s.low, s.high
	if s.floor {
		low += floorStrip * (high - low)
	}
	if s.log {
		return s.logTicks(low, high, most)
	}
	return s.evenTicks(low, high, most)
}

// logTicks returns ticks between two coordinates at the powers of the base and,
// where there are few of those, at their multiples.
func (s scale) logTicks(low, high float64, most int) []tick {
	base := 10.0
	if s.base == 2 {
		base = 2
	}
	unit := math.Log10(base)
	first, last := int(math.Ceil(low/unit-rounding)), int(math.Floor(high/unit+rounding))
	powers := last - first + 1
	if powers < 2 && high-low < 0.9 {
		return s.evenTicks(math.Pow(10, max(low, -300)), math.Pow(10, min(high, 300)), min(most, 6))
	}
	stride := max((powers+most-1)/most, 1)
	between := base == 10 && (powers < 2 || high-low < 1.7 && most > 4) // label 2 and 5 too
	// Powers from 0.01 to 4096 may be written out.
	plain := base == 2 && first >= 0 && last <= 12 || base == 10 && between && first >= -2 && last <= 3
	var ticks []tick
	for e := first - 1; e <= last; e++ {
		t := tick{at: s.place(float64(e) * unit)}
		switch {
		case e%stride == 0 && plain:
			t.label = decimal(math.Pow(base, float64(e)))
		case e%stride == 0:
			t.label = decimal(base) + exponent(e)
		case powers > 40: // minor ticks would run together
			continue
		}
		ticks = append(ticks, t)
		for m := 2.0; m < base && stride == 1 && powers <= 7; m++ {
			t := tick{at: s.place(float64(e) + math.Log10(m))}
			if between && (m == 2 || m == 5) {
				t.label = decimal(m) + "×10" + exponent(e)
				if plain {
					t.label = decimal(m * math.Pow10(e))
				}
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// evenTicks returns ticks between two values at multiples of 1, 2 or 5 times a
// power of ten.
func (s scale) evenTicks(low, high float64, most int) []tick {
	rough := (high - low) / float64(min(most, 7))
	if rough <= 0 {
		return nil
	}
	e := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(e)
	for _, m := range []float64{1, 2, 5, 10} {
		if m*step >= rough {
			step *= m
			break
		}
	}
	size := max(math.Abs(low), math.Abs(high))
	decimals := max(0, -int(math.Floor(math.Log10(step)+rounding)))
	var ticks []tick
	for k := math.Ceil(low/step - rounding); k <= high/step+rounding && len(ticks) < 20; k++ {
		v := k * step
		label := strings.Replace(strconv.FormatFloat(v, 'f', decimals, 64), "-", "−", 1)
		if v == 0 {
			label = "0"
		} else if size >= 1e5 || size < 2e-3 {
			label = scientific(v)
		}
		ticks = append(ticks, tick{s.fraction(v), label})
	}
	return ticks
}

func decimal(v float64) string {
	return strings.Replace(strconv.FormatFloat(v, 'g', 9, 64), "-", "−", 1)
}

func exponent(e int) string { return "^{" + decimal(float64(e)) + "}" }

func scientific(v float64) string {
	digits, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', 8, 64), "e")
	e, _ := strconv.Atoi(power) // as FormatFloat wrote it
	digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	return strings.Replace(digits, "-", "−", 1) + "×10" + exponent(e)
}

// slots returns a tick for each label, at the middles of equal slots.
func slots(labels []string) []tick {
	ticks := make([]tick, len(labels))
	for i, label := range labels {
		ticks[i] = tick{(float64(i) + 0.5) / float64(len(labels)), label}
	}
	return ticks
}

// areWords reports whether labels are names, of which none can be guessed from
// its neighbours.
func areWords(labels []string) bool {
	return strings.ContainsFunc(strings.Join(labels, ""), unicode.IsLetter)
}

// spaced returns slots with only every so many labelled, if the labels would
// otherwise collide.
func spaced(labels []string, length float64, extent func(string) float64) []tick {
	var ticks []tick
	for stride := 1; stride <= len(labels); stride++ {
		ticks = slots(labels)
		for i := range ticks {
			if i%stride != (len(labels)-1)%stride/2 {
				ticks[i].label = ""
			}
		}
		if apart(ticks, length, extent) {
			break
		}
	}
	return ticks
}
