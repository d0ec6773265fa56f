package grid

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// problemOptions reads the keys of an entry that adapt its problem.
func (r *resolver) problemOptions(n *gridfile.Node) (problems.Options, error) {
	o := problems.Options{DataDir: r.env.DataDir}
	var radiusErr, replaceErr, commonErr, lowerErr, upperErr, goalErr, integerErr, scaleErr, builtinErr error
	var common bool
	o.Radius, radiusErr = optionalNumber(n.Get("radius"))
	o.Replace, replaceErr = n.Get("replace").Bool(false)
	common, commonErr = n.Get("common_random_numbers").Bool(true)
	o.Lower, lowerErr = n.Get("lower").Numbers()
	o.Upper, upperErr = n.Get("upper").Numbers()
	var goal string
	goal, goalErr = n.Get("goal").Choice("minimize", "maximize")
	o.Integer, integerErr = coordinates(n.Get("integer"))
	if n.Get("data") == nil { // for a data file, scale says whether to scale its columns
		o.Scale, scaleErr = n.Get("scale").Numbers()
	}
	if n.Get("command") == nil { // a simulator's start is no option, but part of what it is
		builtinErr = builtinOptions(n, &o)
	}
	starts, startsErr := r.root.Get("starts").Choice("fixed", "random")
	o.Independent, o.Maximize, o.RandomStarts = !common, goal == "maximize", starts == "random"
	return o, errors.Join(startsErr, radiusErr, replaceErr, commonErr, lowerErr, upperErr, goalErr, integerErr, scaleErr, builtinErr)
}

// builtinOptions reads the builtinKeys.
func builtinOptions(n *gridfile.Node, o *problems.Options) error {
	var x0Err, samplesErr, dErr, lossErr, tailsErr error
	var d, samples int64
	o.X0, x0Err = n.Get("x0").Numbers()
	samples, samplesErr = n.Get("score_samples").Whole(0, 1, maxCount)
	d, dErr = n.Get("d").Whole(0, 1, maxCount)
	if loss := n.Get("loss"); loss != nil {
		o.Loss, lossErr = loss.Choice("l2", "l1")
	}
	if tails := n.Get("tails"); tails != nil && tails.Text != "normal" {
		o.Tails, tailsErr = tails.Number()
		if tails.Kind == gridfile.Scalar && o.Tails <= 2 {
			tailsErr = tails.Bad("must be `normal`, or degrees of freedom above 2; with fewer, the squares of the noise have no mean")
		}
	}
	o.D, o.ScoreSamples = int(d), int(samples)
	return errors.Join(x0Err, samplesErr, dErr, lossErr, tailsErr)
}

// coordinates reads numbers and ranges that count from 1, and counts them from 0.
func coordinates(n *gridfile.Node) ([]int, error) {
	items, err := n.Scalars()
	var list []int
	for _, item := range items {
		numbers, err := gridfile.ParseValues(item.Text)
		for _, v := range numbers {
			if err != nil || v < 1 || v > maxCount || v != math.Trunc(v) || len(list) > gridfile.MaxValues {
				return nil, item.Bad("must be the number of a coordinate, counted from 1, or a range such as 1..3")
			}
			list = append(list, int(v)-1)
		}
		if err != nil {
			return nil, item.Bad(err)
		}
	}
	return list, err
}

func optionalNumber(n *gridfile.Node) (*float64, error) {
	if n == nil {
		return nil, nil
	}
	v, err := n.Number()
	return &v, err
}

// changes lists the settings that differ from the paper's.
func (r *resolver) changes(n *gridfile.Node, o problems.Options, p *problems.Problem) []string {
	var list []string
	if o.D != 0 {
		if usual, err := r.named(p.Name, problems.Options{}); err != nil || usual.D != o.D {
			list = append(list, fmt.Sprint("d=", o.D))
		}
	}
	if o.Loss == "l1" {
		list = append(list, "loss=l1")
	}
	if o.Tails != 0 {
		list = append(list, fmt.Sprint("tails=", o.Tails))
	}
	if len(o.X0) > 4 {
		list = append(list, "x0")
	} else if o.X0 != nil {
		list = append(list, "x0="+strings.Trim(fmt.Sprint(o.X0), "[]"))
	}
	if o.ScoreSamples != 0 {
		list = append(list, fmt.Sprint("score_samples=", o.ScoreSamples))
	}
	if o.Radius != nil && *o.Radius != 0.1 {
		list = append(list, fmt.Sprint("radius=", *o.Radius))
	}
	if o.RandomStarts {
		list = append(list, "starts=random")
	}
	if o.Replace {
		list = append(list, "replace=true")
	}
	if p.IndependentNoise() {
		list = append(list, "common_random_numbers=false")
	}
	if n.Get("lower") != nil || n.Get("upper") != nil {
		list = append(list, "bounded")
	}
	if o.Integer != nil {
		list = append(list, "integer")
	}
	if o.Scale != nil {
		list = append(list, "scale")
	}
	if o.Maximize && n.Get("command") != nil {
		list = append(list, "goal=maximize")
	}
	return list
}
