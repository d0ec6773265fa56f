package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"

	"github.com/sweep/sweep/solver"
)

//go:embed cobyqa.py
var cobyqaSource string

// cobyqa is a method that minimises the mean over a fixed batch, in a Python process
// that serves all its runs and ends with this one.
type cobyqa struct {
	to   io.Writer
	from *json.Decoder
}

func (*cobyqa) Spec() solver.Spec { return solver.Spec{Name: "cobyqa"} }

func (c *cobyqa) start() error {
	python := exec.Command("python3", "-W", "ignore", "-c", cobyqaSource)
	python.Stderr, python.Env = os.Stderr, append(os.Environ(), "OPENBLAS_NUM_THREADS=1")
	to, err := python.StdinPipe()
	if err != nil {
		return err
	}
	from, err := python.StdoutPipe()
	if err != nil {
		return err
	}
	c.to, c.from = to, json.NewDecoder(from)
	return python.Start()
}

func (c *cobyqa) Run(_ context.Context, o *solver.Oracle, p solver.Params) error {
	if c.to == nil {
		if err := c.start(); err != nil {
			return err
		}
	}
	if err := json.NewEncoder(c.to).Encode(o.X0); err != nil {
		return err
	}
	best := math.Inf(1)
	var ended error
	for {
		var x []float64
		if err := c.from.Decode(&x); err != nil {
			return fmt.Errorf("reading from cobyqa.py: %w", err)
		}
		if x == nil {
			return ended
		}
		var answer solver.Answer
		var reply any = "stop"
		if answer, ended = o.Evaluate(solver.Request{Points: x, To: p.Count("batch0")}); ended == nil {
			if reply = answer.Means[0]; answer.Means[0] < best {
				best, ended = answer.Means[0], o.Report(x, 0)
			}
		}
		if _, err := fmt.Fprintln(c.to, reply); err != nil {
			return err
		}
	}
}
