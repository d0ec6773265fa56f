package grids_test

import (
	"fmt"
	"strings"

	"github.com/sweep/sweep/grids"
)

func Example() {
	text, ok := grids.Text("paper-mushroom")
	fmt.Println(ok, strings.Contains(text, "replace: true"))
	// Output: true true
}
