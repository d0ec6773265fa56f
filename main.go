// Command sweep tunes and compares noisy optimisers. See `sweep --help`.
package main

import (
	"github.com/sweep/sweep/sweep"
	"github.com/sweep/sweep/sweep/cli"
)

func main() { cli.Main(sweep.Env{}) }
