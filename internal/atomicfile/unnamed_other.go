//go:build !linux

package atomicfile

import (
	"errors"
	"os"
)

// Only Linux can give a name to a file that was made without one.
func createUnnamed(string) (*os.File, bool) { return nil, false }

func giveName(*os.File) error { return errors.ErrUnsupported }
