package cluster

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/slurm"
)

// Frozen is what a job knows of its study, as it was submitted.
type Frozen struct {
	Folder Folder
	// Study is the whole study. It holds the path of the grid, to which the paths
	// in its Text are relative. That has the grid's secrets, so only the user may read the file.
	Study             *study.Study
	Text              string
	KeepRuns          bool
	Problems, Methods []string // narrow it
	DataDir           string
	Tasks, Workers    int
	// Steps is how many runs of a program's search go on at a time, each as a job step with
	// the GPUs of a task. It is 0 for any other study.
	Steps      int    `json:",omitempty"`
	GPUs       string `json:",omitempty"`
	Race, PerN bool
	Top        int `json:",omitempty"`
	// Env holds the methods and problems of the program that runs the job.
	Env         grid.Env `json:"-"`
	RetryFailed bool
	Out         string // the report's folder
	Report      reports.Options
}

const (
	frozenFile = "study.json"
	binaryFile = "sweep"
)

// Thaw reads the folder of a submission.
func Thaw(dir string) (*Frozen, error) {
	z := new(Frozen)
	if err := readJSON(filepath.Join(dir, frozenFile), z); err != nil {
		return nil, err
	} else if z.Study == nil {
		return nil, usage.Errorf("%s is not the folder of a submission: it has no %s", dir, frozenFile)
	}
	return z, nil
}

// freeze writes the study and a copy of this program into a submission's folder.
func (z *Frozen) freeze(dir string) error {
	if err := os.MkdirAll(filepath.Join(dir, "logs"), 0o777); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	binary := filepath.Join(dir, binaryFile)
	if err := copyFile(binary, self); err != nil {
		return err
	}
	if err := os.Chmod(binary, 0o755); err != nil {
		return err
	}
	text, err := json.Marshal(z)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, frozenFile), text, 0o600)
}

// Options returns those under which the study was submitted.
func (z *Frozen) Options() engine.Options {
	o := engine.Options{Workers: z.Workers, Race: z.Race, PerN: z.PerN, Top: z.Top, RetryFailed: z.RetryFailed}
	if z.KeepRuns {
		o.OnChange = grid.KeepRuns
	}
	return o
}

// JobSteps returns what does the runs of a search as job steps, for a job of the
// submission in dir.
func (z *Frozen) JobSteps(dir string) *slurm.Steps {
	return slurm.NewSteps(z.Steps, z.GPUs, filepath.Join(dir, binaryFile), "job", dir, string(Step))
}

// fingerprint is the same for submissions whose tasks of one number do the same runs.
func (z *Frozen) fingerprint() string {
	s, _ := z.Study.Narrow(z.Problems, z.Methods)
	text, _ := json.Marshal([]any{s.Seeds, s.Select, s.Maximize, s.Shared, s.Problems, z.Tasks, z.Race, z.PerN})
	if z.Top > 1 {
		return digest.Of(string(text), z.Top)
	}
	return digest.Of(string(text))
}

// Grid resolves the frozen text. It fails if a script or a data file that the
// grid names is no longer what it was.
func (z *Frozen) Grid() (*grid.Grid, error) {
	env := z.Env
	env.DataDir = z.DataDir
	g, err := grid.Parse(z.Study.Source, z.Text, env)
	if err != nil {
		return nil, fmt.Errorf("the files of the grid have changed since it was submitted: %w", err)
	}
	if g, err = g.Narrow(z.Problems, z.Methods); err != nil {
		return nil, err
	}
	then, err := z.Study.Narrow(z.Problems, z.Methods)
	if err != nil {
		return nil, err
	}
	var changed []string
	for i, p := range then.Problems {
		for j, old := range p.Series {
			now := g.Study.Problems[i].Series[j]
			if now.Key == old.Key {
				continue
			}
			names := slices.Concat(slices.Collect(maps.Keys(old.Inputs)), slices.Collect(maps.Keys(now.Inputs)))
			names = slices.DeleteFunc(names, func(name string) bool { return old.Inputs[name] == now.Inputs[name] })
			if len(names) == 0 {
				names = []string{p.Name}
			}
			changed = append(changed, names...)
		}
	}
	slices.Sort(changed)
	if len(changed) > 0 {
		return nil, fmt.Errorf("%s changed since the study was submitted, so this job stops; undo that, or submit again",
			strings.Join(slices.Compact(changed), ", "))
	}
	return g, nil
}

// sleep returns false if ctx ends first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
