package study

import (
	"cmp"
	"math"
	"slices"
)

// An Axis is a parameter with the values that a grid gives it.
type Axis struct {
	Name   string  `json:"name"`
	Values []Value `json:"values"`
	// Range takes the place of Values on a continuous axis.
	Range *Range `json:"range,omitempty"`
	// Step is set where Values are spread over a range of numbers that lie this far
	// apart. The axis holds all of those, though a search draws only from Values.
	Step    float64 `json:"-"`
	Default *Value  `json:"default,omitempty"` // left out of identities
	// Declared is the role that the method gives the axis. Use Role to read it.
	Declared Role `json:"role,omitempty"`
	// The axis applies only where the axis named When has one of the values Is,
	// and where each condition of And holds too.
	When string      `json:"when,omitempty"`
	Is   []Value     `json:"is,omitempty"`
	And  []Condition `json:"and,omitempty"`
	// Written maps each spelling in the grid, such as "0.5d", to its value here.
	// It lines up the configurations of problems of different sizes, and only
	// the Group axis has it.
	Written map[string]Value `json:"written,omitempty"`
}

// A Condition holds where the named axis applies and has one of the values Is.
type Condition struct {
	Axis string  `json:"axis"`
	Is   []Value `json:"is"`
}

// A Role says what an axis means to searches and reports. Most axes have none.
type Role string

const (
	// Group is the role of the paper's N. It sets what a run costs, and the best
	// configuration is also found for each of its values.
	Group Role = "group"
	// Radius is the role of the paper's ν: how far apart the points of an estimate lie.
	Radius Role = "radius"
	// Step is the role of the paper's α: larger values go faster, until they diverge.
	Step Role = "step"
)

// Roles lists the roles in the order in which a series holds their axes.
func Roles() []Role { return []Role{Group, Radius, Step} }

var paperNames = map[Role]string{Group: "N", Radius: "nu", Step: "alpha"}

// PaperName returns the name of the paper's axis with this role.
func (r Role) PaperName() string { return paperNames[r] }

// Role returns the role that the method declares. Without one, an axis that is
// named like one of the paper's has that one's role.
func (a Axis) Role() Role {
	if a.Declared != "" {
		return a.Declared
	}
	for role, name := range paperNames {
		if name == a.Name {
			return role
		}
	}
	return ""
}

// Numeric reports whether all of the axis's values are numbers.
func (a Axis) Numeric() bool {
	return !slices.ContainsFunc(a.Values, func(v Value) bool { return v.IsText })
}

// Holds reports whether a value lies on the axis.
func (a Axis) Holds(v Value) bool {
	switch {
	case a.Range != nil:
		return !v.IsText && v.Num >= a.Range.Low && v.Num <= a.Range.High
	case a.Step > 0 && !v.IsText:
		first, last := a.Values[0].Num, a.Values[len(a.Values)-1].Num
		return v.Num >= first && v.Num <= last && math.Abs(math.Remainder(v.Num-first, a.Step)) < a.Step/1e6
	}
	return slices.Contains(a.Values, v)
}

// Nearest returns the index of a value in Values or, for a number that lies
// between two, that of the larger.
func (a Axis) Nearest(v Value) int {
	if i := slices.Index(a.Values, v); i >= 0 {
		return i
	}
	i, _ := slices.BinarySearchFunc(a.Values, v, func(a, b Value) int { return cmp.Compare(a.Num, b.Num) })
	return min(i, len(a.Values)-1)
}

// Conditions returns all that must hold for the axis to apply.
func (a Axis) Conditions() []Condition {
	if a.When == "" {
		return nil
	}
	return append([]Condition{{a.When, a.Is}}, a.And...)
}
