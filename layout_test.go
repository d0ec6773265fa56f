package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/sweep/sweep/"

// Data flows one way: grid → sweep → solver on a problem → store → reports.
func TestImportsFollowTheFlowOfData(t *testing.T) {
	for pkg, banned := range map[string]string{
		"solver":   "problems store sweep reports grids",
		"problems": "store sweep reports grids",
		"store":    "solver problems sweep reports grids",
		"sweep":    "reports sweep/cli",
		"reports":  "solver problems sweep",
	} {
		out, err := exec.Command("go", "list", "-deps", "./"+pkg).Output()
		if err != nil {
			t.Fatal(err)
		}
		deps := strings.Fields(string(out))
		for _, other := range strings.Fields(banned) {
			if slices.Contains(deps, module+other) {
				t.Errorf("%s depends on %s", pkg, other)
			}
		}
		// gonum's assembly gives other bits on other machines.
		if pkg != "reports" && strings.Contains(string(out), "gonum.org/v1/gonum/internal/asm") {
			t.Errorf("%s depends on gonum's assembly", pkg)
		}
	}
}

// Each family of methods rests on the core alone. Only auto is built from others.
func TestFamiliesOfMethodsStandAlone(t *testing.T) {
	const inside = module + "solver/internal/"
	for _, family := range strings.Fields("gradient cma model direct") {
		out, err := exec.Command("go", "list", "-deps", inside+family).Output()
		if err != nil {
			t.Fatal(err)
		}
		for dep := range strings.FieldsSeq(string(out)) {
			if other, ok := strings.CutPrefix(dep, inside); ok && !slices.Contains([]string{family, "core", "vec"}, other) {
				t.Errorf("%s depends on %s", family, other)
			}
		}
	}
}
