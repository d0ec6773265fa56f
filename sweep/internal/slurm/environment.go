package slurm

import (
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/usage"
)

// hiddenVariables are the beginnings of the environment's entries that Slurm's
// commands do not get from us.
var hiddenVariables = []string{
	// These would filter or reshape what we read.
	"SQUEUE_", "SINFO_", "SCONTROL_", "SLURM_TIME_FORMAT=",
	// These would make scancel ask a question, or pass over our jobs.
	"SCANCEL_",
	// These describe the allocation that this process runs in, and a new job would inherit them.
	"SLURM_CPUS_", "SLURM_MEM_PER_",
	// CheckEnvironment lets these pass when they are empty, which sbatch does not take for unset.
	"SBATCH_ARRAY_INX=", "SBATCH_WAIT=", "SBATCH_CLUSTERS=",
}

func commandEnvironment() []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc(hiddenVariables, func(prefix string) bool { return strings.HasPrefix(entry, prefix) })
	})
}

// CheckEnvironment refuses the variables that stand for refused options of sbatch.
// SBATCH_CLUSTERS may name the site's own cluster, which changes nothing.
func CheckEnvironment(site Site) error {
	for _, variable := range []struct {
		name, option string
		harmless     []string
	}{
		{"SBATCH_ARRAY_INX", "array", nil},
		{"SBATCH_WAIT", "wait", []string{"0", "no"}},
		{"SBATCH_CLUSTERS", "clusters", []string{site.Cluster}},
	} {
		if value := os.Getenv(variable.name); value != "" && !slices.Contains(variable.harmless, value) {
			return usage.Errorf("unset %s, which acts as sbatch's --%s: %s", variable.name, variable.option, refusal(variable.option))
		}
	}
	return nil
}
