package solver

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sweep/sweep/solver/internal/auto"
	"github.com/sweep/sweep/solver/internal/bayes"
	"github.com/sweep/sweep/solver/internal/cma"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/direct"
	"github.com/sweep/sweep/solver/internal/gradient"
	"github.com/sweep/sweep/solver/internal/limits"
	"github.com/sweep/sweep/solver/internal/model"
)

var registry = map[string]Method{}

func init() {
	for _, m := range slices.Concat(gradient.Methods, cma.Methods, model.Methods, direct.Methods, bayes.Methods, auto.Methods) {
		switch name := m.Spec().Name; {
		case slices.Contains([]string{"auto", "bayes", "quadratic"}, name):
			m = limits.ByModels(m.(core.Builtin))
		case slices.Contains([]string{"fd", "gs", "ss", "rc", "rs", "cma-es"}, name):
			m = limits.ByLagrangian(m.(core.Builtin))
		}
		Register(m)
	}
}

// Register makes a method known by its name. Call it from an init function.
func Register(m Method) {
	name := m.Spec().Name
	if name == "" || registry[name] != nil {
		panic(fmt.Sprintf("solver: a method cannot be registered as %q", name))
	}
	for _, a := range m.Spec().Axes {
		if a.Default == "" && len(a.Grid) == 0 {
			panic(fmt.Sprintf("solver: the axis %s of %s needs a Default or a Grid", a.Name, name))
		}
	}
	registry[name] = m
}

// Lookup returns the registered method of a name, or nil.
func Lookup(name string) Method { return registry[name] }

// Names lists the registered methods in alphabetical order.
func Names() []string { return slices.Sorted(maps.Keys(registry)) }
