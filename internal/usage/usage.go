// Package usage marks the errors that a user can mend by changing the input:
// flags, grids, data files and databases. Commands exit with status 2 on them.
package usage

import (
	"errors"
	"fmt"
)

type badInput struct{ error }

func (e badInput) Unwrap() error { return e.error }

// Errorf is fmt.Errorf for bad input.
func Errorf(format string, args ...any) error { return badInput{fmt.Errorf(format, args...)} }

// Wrap marks err as bad input. It returns nil for nil.
func Wrap(err error) error {
	if err == nil {
		return nil
	}
	return badInput{err}
}

// Is reports whether err, or an error that it wraps, is marked as bad input.
func Is(err error) bool { return errors.As(err, new(badInput)) }
