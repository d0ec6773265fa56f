package problems

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/usage"
)

// suiteVersion goes up with any change to the noise or the scores of suites.
const suiteVersion = "1"

// A Suite is one program that lists many problems without noise, and serves them all.
// docs/protocol.md describes its messages.
type Suite struct {
	Name    string
	Command child.Command
	// Identity is that of its code, and Inputs holds the versions of the parts of that.
	Identity string
	Inputs   map[string]string
	// Version is the one that the suite gives. List sets it.
	Version string
}

// A Member is a problem as its suite lists it.
type Member struct {
	Name        string
	X0          []float64
	Lower       []*float64 // nil, or a nil entry, stands for no bound
	Upper       []*float64
	FStar       *float64
	Constraints []string
	// Labels has texts in the usual spelling of numbers. It always has d.
	Labels map[string]string `json:"-"`
}

// List starts the suite and returns its members. It may leave out those that lack the wanted
// values of some labels.
func (s *Suite) List(ctx context.Context, wanted map[string][]string) ([]Member, error) {
	if err := s.Command.Check(); err != nil {
		return nil, err
	}
	command := s.Command
	command.Timeout = 0 // that is for one call
	process, err := child.Start(ctx, command)
	if err != nil {
		return nil, err
	}
	defer process.Close()
	request, _ := json.Marshal(map[string]any{"protocol": child.Protocol, "want": "problems", "labels": wanted}) // texts cannot fail
	process.Send(append(request, '\n'))
	var members []Member
	for {
		m, err := process.Receive(func(m *child.Message) bool { return m.Has("problem") || m.Has("suite") })
		if err != nil {
			return nil, usage.Errorf("suite %s did not list its problems: %w", s.Name, err)
		} else if m.Has("suite") {
			var end struct{ Version string }
			if err := m.Decode("suite", &end); err != nil {
				return nil, usage.Errorf("the version of suite %s must be a text: %w", s.Name, err)
			}
			s.Version = end.Version
			return members, nil
		}
		member, err := readMember(m)
		if err != nil {
			return nil, usage.Errorf("problem %d (%s) of suite %s: %w", len(members)+1, cmp.Or(member.Name, "unnamed"), s.Name, err)
		} else if members = append(members, member); len(members) > mostListed {
			return nil, usage.Errorf("suite %s lists more than %d problems, the limit", s.Name, mostListed)
		}
	}
}

const mostListed = 100_000

func readMember(m *child.Message) (Member, error) {
	var listed struct {
		Member
		Labels map[string]any
	}
	if err := m.Decode("problem", &listed); err != nil {
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
			err = fmt.Errorf("a JSON %s does not fit in its %s", wrong.Value, strings.ToLower(strings.TrimPrefix(wrong.Field, "Member.")))
		}
		return listed.Member, err
	}
	member := listed.Member
	if member.Name == "" || len(member.X0) == 0 {
		return member, errors.New("it needs a name and x0")
	} else if strings.ContainsFunc(member.Name, unicode.IsControl) {
		return Member{}, fmt.Errorf("its name %q has a control character", member.Name)
	}
	member.Labels = map[string]string{}
	for label, value := range listed.Labels {
		switch v := value.(type) {
		case float64:
			member.Labels[label] = strconv.FormatFloat(v, 'f', -1, 64)
		case string, bool:
			member.Labels[label] = fmt.Sprint(v)
		default:
			return member, fmt.Errorf("the label %s must be a number or a text", label)
		}
	}
	d := strconv.Itoa(len(member.X0))
	if given, has := member.Labels["d"]; has && given != d {
		return member, fmt.Errorf("its label d is %s, but x0 has %s", given, number.Count(len(member.X0), "coordinate"))
	}
	member.Labels["d"] = d
	return member, nil
}

// Noise is laid over the values and the outputs of a suite's problem. With ζ of mean 0 and
// deviation Sigma, a sample is f + ζ or, if it is Relative, f(1 + ζ).
type Noise struct {
	Relative bool
	Sigma    float64
}

// Problem returns one of the members, under noise whose Tails are among the options.
func (s *Suite) Problem(m Member, noise Noise, o Options) (*Problem, error) {
	if o.Tails != 0 && !(o.Tails > 2 && o.Tails <= 1e6) {
		return nil, usage.Errorf("tails is %v, but must be above 2 and at most 1e6", o.Tails)
	}
	f := &suiteFamily{Member: m, Noise: noise, tails: o.Tails, source: &simulator{command: s.Command, x0: m.X0, server: s, member: m.Name}}
	p := &Problem{Name: m.Name, Kind: "suite", Description: "a problem of the suite " + s.Name, D: len(m.X0), Batch0: 2, Budget: 2000 * int64(len(m.X0)),
		Inputs: map[string]string{"the numerics of suites": suiteVersion, "the version that " + s.Name + " gives": s.Version}}
	maps.Copy(p.Inputs, s.Inputs)
	var err error
	if p.constraints, err = parseConstraints(m.Constraints, p.D); err != nil {
		return nil, usage.Errorf("%s: %w", m.Name, err)
	}
	f.source.outputs = outputsOf(p.constraints)
	identity := []any{p.Kind, suiteVersion, s.Identity, s.Version, m.Name, m.X0, fmt.Sprint(noise), o.Tails}
	if m.FStar != nil {
		identity = append(identity, *m.FStar) // the targets depend on it
	}
	o.Tails, o.Lower, o.Upper = 0, bounds(m.Lower, math.Inf(-1)), bounds(m.Upper, math.Inf(1))
	if p, err = p.finish(o, f, identity...); err != nil {
		return nil, fmt.Errorf("%s: %w", m.Name, err)
	}
	return p, nil
}

func bounds(listed []*float64, none float64) (values []float64) {
	for _, v := range listed {
		values = append(values, *cmp.Or(v, &none))
	}
	return values
}

// parseConstraints reads constraints whose variables are called x1, x2 and so on.
func parseConstraints(texts []string, d int) (constraints []constraint.Constraint, err error) {
	if len(texts) == 0 {
		return nil, nil
	}
	names := constraint.Coordinates(d)
	for _, text := range texts {
		c, err := constraint.Parse(text, names)
		if err != nil {
			return nil, fmt.Errorf("the constraint %q: %w", text, err)
		}
		constraints = append(constraints, c)
	}
	return constraints, nil
}

// outputsOf returns the output of each limit among some constraints.
func outputsOf(constraints []constraint.Constraint) (outputs []string) {
	for _, c := range constraints {
		if c.Output != "" {
			outputs = append(outputs, c.Output)
		}
	}
	return outputs
}

// A suiteFamily is the family of a suite's problem.
type suiteFamily struct {
	Member
	Noise
	tails  float64
	source *simulator
}

func (*suiteFamily) traits() Traits                              { return Traits{UsersCode: true, Child: true, Suite: true} }
func (*suiteFamily) cost(_ *Problem, points int64, _ bool) int64 { return points * 10_000_000 }
func (m *suiteFamily) check(*Problem) error                      { return nil } // List has run it
func (m *suiteFamily) ownStart() []float64                       { return slices.Clone(m.X0) }

func (m *suiteFamily) load(_ context.Context, p *Problem, _ *Minimum) error {
	if p.X0 = m.ownStart(); m.FStar != nil && number.Finite(*m.FStar) {
		p.Minimum = &Minimum{F: *m.FStar}
	}
	return nil
}

func (m *suiteFamily) open(ctx context.Context, p *Problem) evaluator {
	return &memberEvaluator{suiteFamily: m, limits: p.limits, client: m.source.client(ctx), noise: noise{tails: m.tails}}
}
