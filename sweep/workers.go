package sweep

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// workersFor returns how many workers some parts get, and the GPUs that they share.
//
// Copies of a program or a simulator may all use one scratch file, port or device.
// So they run side by side only if the user asks for that: with Options.Workers,
// with shards, or with a placeholder that tells the copies apart.
func workersFor(parts []*part, o *Options) (workers int, gpus []string, err error) {
	i := slices.IndexFunc(parts, func(p *part) bool { return p.series.problem == nil || p.series.problem.Traits().Child })
	if i < 0 {
		return o.workers(), nil, nil
	}
	s := parts[i].series
	program := cmp.Or(s.study.Program, &study.Program{})
	switch {
	case program.Uses("gpu"):
		gpus, err = machine.GPUs()
		workers = cmp.Or(o.Workers, len(gpus))
	case program.Uses("worker") || o.Workers > 0 || o.Shard.Count > 0:
		workers = o.workers()
	default:
		workers = 1
		if cpus := o.workers(); cpus > 1 {
			o.logf("one copy of %s runs at a time; if copies can run side by side, add --workers %d", s.info.Name, cpus)
		}
	}
	return workers, gpus, cmp.Or(err, checkDevices(program, workers, gpus))
}

// checkDevices refuses a program whose variables would take a GPU that was not
// given to this process, as Slurm gives them.
func checkDevices(program *study.Program, workers int, gpus []string) error {
	for _, name := range machine.GPUVariables {
		given, restricted := os.LookupEnv(name)
		for index := 0; restricted && index < workers; index++ {
			value := program.Variable(name, nil, placeOf(index, gpus))
			for device := range strings.SplitSeq(value, ",") {
				if device != "" && device != "-1" && !slices.Contains(strings.Split(given, ","), device) {
					return usage.Errorf("the grid would set %s to %s, but sweep was given only %q; write %[1]s: \"{gpu}\"", name, value, given)
				}
			}
		}
	}
	return nil
}

// placeOf deals the GPUs out to the workers.
func placeOf(worker int, gpus []string) study.Place {
	place := study.Place{Worker: worker}
	if len(gpus) > 0 {
		place.GPU = gpus[worker%len(gpus)]
	}
	return place
}
