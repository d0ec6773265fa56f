package problems

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/solver"
)

// Traits say what a problem offers and needs. Callers go by these, never by Kind.
type Traits struct {
	// Residuals is the length of the residual vector that it can give, or 0.
	Residuals int
	// UsersCode says that a user's code gives the values. Its errors fail one
	// run, not the study.
	UsersCode bool
	// Child says that the user's code is a process of its own.
	Child bool
	// Suite says that it is one of a Suite, whose functions have no noise, and so keep no state.
	Suite bool
	// Data says that it rests on a data set. Its minimum then takes a search, and
	// is worth storing; and points that differ in one coordinate need no copies.
	Data bool
}

// A family is the part of a problem that differs from kind to kind.
type family interface {
	traits() Traits
	// cost is Problem.Cost.
	cost(p *Problem, points int64, coordinates bool) int64
	// check fails quickly if load is bound to.
	check(p *Problem) error
	// load sets X0 and Minimum, which may come from known.
	load(ctx context.Context, p *Problem, known *Minimum) error
	open(ctx context.Context, p *Problem) evaluator
}

// A confined family has bounds of its own.
type confined interface {
	// confine adds them to those of o, which are nil or have a value for each coordinate.
	confine(o *Options) error
}

// A started family knows its start before load, as all do but data sets.
type started interface {
	// ownStart returns a new copy of it.
	ownStart() []float64
}

// An evaluator serves one goroutine.
type evaluator interface {
	solver.Objective
	close() error
}

// A scorer is the evaluator of a problem that is not Estimated.
type scorer interface {
	// score sets out[j] to the noise-free F at the j-th of the points. It may undo SetPoints.
	score(points, out []float64) error
}

// Traits returns what the problem offers and needs.
func (p *Problem) Traits() Traits { return p.family.traits() }

// Cost guesses the picoseconds that one sample takes at some points, which may
// each differ from a base in one coordinate. It is a whole number, and so the
// same on every machine. Only its ratios matter.
func (p *Problem) Cost(points int, coordinates bool) int64 {
	return p.family.cost(p, int64(points), coordinates)
}

// Memory guesses the bytes that an Instance holds for some points, which may each
// differ from a base in one coordinate.
func (p *Problem) Memory(points int, coordinates bool) float64 {
	copies := float64(points) * float64(p.D)
	numbers := float64(points) * float64(p.Terms)
	if !coordinates || !p.Traits().Data {
		numbers += copies
	}
	if _, blocks := p.family.(*leastSquares); blocks {
		numbers = min(numbers, wholeNumbers)
	}
	if p.options.Integer != nil {
		numbers += copies
	}
	return 8 * (numbers + 8*float64(points))
}

var registry = map[string]func(Options) (*Problem, error){}

// Register makes a problem known by a name, to Builtin and so to every grid and
// command. Call it from an init function.
func Register(name string, build func(Options) (*Problem, error)) {
	if name == "" || registry[name] != nil {
		panic(fmt.Sprintf("problems: a problem cannot be registered as %q", name))
	}
	registry[name] = build
}

// Registered lists the names that were given to Register, in alphabetical order.
func Registered() []string { return slices.Sorted(maps.Keys(registry)) }

// Builtin returns a registered problem, such as mushroom, or a least-squares
// problem named FUNCTION-NOISE-SIGMA, such as cube-abs-1e-5.
func Builtin(name string, o Options) (*Problem, error) {
	if build := registry[name]; build != nil {
		return build(o)
	}
	return leastSquaresProblem(name, o)
}

// Names lists the paper's 18 problems.
func Names() []string {
	var names []string
	for _, function := range sets["paper-nlls"]().Members {
		for _, noise := range strings.Fields("rel-1e-3 abs-1e-3 rel-1e-5 abs-1e-5") {
			names = append(names, function+"-"+noise)
		}
	}
	return append(names, "mushroom", "mnist")
}
