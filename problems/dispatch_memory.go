package problems

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/sweep/sweep/internal/number"
)

// A code counts as free of noise once enough calls have repeated the value that another
// seed gave at the same point. Counts and shares often do that by chance, so a value
// of few digits is weak evidence. A larger budget can pay for more.
const (
	weakEvidence, strongEvidence = 1, 6
	fewDigits                    = 4
	leastEvidence, mostEvidence  = 10, 400
	callsForEvidence             = 50 // of the budget, for each further unit

	// Its noise may lie elsewhere, so one repeat is still made once firstSpotCheck points
	// are known, and whenever they have grown by the factor spotCheckGrowth.
	firstSpotCheck, spotCheckGrowth = 8, 16

	// mostRemembered is how many coordinates and values a memory holds.
	mostRemembered = 1 << 22
)

// A memory finds out whether a user's code has noise, and spares the calls whose values are known.
type memory struct {
	// differs says that two seeds have given different results at one point, and noise by
	// how much. That is 0 if one of them was not finite.
	differs bool
	noise   float64
	// limited says that results hold outputs, of which each must show that it has no noise.
	limited          bool
	evidence, needed int
	nextSpot         int // the points that are known at the next spot check
	repeats          int // how many of the next ones are made in any case

	jumps                      jumps
	jumpChecks, mostJumpChecks int
	lastSeed                   uint64 // that a request for one sample named
	sampledMany                bool   // some request has had manySamples

	first map[string]firstCall // by kind and point, until there is noise
	size  int
	// checked holds the values from the check of the seeds, which scoring asks for again.
	checked map[checkedCall]float64
}

type firstCall struct {
	seed   uint64
	values []float64
}

type checkedCall struct {
	point string
	seed  uint64
}

func newMemory(budget int64, limited bool) *memory {
	return &memory{limited: limited, needed: int(min(leastEvidence+budget/callsForEvidence, mostEvidence)), nextSpot: firstSpotCheck,
		mostJumpChecks: int(min(budget/callsForCheck, mostJumpChecks)), first: map[string]firstCall{}, checked: map[checkedCall]float64{}}
}

func (m *memory) noisy() bool { return m == nil || m.differs }

func (m *memory) noiseFree() bool { return !m.noisy() && m.evidence >= m.needed }

// seemsNoiseFree is enough to vary the seeds, which costs nothing if it is right.
func (m *memory) seemsNoiseFree() bool { return !m.noisy() && m.evidence >= leastEvidence }

// recall fills out with the result of a call, if that is known.
func (m *memory) recall(kind, point string, seed uint64, out []float64) bool {
	if v, ok := m.checked[checkedCall{point, seed}]; ok && kind == wantValues {
		out[0] = v
		return true
	}
	if !m.noiseFree() {
		return false
	}
	first, known := m.first[kind+point]
	if known && seed != first.seed && m.repeats > 0 {
		m.repeats--
		return false
	}
	if known && seed != first.seed && len(m.first) >= m.nextSpot {
		m.nextSpot = len(m.first) * spotCheckGrowth
		return false
	}
	copy(out, first.values)
	return known
}

// learn takes the result of a call, and reports whether it is the first at its point and noise has yet to show.
func (m *memory) learn(kind, point string, seed uint64, values []float64) (isNew bool) {
	if m.noisy() {
		return false
	}
	first, known := m.first[kind+point]
	switch {
	case !known && m.size < mostRemembered:
		m.first[kind+point], m.size = firstCall{seed, slices.Clone(values)}, m.size+len(point)/8+len(values)
	case !known || first.seed == seed:
	case slices.EqualFunc(first.values, values, func(a, b float64) bool { return !differ(a, b, 0) }):
		m.evidence += m.evidenceOf(values)
	default:
		if m.limited { // an output's noise is not the value's
			first.values = first.values[:1]
		}
		m.differs, m.noise, m.first = true, largestGap(first.values, values), nil
	}
	return !known
}

func (m *memory) evidenceOf(values []float64) int {
	switch {
	case m.limited && slices.ContainsFunc(values, isRound): // a chance is 0 on most seeds
		return 0
	case slices.ContainsFunc(values, func(v float64) bool { return !isRound(v) }):
		return strongEvidence
	}
	return weakEvidence
}

func isRound(v float64) bool {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', fewDigits, 64), 64)
	return !number.Finite(v) || short == v || v == math.Trunc(v)
}

// bitsOf returns a point as the key of a map.
func bitsOf(x []float64) string {
	bits := make([]byte, 0, 8*len(x))
	for _, v := range x {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(v))
	}
	return string(bits)
}

// NoiseFree reports whether the values of a user's code have so far shown that it has no noise.
func (d *Dispatcher) NoiseFree() bool { return d.memory.noiseFree() }

// MakeRepeats makes so many of the next calls that would be spared on a code without noise.
func (d *Dispatcher) MakeRepeats(calls int) {
	if d.memory != nil {
		d.memory.repeats = calls
	}
}

// Noise returns a difference that was seen between two seeds at one point of a user's code, or 0.
func (d *Dispatcher) Noise() float64 {
	if d.memory == nil {
		return 0
	}
	return d.memory.noise
}
