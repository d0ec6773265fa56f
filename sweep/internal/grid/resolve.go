package grid

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/gridfile"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// The limits on a grid.
const (
	maxRuns     = 10_000_000 // of tuning, and of confirming
	maxSeeds    = 1_000_000
	maxProblems = 5000
	maxSeries   = 100_000 // problems × methods
	// maxAxisValues bounds the values of all axes, counted anew for each series.
	maxAxisValues = 500_000
)

// A resolver turns the tree of a grid into a Grid.
type resolver struct {
	*Grid
	dir  string // that paths are relative to
	env  Env
	runs float64

	search      *study.Search             // nil for the full grid
	conditions  map[string]*gridfile.Node // the `when` of each axis of the series being read
	linear      []constraint.Constraint   // on the parameters of a program
	axisValues  int
	simulatorOf map[string]string           // the name of a problem, by its key
	repeated    map[[2]string]*repeatedNote // by method and text
}

var (
	commonKeys  = []string{"name", "seeds", "select", "timeout", "search"}
	studyKeys   = []string{"problems", "methods", "budget", "share", "holdout", "labels", "colours", "starts"}
	programKeys = []string{"program", "params", "goal", "sources", "version", "env", "metric", "result", "logs", "constraints"}
)

func newResolver(root *gridfile.Node, source, text string, env Env) *resolver {
	dir, _ := filepath.Abs(filepath.Dir(source))
	return &resolver{dir: dir, env: env, conditions: map[string]*gridfile.Node{},
		simulatorOf: map[string]string{}, repeated: map[[2]string]*repeatedNote{},
		Grid: &Grid{Text: text, root: root, entries: map[string]problemEntry{},
			Study:  &study.Study{Source: source, Text: text, Version: machine.Version(), Versions: map[string]string{}},
			codeOf: map[*problems.Problem]*code{}, problems: map[string]*problems.Problem{}, methods: map[string]*methodSpec{}}}
}

func resolve(root *gridfile.Node, source, text string, env Env) (*Grid, error) {
	r := newResolver(root, source, text, env)
	known, fill := slices.Concat(commonKeys, studyKeys, axisNames()), r.study
	if root.Get("program") != nil {
		known, fill = slices.Concat(commonKeys, programKeys), r.program
	} else if root.Get("problems") == nil {
		known = append(known, programKeys...)
	}
	if err := root.Only(known...); err != nil {
		return nil, err
	}
	if err := r.protocol(); err != nil {
		return nil, err
	}
	var err error
	if r.search, err = r.readSearch(); err != nil {
		return nil, err
	}
	if err := fill(); err != nil {
		return nil, err
	}
	if err := r.checkStarts(); err != nil {
		return nil, err
	}
	r.secrets = r.Study.HideSecrets()
	return r.Grid, nil
}

// protocol reads the keys that every study has.
func (r *resolver) protocol() error {
	s, base := r.Study, filepath.Base(r.Study.Source)
	var nameErr, selectErr, tuneErr, confirmErr, confirmFromErr error
	s.Name, nameErr = r.root.Get("name").Word(strings.TrimSuffix(base, filepath.Ext(base)))
	rules := []string{"worst", "median", "mean"} // the first is the default
	if r.root.Get("program") != nil {
		rules = []string{"mean", "median", "worst"}
	}
	s.Select, selectErr = r.root.Get("select").Choice(rules...)
	seeds := r.root.Get("seeds")
	if seeds != nil {
		if err := seeds.Only("tune", "confirm", "confirm_from"); err != nil {
			return err
		}
	}
	var tune, confirm int64
	tune, tuneErr = seeds.Get("tune").Whole(3, 1, maxSeeds)
	confirm, confirmErr = seeds.Get("confirm").Whole(17, 0, maxSeeds)
	s.Seeds.From, confirmFromErr = seeds.Get("confirm_from").Whole(tune+1, tune+1, gridfile.MaxWhole/2)
	s.Seeds.Tune, s.Seeds.Confirm = int(tune), int(confirm)
	return errors.Join(nameErr, selectErr, tuneErr, confirmErr, confirmFromErr)
}

