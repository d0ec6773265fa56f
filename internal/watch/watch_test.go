package watch

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// A project is a folder whose every write has a later time than the one before.
type project struct {
	*testing.T
	Folder
	clock time.Time
}

func newProject(t *testing.T, names ...string) *project {
	p := &project{T: t, Folder: Folder{Dir: t.TempDir()}, clock: time.Now()}
	for _, name := range names {
		p.write(name, "first")
	}
	return p
}

func (p *project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p *project) write(name, text string) {
	p.clock = p.clock.Add(time.Second)
	p.must(os.MkdirAll(filepath.Dir(p.path(name)), 0o755))
	p.must(os.WriteFile(p.path(name), []byte(text), 0o644))
	p.must(os.Chtimes(p.path(name), p.clock, p.clock))
}

// run stands for a run during which some files get a text.
func (p *project) run(w *Watch, text string, names ...string) error {
	for _, name := range names {
		p.write(name, text)
	}
	_, err := w.Check(true)
	w.Settle()
	return err
}

// resume starts the next command, with the record as a database returns it.
func (p *project) resume(w *Watch) (next *Watch, changed []string) {
	record, err := Decode(w.Encode())
	p.must(err)
	next = Start(p.Folder, record)
	_, changed = next.Since(record)
	return next, changed
}

func TestWhatCountsAsAChangeBetweenCommands(t *testing.T) {
	p := newProject(t, "train.py", "same.csv", "README.md", "local.toml", "license_plates/a.txt", "images/1.png", "images/2.png")
	w := Start(p.Folder)
	p.must(p.run(w, "a", "model.pt"))
	for _, name := range []string{"train.py", "README.md", "model.pt", "plot.py", ".env", "license_plates/a.txt", "images/3.png"} {
		p.write(name, "other")
	}
	p.write("same.csv", "first")
	p.must(os.Remove(p.path("local.toml")))
	want := []string{".env", "images/3.png", "license_plates/a.txt", "local.toml", "train.py"}
	if _, got := p.resume(w); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnEditDuringTheFirstRunStopsTheStudy(t *testing.T) {
	for _, name := range []string{"model.py", "hparams.yaml", "config.json", "conf/db/a.yaml", "data/a.csv", "train.csv"} {
		p := newProject(t, name)
		w := Start(p.Folder)
		if p.run(w, "edited", name, "model.pt", "data/cache.bin") == nil {
			t.Errorf("%s was taken for an output", name)
		}
		if _, changed := p.resume(w); !slices.Contains(changed, name) {
			t.Errorf("the next command finds %v, and not %s", changed, name)
		}
	}
}

func TestDataThatIsAddedDuringAStudyStopsIt(t *testing.T) {
	p := newProject(t, "data/day1.csv", "data/day2.csv")
	w := Start(p.Folder)
	p.must(p.run(w, "a", "model1.pt"))
	if p.run(w, "a", "data/day3.csv", "model2.pt") == nil {
		t.Error("the new data was taken for an output")
	}
	if _, changed := p.resume(w); !slices.Equal(changed, []string{"data/day3.csv"}) {
		t.Errorf("the next command finds %v", changed)
	}
}

func TestRunsMayRewriteWhatAnEarlierStudyLeft(t *testing.T) {
	for _, texts := range [][]string{{"a", "b"}, {"first", "b"}} {
		names := []string{"last.json", "out/model.pt", "out/config.yaml"}
		p := newProject(t, names...)
		w := Start(p.Folder)
		for _, text := range texts {
			p.must(p.run(w, text, names...))
		}
	}
}

func TestTrustCoversOnlyTheInputsThatStoppedTheRuns(t *testing.T) {
	p := newProject(t, "model.py", "saved.yaml", "best.pt")
	w := Start(p.Folder)
	if p.run(w, "a", "saved.yaml") == nil {
		t.Fatal("saved.yaml was taken for an output")
	}
	w, _ = p.resume(w)
	w.Trusting = true
	p.must(p.run(w, "b", "saved.yaml", "best.pt"))
	if p.run(w, "edited", "model.py") == nil {
		t.Error("model.py was taken for an output")
	}
}
