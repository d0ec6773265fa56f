package main

import (
	"fmt"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/problems"
)

// peers holds, for each simulation model, the gain over the start of the best of five
// other optimisers: SimOpt's ASTRO-DF, Nelder–Mead and random search, pycma, and
// fd-lbfgs. Each is a median of ten runs, scored on 2000 replications.
var peers = []struct {
	model string
	gain  float64
}{
	{"newsvendor", 0.4413}, {"mm1", -1.2239}, {"gamma-fit", 4.4139}, {"activity-network", -35.554},
	{"inventory", -100.33}, {"ore", 116390}, {"ambulance", -7.6775},
}

// printModels prints a method's median gain on each model, as a share of the best peer's.
func (r runs) printModels() error {
	fmt.Println("| Model | Start | Median | Share of the best peer's gain |\n|---|--:|--:|--:|")
	mean, least := 0.0, 100.0
	for _, peer := range peers {
		p, err := problems.Builtin(peer.model, problems.Options{})
		if err != nil {
			return err
		}
		start, ends, err := r.values(p, simulator{budget: p.Budget})
		if err != nil {
			return err
		}
		share := 100 * (stats.Median(ends) - start[0]) / peer.gain
		fmt.Printf("| %s | %.5g | %.5g | %.1f%% |\n", peer.model, start[0], stats.Median(ends), share)
		// The peers' gains have sampling errors of their own, so no model counts for more than 100%.
		mean, least = mean+min(share, 100)/float64(len(peers)), min(least, share)
	}
	fmt.Printf("\n%s on the models: a mean of %.1f%%, and a least of %.1f%%.\n", r.method.Spec().Name, mean, least)
	return nil
}
