package grid

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

func problemNames(g *Grid) []string {
	var names []string
	for _, p := range g.Study.Problems {
		names = append(names, p.Name)
	}
	return names
}

func TestASetIsItsMembersWrittenOut(t *testing.T) {
	g := mustParse(t, `problems: [{set: more-wild, noise: [abs, rel], sigma: [1e-3, 0.1, 0.001], common_random_numbers: [true, no]}]
methods: [fd]
budget: 100(d+1)`)
	if len(g.Study.Problems) != 53*8 {
		t.Fatalf("there are %d problems", len(g.Study.Problems))
	}
	part, err := g.Narrow([]string{"bard-rel-1e-1[common_random_numbers=false]"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	got := part.Study.Problems[0]
	want := mustParse(t, "problems: [{name: bard-rel-0.1, common_random_numbers: false, budget: 400}]\nmethods: [fd]").Study.Problems[0]
	tags := map[string]string{"set": "more-wild", "noise": "rel", "sigma": "1e-1", "common_random_numbers": "false"}
	if got.Series[0].Key != want.Series[0].Key || !maps.Equal(got.Tags, tags) {
		t.Errorf("the member is %+v, want %+v", got, want)
	}
	paper, set := mustParse(t, mustText("paper-nlls")), mustParse(t, "problems: {set: paper-nlls}")
	if !slices.Equal(slices.Sorted(slices.Values(identities(paper))), slices.Sorted(slices.Values(identities(set)))) {
		t.Error("the set paper-nlls is not the grid of that name")
	}
}

func TestChangedProblemsSayWhatChanged(t *testing.T) {
	g := mustParse(t, `problems: [{name: cube-abs-1e-3, d: 20, loss: l2, tails: normal}, {name: cube-abs-1e-3, d: 200, loss: l1, tails: 3},
  {name: cube-abs-1e-3, x0: 2}, {set: simulation, score_samples: 10}, mm1]`)
	want := "cube-abs-1e-3 cube-abs-1e-3[d=200,loss=l1,tails=3] cube-abs-1e-3[x0=2] newsvendor mm1[score_samples=10] " +
		"gamma-fit activity-network inventory ore ambulance mm1"
	if got := strings.Join(problemNames(g), " "); got != want {
		t.Errorf("the problems are %s, want %s", got, want)
	}
}

func TestBudgetsFollowTheDimension(t *testing.T) {
	for text, want := range map[string]int64{"100(d+1)": 2100, "100 * (d + 1)": 2100, "(d+2)": 22, "1e3(d+1)": 21000, "0.5(d+1)": 11, "3d": 60} {
		if got := mustParse(t, "problems: [cube-abs-1]\nbudget: "+text).Study.Problems[0].Budget; got != want {
			t.Errorf("%s is %d, want %d", text, got, want)
		}
	}
}

func TestPatternsPickProblemsAndMethods(t *testing.T) {
	g := mustParse(t, `problems: [cube-abs-1, {name: cube-abs-1, d: 5}, cube_5-abs-1, cube_6-abs-1, {name: mm1, as: "a/*"}, {name: ore, as: a/b}]`)
	for pattern, want := range map[string]string{
		"cube-*": "cube-abs-1 cube-abs-1[d=5]", "*[d=5]": "cube-abs-1[d=5]", "cube_[5-6]-*": "cube_5-abs-1 cube_6-abs-1",
		"a/*": "a/*", "a*": "a/* a/b", "cube_?-abs-1": "cube_5-abs-1 cube_6-abs-1", "*[d=1]": "", "cube": "", "[": "",
	} {
		part, err := g.Narrow([]string{pattern}, []string{"?s"})
		if err != nil {
			if want != "" || !strings.Contains(err.Error(), "has no problem") {
				t.Errorf("%s: %v", pattern, err)
			}
		} else if got := strings.Join(problemNames(part), " "); got != want || len(part.Study.Problems[0].Series) != 2 {
			t.Errorf("%s picks %s with %d methods, want %s with 2", pattern, got, len(part.Study.Problems[0].Series), want)
		}
	}
}

func TestBadKeysOfProblemsAreNamedWithTheirLine(t *testing.T) {
	for entry, want := range map[string]string{
		"name: rosenbrock-abs-1|d: 3":       "rosenbrock has d = 2 only",
		"name: bdqrtic-abs-1|d: 4":          "from 5",
		"name: watson_6-abs-1|d: 32":        "to 31",
		"name: cube-abs-1|d: 0":             "whole number",
		"name: cube-abs-1|tails: 2":         "no mean",
		"name: cube-abs-1|tails: 0":         "no mean",
		"name: cube-abs-1|loss: huber":      "l2, l1",
		"name: cube-abs-1|x0: [1, 2]":       "d = 20",
		"name: cube-abs-1|x0: inf":          "finite",
		"name: bard-abs-1|score_samples: 5": "exact",
		"name: mushroom|loss: l1":           "least-squares",
		"name: mm1|d: 2":                    "least-squares",
		"name: mm1|goal: maximize":          "cannot be maximised",
		"name: ore|goal: minimize":          "is to be maximised",
		"name: ambulance|upper: 30":         "from 0 to 20",
		"name: mm1|budget: 100(d-1)":        "100(d+1)",
		"set: more-wild|sigma: []":          "empty",
		"set: more-wild|sigma: -1":          "negative",
		"set: more-wild|noise: loud":        "rel, abs",
		"set: more-wild|x0: [1, 2]":         "d = 9",
		"set: simulation|sigma: 1":          "unknown key",
		"budget: 10|set: more-wilde":        "more-wild",
	} {
		_, err := Parse("grid.yaml", "problems:\n  - "+strings.Replace(entry, "|", "\n    ", 1), Env{})
		if err == nil || !strings.HasPrefix(err.Error(), "grid.yaml:3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want line 3 and %q", entry, err, want)
		}
	}
}

func TestADataFileMayHaveTheNameOfAModel(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("inventory", []byte("1 1:2\n-1 1:3\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Parse("grid.yaml", "problems: [inventory]", Env{}); err == nil {
		t.Error("the name alone could mean either, and is accepted")
	}
	if rows := mustParse(t, "problems: [{data: inventory}]").Study.Problems[0].Rows; rows != 2 {
		t.Errorf("the problem has %d rows", rows)
	}
}

func TestUnevenColumnsBringAdviceUntilScaleIsGiven(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("pay.csv", []byte("zip,income,y\n7,52000,no\n9,900,yes\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for keys, want := range map[string]bool{"": true, "scale: false": false, "scale: true": false} {
		g := mustParse(t, "methods: [fd]\nproblems: [{data: pay.csv, categorical: [zip], "+keys+"}]")
		if notes := strings.Join(g.Notes, "\n"); strings.Contains(notes, "`scale: true`") != want || g.Study.Problems[0].D != 3 {
			t.Errorf("with %q the notes are %s", keys, notes)
		}
	}
}

func TestVariantsOfACommandShareAGroup(t *testing.T) {
	for entry, want := range map[string]string{
		"command: [sim, --sigma, 1, --model, queue]": "sim --sigma --model queue",
		"command: [sim, d=10, 1e-3, 0.5]":            "sim d",
		"command: [sim, 7]":                          "sim 7",
		"command: [sim, --id, 7], group: seventh":    "seventh",
	} {
		if got := mustParse(t, "problems: [{x0: [0], "+entry+"}]").Study.Problems[0].Group; got != want {
			t.Errorf("{%s} has the group %q, want %q", entry, got, want)
		}
	}
}

func TestASetNamesOnlyTheChangesThatDiffer(t *testing.T) {
	g := mustParse(t, "problems: [{set: simulation, score_samples: 50, common_random_numbers: [true, false]}]\nmethods: [auto]")
	if got := g.Study.Problems[0].Name + " " + g.Study.Problems[1].Name; got != "newsvendor newsvendor[common_random_numbers=false]" {
		t.Error(got)
	}
}
