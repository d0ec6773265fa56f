package problems

// A Set is a named list of built-in problems.
type Set struct {
	// Members are whole names or, where the set has Sigmas, least-squares functions
	// that still need their noise and σ.
	Members []string
	// Sigmas are the values of σ that serve unless others are asked for.
	Sigmas []string
}

var sets = map[string]func() Set{
	"more-wild":   func() Set { return Set{Functions(), []string{"1e-3"}} },
	"paper-nlls":  func() Set { return Set{[]string{"chebyquad", "osborne", "bdqrtic", "cube"}, []string{"1e-3", "1e-5"}} },
	"constrained": func() Set { return Set{Members: designNames()} },
	"simulation":  func() Set { return Set{Members: Simulations()} },
}

// Sets returns the sets by their names.
func Sets() map[string]Set {
	all := map[string]Set{}
	for name, set := range sets {
		all[name] = set()
	}
	return all
}
