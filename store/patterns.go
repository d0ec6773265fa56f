package store

import (
	"fmt"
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
