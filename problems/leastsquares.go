package problems

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems/internal/morewild"
)

// leastSquaresVersion goes up with any change to the bits of these problems.
const leastSquaresVersion = "1"

// leastSquares is Σ φⱼ². Noise ζⱼ of mean 0 and variance σ² turns each residual into
//
//	rel: rⱼ = φⱼ(1 + ζⱼ)/√(1 + σ²), and a sample is Σ rⱼ²
//	abs: rⱼ = φⱼ + ζⱼ, and a sample is Σ (rⱼ² − σ²)
//
// Under l1 it is Σ |φⱼ|, and a sample is Σ |rⱼ|.
type leastSquares struct {
	function morewild.Instance
	relative bool
	sigma    float64
	tails    float64 // as in Options
	l1       bool
}

// Functions lists the 53 least-squares functions of Moré and Wild's benchmark.
func Functions() []string {
	var names []string
	for _, f := range morewild.All() {
		names = append(names, f.Name)
	}
	return names
}

var paddedExponent = regexp.MustCompile(`e\+?(-?)0*(\d)`)

// SpellSigma writes σ as it stands in the name of a least-squares problem.
func SpellSigma(sigma float64) string {
	return strings.TrimSuffix(paddedExponent.ReplaceAllString(strconv.FormatFloat(sigma, 'e', -1, 64), "e$1$2"), "e0")
}

func leastSquaresProblem(name string, o Options) (*Problem, error) {
	parts := strings.SplitN(name, "-", 3)
	function, ok := morewild.Lookup(parts[0])
	if first, sized := morewild.FirstOf(parts[0]); !ok && sized {
		if o.D == 0 {
			return nil, usage.Errorf("%s comes in several sizes; give it a `d`, or name one such as %s", parts[0], first.Name)
		}
		function, ok = first, true
	}
	if _, isSet := sets[name]; isSet {
		return nil, usage.Errorf("%s is a set of problems; in a grid, write {set: %[1]s}", name)
	} else if !ok {
		known := slices.Sorted(maps.Keys(registry))
		for _, f := range append(morewild.Paper(), morewild.All()...) {
			known = append(known, f.Name)
		}
		return nil, usage.Errorf("unknown problem %q%s; `sweep problems` lists the built-in ones", name, usage.Near(parts[0], known))
	}
	if len(parts) < 3 || parts[1] != "rel" && parts[1] != "abs" {
		return nil, usage.Errorf("problem %q needs its noise, rel or abs, and σ, as in %s-abs-1e-3", name, parts[0])
	}
	sigma, err := strconv.ParseFloat(parts[2], 64)
	if err != nil || !(sigma >= 0 && sigma <= 1e100) {
		return nil, usage.Errorf("problem %q: σ must be a number from 0 up, not %q", name, parts[2])
	}
	sigma = math.Abs(sigma) // -0
	l := &leastSquares{function: function, relative: parts[1] == "rel", sigma: sigma}
	if err := l.adapt(&o); err != nil {
		return nil, err
	}
	p := &Problem{Name: parts[0] + "-" + parts[1] + "-" + SpellSigma(sigma), Kind: "least-squares",
		Inputs:      map[string]string{"the numerics of the least-squares problems": leastSquaresVersion},
		Description: l.describe(parts[1]), D: l.function.D, Terms: l.function.P, Batch0: 2, Budget: 1e6}
	return p.finish(o, l, l.identity(p.Kind, parts[1])...)
}

// adapt applies the options that only this family takes, and clears them.
func (l *leastSquares) adapt(o *Options) (err error) {
	switch {
	case o.Loss != "" && o.Loss != "l1" && o.Loss != "l2":
		return usage.Errorf("loss is %q; it takes l2 or l1", o.Loss)
	case o.Tails != 0 && !(o.Tails > 2 && o.Tails <= 1e6):
		return usage.Errorf("tails is %v, but must be above 2, or the squares of the noise have no mean, and at most 1e6", o.Tails)
	}
	l.l1, l.tails = o.Loss == "l1", o.Tails
	l.function, err = l.function.Resized(cmp.Or(o.D, l.function.D))
	o.Loss, o.Tails, o.D = "", 0, 0
	return usage.Wrap(err)
}

// identity tells the problem from all others. The paper's choices add nothing to it.
func (l *leastSquares) identity(kind, noise string) []any {
	f := l.function
	identity := []any{kind, leastSquaresVersion, f.Function, f.P, f.X0, noise, l.sigma}
	if f.X0 == nil {
		identity = append(identity, "d", f.D, f.Scale)
	}
	if l.l1 {
		identity = append(identity, "l1")
	}
	if l.tails != 0 {
		identity = append(identity, "tails", l.tails)
	}
	return identity
}

func (l *leastSquares) describe(noise string) string {
	text := fmt.Sprintf("%d residuals, %s noise, σ = %v", l.function.P, noise, l.sigma)
	if l.tails != 0 {
		text += fmt.Sprintf(", Student's t with %v degrees of freedom", l.tails)
	}
	if l.l1 {
		text += "; F sums the residuals' sizes, without their noise"
	}
	return text
}

func (l *leastSquares) traits() Traits {
	if l.l1 {
		return Traits{}
	}
	return Traits{Residuals: l.function.P}
}

// cost allows for the half of a grid's runs that diverge at once.
func (*leastSquares) cost(p *Problem, points int64, _ bool) int64 {
	return 100_000 + int64(p.Terms)*(1000+points*500) + points*int64(p.D)*200
}

func (*leastSquares) check(*Problem) error { return nil }

func (l *leastSquares) ownStart() []float64 { return l.function.Start() }

func (l *leastSquares) load(_ context.Context, p *Problem, _ *Minimum) error {
	p.X0 = l.ownStart()
	// The sizes of the residuals share their minimum with the squares only where that is 0.
	if fStar := l.function.FStar; fStar == 0 || fStar > 0 && !l.l1 {
		p.Minimum = &Minimum{F: fStar}
	}
	return nil
}
