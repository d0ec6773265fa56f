// Command sweep tunes and compares noisy optimisers. See `sweep --help`.
package main

import (
	"os"

	"github.com/sweep/sweep/sweep/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) }
