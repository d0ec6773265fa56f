package execute

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// A Capacity is how many runs go on at a time, and the GPUs that they share.
type Capacity struct {
	Workers int
	GPUs    []string
}

// usableMemory is the share of the machine's memory that runs may take.
const usableMemory = 0.8

// CapacityFor finds what is missing or too large before any run starts, and returns
// the capacity for some jobs: the largest of each series. workers is the number that
// the user asked for, or 0. sharded says that other processes work beside this one.
func CapacityFor(jobs []Job, workers int, sharded bool, log Log) (Capacity, error) {
	c, err := wanted(jobs, workers, sharded, log)
	if err != nil {
		return c, err
	}
	asked, room := c.Workers, usableMemory*float64(machine.Memory())
	checked := map[*Target]bool{}
	for _, j := range jobs {
		if !checked[j.Target] {
			if err := j.Target.Executor.Check(); err != nil {
				return c, err
			}
			checked[j.Target] = true
		}
		switch need := j.Demand().Memory; {
		case room == 0: // it is not known
		case need > room:
			return c, usage.Errorf("%s needs about %s of memory, and there is room for %s; use a smaller N, or rc",
				j.Describe(), machine.FormatBytes(need), machine.FormatBytes(room))
		case need*float64(c.Workers) > room:
			c.Workers = int(room / need)
		}
	}
	if c.Workers < asked {
		log.Printf("memory has room for %d of the %d workers", c.Workers, asked)
	}
	return c, nil
}

// wanted returns the capacity before memory is counted. Copies that may clash run side
// by side only if the user asks for that: with a number of workers, with shards, or
// with a placeholder that tells the copies apart.
func wanted(jobs []Job, workers int, sharded bool, log Log) (c Capacity, err error) {
	c.Workers = cmp.Or(workers, machine.CPUs())
	i := slices.IndexFunc(jobs, func(j Job) bool { return j.Target.Executor.Traits().MayClash })
	if i < 0 {
		return c, nil
	}
	t := jobs[i].Target
	program := cmp.Or(t.Study.Program, &study.Program{})
	switch {
	case program.Uses("gpu"):
		c.GPUs, err = machine.GPUs()
		c.Workers = cmp.Or(workers, len(c.GPUs))
	case program.Uses("worker") || workers > 0 || sharded:
	case c.Workers > 1:
		log.Printf("one copy of %s runs at a time; if copies can run side by side, add --workers %d", t.Problem.Name, c.Workers)
		c.Workers = 1
	}
	return c, cmp.Or(err, checkDevices(program, c.Workers, c.GPUs))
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
