package export

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/sweep/sweep/internal/atomicfile"
	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
)

// A cocoSet holds one method's runs on one function at one size, as the files of COCO do.
type cocoSet struct {
	method      string
	function, d int
}

type cocoRun struct {
	study.Run
	instance int
	fStar    float64
}

// WriteCOCO writes a folder for each method in dir, in the format of COCO's bbob logger.
// It returns their paths.
func WriteCOCO(dir string, db *store.DB, st *study.Study) (folders []string, err error) {
	sets, runs, err := cocoRuns(db, st)
	if err != nil {
		return nil, err
	}
	files, folderOf := map[string]*bytes.Buffer{}, map[string]string{}
	for _, set := range sets {
		if folderOf[set.method] == "" {
			folder := filepath.Join(dir, escape.FileName(set.method))
			if slices.Contains(folders, folder) {
				folder += fmt.Sprint("-", len(folders)+1)
			}
			folderOf[set.method], folders = folder, append(folders, folder)
		}
		data, name := &bytes.Buffer{}, fmt.Sprintf("data_f%d/bbobexp_f%[1]d_DIM%d", set.function, set.d)
		files[filepath.Join(folderOf[set.method], name+".dat")] = data
		files[filepath.Join(folderOf[set.method], name+".tdat")] = data
		index := filepath.Join(folderOf[set.method], fmt.Sprintf("bbobexp_f%d.info", set.function))
		files[index] = cmp.Or(files[index], &bytes.Buffer{})
		fmt.Fprintf(files[index], "suite = 'bbob', funcId = %d, DIM = %d, Precision = 1.000e-08, algId = '%s', logger = 'bbob', data_format = 'bbob-new2'\n%% sweep\n%s.dat",
			set.function, set.d, filepath.Base(folderOf[set.method]), name)
		for _, r := range runs[set] {
			fmt.Fprintf(files[index], ", %d:%d|%.1e", r.instance, r.Evals, r.writeTo(data))
		}
		files[index].WriteByte('\n')
	}
	return folders, writeNewFolders(folders, files)
}

// writeTo writes a line for each best evaluation and for the last one, and returns the best gap.
func (r cocoRun) writeTo(data *bytes.Buffer) (gap float64) {
	fmt.Fprintf(data, "%% f evaluations | g evaluations | best noise-free fitness - Fopt (%.12e) + sum g_i+ | measured fitness | best measured fitness\n", r.fStar)
	bests := r.Bests
	if len(bests) == 0 { // no evaluation was finite and feasible
		bests = study.Bests{{Evals: 1, Gap: math.MaxFloat32}}
	}
	if last := bests[len(bests)-1]; last.Evals < r.Evals {
		bests = append(bests, study.Best{Evals: r.Evals, Gap: last.Gap})
	}
	for _, best := range bests {
		gap = best.Gap
		fmt.Fprintf(data, "%d 0 %+.16e %+.9e %+.9[3]e\n", best.Evals, gap, r.fStar+gap)
	}
	return gap
}

// writeNewFolders refuses to mix its files with those of an earlier export, which cocopp would read too.
func writeNewFolders(folders []string, files map[string]*bytes.Buffer) error {
	for _, folder := range folders {
		old, _ := filepath.Glob(filepath.Join(folder, "*.info"))
		if i := slices.IndexFunc(old, func(path string) bool { return files[path] == nil }); i >= 0 {
			return usage.Errorf("%s is not of this export, and cocopp would read it too; remove it, or pick another --out", old[i])
		}
	}
	for path, text := range files {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return usage.Wrap(err)
		}
		if err := atomicfile.WriteBytes(path, text.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

// cocoRuns returns the sets in order, and the runs of each.
func cocoRuns(db *store.DB, st *study.Study) (sets []cocoSet, runs map[cocoSet][]cocoRun, err error) {
	functions := numbersOf(st, func(p *study.Problem) (string, string) { return p.Group, p.Tags["function"] })
	instances := numbersOf(st, func(p *study.Problem) (string, string) { return p.Tags["instance"], p.Tags["instance"] })
	runs, first := map[cocoSet][]cocoRun{}, map[cocoSet]*study.Problem{}
	err = results.Walk(db, st, func(t *results.Table) error {
		own, err := t.TargetRuns()
		if len(own) == 0 {
			return err
		}
		p := t.Problem
		set := cocoSet{t.Series.Name, functions[p.Group], p.D}
		if first[set] == nil {
			first[set], sets = p, append(sets, set)
		} else if first[set].Variant() != p.Variant() {
			return usage.Errorf("%s and %s differ in their noise, and COCO's format would mix them; pick one kind with --problem", first[set].Name, p.Name)
		}
		for _, r := range own {
			r.Trace = nil
			runs[set] = append(runs[set], cocoRun{r, instances[p.Tags["instance"]], *t.Facts.FStar})
		}
		return err
	})
	if err == nil && sets == nil {
		err = usage.Errorf("COCO's format is for the winners' runs on a suite whose problems have an F*, and %s has none", st.Name)
	}
	return sets, runs, err
}

// numbersOf numbers some property of the suites' problems, as COCO needs. Each keeps its label if all
// of those are distinct whole numbers. Otherwise they are counted in order.
func numbersOf(st *study.Study, property func(*study.Problem) (key, label string)) map[string]int {
	labelled, counted, keyOf := map[string]int{}, map[string]int{}, map[int]string{}
	for _, p := range st.Whole().Problems {
		if key, label := property(&p); p.Kind == study.SuiteKind && counted[key] == 0 {
			counted[key] = len(counted) + 1
			if number, err := strconv.Atoi(label); err == nil && number > 0 {
				labelled[key], keyOf[number] = number, key
			}
		}
	}
	if len(keyOf) == len(counted) {
		return labelled
	}
	return counted
}