// study reads a grid of problems and methods.
func (r *resolver) study() error {
	if r.root.Get("problems") == nil {
		return r.root.Errorf("a grid needs `problems` or `program`")
	}
	methods, err := r.readMethods()
	if err != nil {
		return err
	}
	holdout := r.root.Get("holdout")
	if r.Study.Shared, err = r.root.Get("share").Bool(holdout != nil); err != nil {
		return err
	} else if holdout != nil && !r.Study.Shared {
		return holdout.Errorf("holdout problems confirm a shared setting, so they need `share: true`")
	} else if r.Study.Shared && r.search != nil {
		return r.root.Get("search").Errorf("a shared setting is picked by ranks over the full grid, so it cannot have a search")
	}
	if err := r.readProblems(); err != nil {
		return err
	}
	if count := len(r.Study.Problems) * len(methods); count > maxSeries {
		return r.root.Get("problems").Errorf("problems × methods is %d, more than %d, the limit", count, maxSeries)
	} else if count*r.Study.Seeds.Confirm > maxRuns {
		return r.root.Get("seeds").Errorf("the grid has more than %d confirming runs, the limit", maxRuns)
	}
	for i := range r.Study.Problems {
		for _, m := range methods {
			if err := r.addGridSeries(&r.Study.Problems[i], m); err != nil {
				return err
			}
		}
	}
	r.Study.Problems = slices.DeleteFunc(r.Study.Problems, func(p study.Problem) bool { return len(p.Series) == 0 })
	if len(r.Study.Problems) == 0 {
		return r.root.Get("methods").Errorf("no method of the grid can run on its problems: %s", r.Notes[len(r.Notes)-1])
	}
	return errors.Join(r.checkCommonAxes(), r.readStyles(methods))
}

// addGridSeries puts a method on a problem, with the axes that the grid gives it.
func (r *resolver) addGridSeries(info *study.Problem, m namedMethod) error {
	return r.addSeries(info, m, func(s *study.Series) error {
		if m.spec == nil {
			return r.addFreeAxes(s, m, info.D)
		}
		return r.addDeclaredAxes(s, m, info, r.inGrid(m))
	})
}

// addSeries puts a method on a problem, or notes why it is skipped there. For a
// program r.problems has none.
func (r *resolver) addSeries(info *study.Problem, m namedMethod, addAxes func(*study.Series) error) error {
	s := study.Series{Name: m.name, Method: m.kind, External: m.external, UsersMethod: m.external,
		SeesResiduals: m.residuals,
		Key:           digest.Of(info.Key, m.identity, info.Budget), Inputs: map[string]string{}}
	p := r.problems[info.Name]
	if p != nil && m.spec != nil && m.spec.TakesResiduals {
		s.SeesResiduals = p.Traits().Residuals > 0
	}
	if p != nil && p.CountedRows() > 0 && m.spec != nil && m.spec.CountsRows {
		s.Key = digest.Of(s.Key, "counted rows")
	}
	s.FreshKey = s.Key
	maps.Copy(s.Inputs, m.inputs)
	if p != nil {
		if reason := m.whyNot(p); reason != "" {
			info.Skipped = copyOf(info.Skipped)
			info.Skipped[m.name] = reason
			r.noteOn(info.Name, m.name, "skipped, since "+reason)
			return nil
		}
		s.External = s.External || p.Traits().UsersCode
		maps.Copy(s.Inputs, p.Inputs)
		if p.Estimated {
			s.FreshKey = digest.Of(s.Key, "fresh")
		}
	}
	if err := r.addCodes(&s, info, m.code); err != nil {
		return err
	}
	if err := addAxes(&s); err != nil {
		return m.node.Wrap(err)
	}
	sortAxes(s.Axes)
	if err := errors.Join(r.addConditions(&s), r.addLinear(&s)); err != nil {
		return err
	}
	runs, err := r.addSearch(&s)
	if err != nil {
		return err
	}
	r.runs += runs
	if r.runs > maxRuns {
		return m.node.Errorf("with %s on %s the grid has more than %d tuning runs, the limit", m.name, info.Name, maxRuns)
	}
	r.methods[m.name], info.Series = m.methodSpec, append(info.Series, s)
	return r.checkLinear(&s)
}
