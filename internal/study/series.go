package study

import (
	"maps"
	"slices"
)

// A Series is one method on one problem at one budget, with its configurations.
//
// A configuration is a list of values, Params. Tables know it by its number. Most series
// hold every combination of the values of their axes. The axes then come in the
// order of Roles and then by name, and their values ascend, so configurations
// ascend in the order that breaks ties. A series whose search samples the axes
// holds a List instead.
type Series struct {
	Name   string `json:"name"`   // the key under "methods"
	Method string `json:"method"` // the built-in method, or "command", "program" or a Go method's name
	// Key identifies what the tuning runs compute, apart from their parameters
	// and seeds. FreshKey does so for confirming runs; it differs where those
	// are scored on other samples.
	Key      string `json:"key"`
	FreshKey string `json:"fresh_key"`
	// Inputs holds the version of everything behind Key that can change under
	// the same name: numerics, data and users' files.
	Inputs   map[string]string `json:"inputs,omitempty"`
	External bool              `json:"external,omitempty"` // a user's code takes part
	// Codes identifies each user's command that takes part and whose folder is watched.
	Codes []string `json:"codes,omitempty"`
	// UsersMethod says that the method is a user's, so that any axis may be its step size.
	UsersMethod bool `json:"users_method,omitempty"`
	// SeesResiduals says that the method is given more than the values of f.
	SeesResiduals bool `json:"sees_residuals,omitempty"`
	// Label and Colour are how the grid wants the method shown, or empty.
	Label  string `json:"label,omitempty"`
	Colour string `json:"colour,omitempty"`

	Axes []Axis `json:"axes"`
	// Defaults holds the values of the axes that the grid does not mention.
	Defaults map[string]Value `json:"defaults,omitempty"`

	// Linear holds the constraints that every configuration meets.
	Linear []Linear `json:"linear,omitempty"`
	// Search is nil where every combination is run.
	Search *Search `json:"search,omitempty"`
	// List holds the configurations that a sampling search has proposed, in its
	// order. Listing fills it in.
	List []Params `json:"-"`
}

// Sampled reports whether the configurations are those of List.
func (s *Series) Sampled() bool { return s.Search.Samples() }

// Axis returns the place of the named axis, or -1.
func (s *Series) Axis(name string) int {
	return slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Name == name })
}

// NameOf returns the name of the axis with a role, or "".
func (s *Series) NameOf(role Role) string {
	for i := range s.Axes {
		if s.Axes[i].Role() == role {
			return s.Axes[i].Name
		}
	}
	return ""
}

// applies reports whether an axis applies where the others have these values.
func (s *Series) applies(axis int, value func(axis int) Value) bool {
	for _, c := range s.Axes[axis].Conditions() {
		if other := s.Axis(c.Axis); other >= 0 && (!slices.Contains(c.Is, value(other)) || !s.applies(other, value)) {
			return false
		}
	}
	return true
}

// Configs returns the configurations in ascending order.
func (s *Series) Configs() []int {
	count := len(s.List)
	if !s.Sampled() {
		count = s.stride(-1)
	}
	configs := make([]int, 0, count)
	for c := range count {
		if s.Sampled() || s.Has(c) {
			configs = append(configs, c)
		}
	}
	return configs
}

// Params returns the parameters that apply in a configuration.
func (s *Series) Params(config int) Params {
	if s.Sampled() {
		return slices.Clone(s.List[config])
	}
	params := make(Params, 0, len(s.Axes))
	for axis := range s.Axes {
		if a := &s.Axes[axis]; s.appliesIn(config, axis) {
			params = append(params, Param{a.Name, a.Values[s.digit(config, axis)]})
		}
	}
	return params
}

// Place returns the index into an axis's Values that a configuration has. It is
// -1 where the axis does not apply or is continuous.
func (s *Series) Place(config, axis int) int {
	if s.Sampled() {
		if v, ok := s.List[config].Get(s.Axes[axis].Name); ok {
			return slices.Index(s.Axes[axis].Values, v)
		}
	} else if s.appliesIn(config, axis) {
		return s.digit(config, axis)
	}
	return -1
}

// Identity returns the text under which a configuration's runs are stored.
func (s *Series) Identity(config int) string { return s.IdentityOf(s.Params(config)) }

// IdentityOf returns the text under which the runs of some parameters are stored.
// Defaults are left out, so a new axis changes no old identity.
func (s *Series) IdentityOf(params Params) string {
	id := make([]byte, 0, 64)
	for _, p := range params {
		axis := &s.Axes[s.Axis(p.Name)]
		if axis.Default != nil && *axis.Default == p.Value {
			continue
		}
		if len(id) > 0 {
			id = append(id, ' ')
		}
		id = p.appendIdentity(append(append(id, p.Name...), '='))
	}
	return string(id)
}

// ChangedSince lists the inputs in which the series differs from an earlier one.
func (s *Series) ChangedSince(old *Series) []string {
	all := map[string]string{}
	if old.Codes != nil || s.Codes == nil { // else it is of format 2, whose inputs had a guess at the imports too
		maps.Copy(all, old.Inputs)
	}
	maps.Copy(all, s.Inputs)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return old.Inputs[name] == s.Inputs[name] })
}
