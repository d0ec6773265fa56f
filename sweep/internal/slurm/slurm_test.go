package slurm

import (
	"strings"
	"testing"
	"time"
)

// The forms are those of sbatch(1), under --time.
func TestParseTime(t *testing.T) {
	for text, minutes := range map[string]time.Duration{"90": 90, "0:30": 1, "10:00": 10, "4:00:00": 240, "1:00:01": 61,
		"1-12": 2160, "1-0:30": 1470, "2-00:00:00": 2880, "2h": 120, "90s": 2, "UNLIMITED": 0, "infinite": 0, "0": 0} {
		if got, err := ParseTime(text); err != nil || got != minutes*time.Minute {
			t.Errorf("ParseTime(%q) = %v, %v; want %d minutes", text, got, err, minutes)
		}
	}
	for _, text := range []string{"", "n/a", "-5", "-5m", "1:2:3:4", "1-", "1.5"} {
		if got, err := ParseTime(text); err == nil {
			t.Errorf("ParseTime(%q) = %v; want an error", text, got)
		}
	}
}

func TestParseConfig(t *testing.T) {
	for config, want := range map[string]Site{
		"": defaultSite,
		"ClusterName = east\nMaxArraySize            = 40001\nMaxJobCount             = 50000\n":   {Cluster: "east", MaxArray: 40000, MaxJobs: 50000},
		"MaxArraySize            = 40001\nSchedulerParameters     = defer,max_array_tasks=300,x\n": {MaxArray: 300, MaxJobs: 10000},
	} {
		if got := parseConfig(config); got != want {
			t.Errorf("parseConfig(%q) = %v, want %v", config, got, want)
		}
	}
}

func TestRanges(t *testing.T) {
	if got := Ranges([]int{1, 2, 3, 7, 9, 10}); got != "1-3,7,9-10" {
		t.Errorf("got %q", got)
	}
}

func TestOptionsAreReadAsSbatchReadsThem(t *testing.T) {
	for words, want := range map[string]string{"--time=1": "1", "--time 2": "2", "-t3": "3", "--time=9 -t 4": "4", "-Ht 5": "5",
		"--hold -vt6": "6", "--time-min=5 --tmp 5": "", "-Jt7": "", "--comment x -t 8": "8"} {
		options, err := ParseOptions(strings.Fields(words))
		if got := options.value("time", "t"); err != nil || got != want {
			t.Errorf("the time in %q is %q, %v; want %q", words, got, err, want)
		}
	}
}

func TestOptionsThatWouldBreakASubmissionAreRefused(t *testing.T) {
	for words, want := range map[string]string{
		"--array=1-2": "--array", "--arr 1-2": "--array", "-Ha1-2": "--array", "--dep=singleton": "--dependency",
		"--cluster=b": "--clusters", "--clusters b": "--clusters", "-Mb": "--clusters", "--wr=x": "--wrap",
		"--quiet": "--quiet", "--qui": "--quiet", "-Q": "--quiet", "-HQ": "--quiet", "-OW": "--wait", "--test": "--test-only",
		"--usage": "--usage", "-V": "--version", "-h": "--help",
		"other.sh": `"other.sh"`, "--hold other.sh": `"other.sh"`, "-H other.sh": `"other.sh"`, "-Ja other.sh": `"other.sh"`,
		"--exclusive :": `":"`, "-- --hold": `"--"`, "-": `"-"`,
	} {
		if _, err := ParseOptions(strings.Fields(words)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v; want a refusal of %s", words, err, want)
		}
	}
	for _, words := range []string{"--wait-all-nodes=1", "--cluster-constraint big", "-JQuiet", "-Aadam -q quiet", "--use-min-nodes",
		"--exclusive=user --exclude n1", "-koff", "--a-plugins-option value", "--verbose --nice=5"} {
		if _, err := ParseOptions(strings.Fields(words)); err != nil {
			t.Errorf("%q is refused: %v", words, err)
		}
	}
}
