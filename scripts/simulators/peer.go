package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"

	"github.com/sweep/sweep/solver"
)

// A peer is the name of an optimiser in peers.py, which runs as a child. The child reads the
// problem, and then writes a line for each point. It reads the value, unless that is its answer.
type peer string

func (p peer) Spec() solver.Spec { return solver.Spec{Name: string(p)} }

func (p peer) Run(ctx context.Context, o *solver.Oracle, _ solver.Params) error {
	child := exec.CommandContext(ctx, "python3", "scripts/simulators/peers.py", string(p))
	child.Stderr = os.Stderr
	in, inErr := child.StdinPipe()
	out, outErr := child.StdoutPipe()
	if err := errors.Join(inErr, outErr, child.Start()); err != nil {
		return err
	}
	defer func() { _, _ = in.Close(), child.Wait() }() // a child that fails gives no answer, which is the error
	err := json.NewEncoder(in).Encode(map[string]any{"x0": o.X0, "lower": o.Lower, "upper": o.Upper,
		"integer": o.Integer, "choices": o.Choices, "budget": o.Budget, "seed": o.Seed})
	for lines := json.NewDecoder(out); err == nil; {
		var line struct {
			X      []float64
			Batch  int64
			Answer bool
		}
		if err := lines.Decode(&line); err != nil {
			return fmt.Errorf("%s gave no answer: %w", p, err)
		}
		if line.Answer {
			return o.Report(line.X, 0)
		}
		var answer solver.Answer
		if answer, err = o.Evaluate(solver.Request{Points: line.X, Batch: line.Batch, To: 1}); err == nil {
			_, err = fmt.Fprintln(in, answer.Means[0])
		}
	}
	return err
}
