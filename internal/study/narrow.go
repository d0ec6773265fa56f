package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/usage"
)

// pick returns the known names that some names or patterns ask for. Each must match one.
func (s *Study) pick(kind string, known, asked []string) ([]string, error) {
	var picked []string
	for _, name := range asked {
		found := usage.Matching(name, known)
		if len(found) == 0 {
			const shown = 30
			has := strings.Join(known[:min(len(known), shown)], ", ")
			if len(known) > shown {
				has += fmt.Sprintf(" and %d more", len(known)-shown)
			}
			return nil, usage.Errorf("grid %s has no %s %q; it has %s", s.Name, kind, name, has)
		}
		picked = append(picked, found...)
	}
	return picked, nil
}

// Narrow returns the part of s with the named problems and methods. An empty
// list keeps all. A name that the study lacks may be a pattern, such as cube-*.
func (s *Study) Narrow(problems, methods []string) (*Study, error) {
	var problemNames, methodNames []string
	for _, p := range s.Problems {
		problemNames = append(problemNames, p.Name)
		for _, m := range p.Series {
			if !slices.Contains(methodNames, m.Name) {
				methodNames = append(methodNames, m.Name)
			}
		}
	}
	problems, err := s.pick("problem", problemNames, problems)
	if err != nil {
		return nil, err
	}
	if methods, err = s.pick("method", methodNames, methods); err != nil {
		return nil, err
	}
	part := *s
	part.Problems, part.whole = nil, s.Whole()
	for _, p := range s.Problems {
		p.Series = slices.DeleteFunc(slices.Clone(p.Series), func(m Series) bool {
			return len(methods) > 0 && !slices.Contains(methods, m.Name)
		})
		if (len(p.Series) > 0 || len(methods) == 0) && (len(problems) == 0 || slices.Contains(problems, p.Name)) {
			part.Problems = append(part.Problems, p)
		}
	}
	if len(part.Problems) == 0 && len(methods) > 0 {
		return nil, usage.Errorf("grid %s runs none of these methods on these problems", s.Name)
	}
	return &part, nil
}

// Whole returns the study that s was narrowed from, or s.
func (s *Study) Whole() *Study {
	if s.whole != nil {
		return s.whole
	}
	return s
}
