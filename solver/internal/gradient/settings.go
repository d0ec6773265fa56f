package gradient

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/solver/internal/core"
)

// settings hold the value of every axis for one run.
type settings struct {
	directions                 *directionKind
	n, memory                  int
	nu, alpha, theta, growth   float64
	step, difference, sampling string
}

// settings reads a configuration in d dimensions. An axis that is absent or zero has its default.
func (m scheme) settings(given core.Params, d int) settings {
	p := core.Params{}
	maps.Copy(p, given)
	maps.Copy(p, m.fixed)
	s := settings{
		directions: cmp.Or(m.directions, estimators[p.Word("estimator")], &allCoordinates),
		memory:     int(core.Number(p, memoryAxis)),
		nu:         core.Number(p, radiusAxis),
		alpha:      p.Number(stepSizeAxis.Name),
		theta:      core.Number(p, thetaAxis),
		growth:     core.Number(p, growthAxis),
		step:       cmp.Or(p.Word("step"), constant),
		difference: cmp.Or(p.Word(differenceAxis.Name), differenceAxis.Default),
		sampling:   cmp.Or(p.Word(samplingAxis.Name), samplingAxis.Default),
	}
	if p.Word("step") == "" && s.alpha == 0 {
		s.step = searched
	}
	if s.n = cmp.Or(p.Count("N"), s.directions.usualCount, d); s.directions == &allCoordinates {
		s.n = d
	}
	return s
}

// check refuses settings that are out of range. It names them as solver.Settings does,
// since those of a grid have been checked before.
func (s *settings) check(driver *core.Driver) error {
	needsVariance := slices.Contains(thetaAxis.Is, s.sampling) && driver.MaxBatch != 1
	return errors.Join(
		require(driver.Batch >= 2 || !needsVariance, "a variance needs a first batch of at least 2"),
		require(s.n >= 1 && (s.n <= len(driver.X) || !s.directions.orthonormal), "N is out of range"),
		require(positive(s.nu), "Nu must be positive"),
		require(positive(s.alpha) || s.step != constant, "a constant step needs a positive Alpha"),
		require(positive(s.theta), "Theta must be positive"),
		require(positive(s.growth) && s.growth >= 1, "Growth must be at least 1"),
		require(s.memory >= 1, "Memory must be positive"),
		oneOf("Step", s.step, constant, searched),
		oneOf("Difference", s.difference, differenceAxis.Choices...),
		oneOf("Sampling", s.sampling, samplingAxis.Choices...),
	)
}

func positive(v float64) bool { return v > 0 && !math.IsInf(v, 1) }

func require(ok bool, message string) error {
	if ok {
		return nil
	}
	return errors.New(message)
}

func oneOf(name, value string, choices ...string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s is %q; it takes %s", name, value, strings.Join(choices, ", "))
}
