package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/sweep/sweep/"

// layers lists the main packages from the bottom up. Each may depend only on those
// in the layers below its own.
var layers = []string{
	"internal/study internal/gp",
	"solver store",
	"problems internal/results",
	"sweep/internal/execute sweep/internal/search sweep/internal/status sweep/internal/export reports",
	"sweep/internal/grid",
	"sweep/internal/engine sweep/internal/solve",
	"sweep sweep/internal/verify sweep/internal/cluster",
	"sweep/cli",
}

// apart lists what a package must not know, although it lies below.
var apart = map[string]string{
	"internal/study":         "database/sql go.yaml.in/yaml",
	"problems":               module + "store",
	"reports":                module + "solver " + module + "problems",
	"sweep/internal/execute": "database/sql go.yaml.in/yaml",
	"sweep/internal/search":  module + "problems",
}

func TestImportsRunDownwards(t *testing.T) {
	for i, layer := range layers {
		notBelow := strings.Fields(strings.Join(layers[i:], " "))
		for pkg := range strings.FieldsSeq(layer) {
			out, err := exec.Command("go", "list", "-f", `{{join .Deps " "}}`, "./"+pkg).Output()
			if err != nil {
				t.Fatal(err)
			}
			unknown := strings.Fields(apart[pkg])
			if pkg != "reports" && pkg != "sweep/cli" {
				unknown = append(unknown, "gonum.org/v1/gonum/internal/asm") // it gives other bits on other machines
			}
			for dep := range strings.FieldsSeq(string(out)) {
				isUnknown := slices.ContainsFunc(unknown, func(prefix string) bool { return strings.HasPrefix(dep, prefix) })
				if isUnknown || slices.Contains(notBelow, strings.TrimPrefix(dep, module)) {
					t.Errorf("%s depends on %s", pkg, dep)
				}
			}
		}
	}
}

// Each family of methods rests on the core alone. Only auto is built from others.
func TestFamiliesOfMethodsStandAlone(t *testing.T) {
	const inside = module + "solver/internal/"
	for _, family := range strings.Fields("gradient cma model direct bayes") {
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
