package slurm

import (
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

func TestParseLimits(t *testing.T) {
	for config, want := range map[string]Limits{
		"": defaultLimits,
		"MaxArraySize            = 40001\nMaxJobCount             = 50000\n":                     {40000, 50000},
		"MaxArraySize            = 40001\nSchedulerParameters     = defer,max_array_tasks=300\n": {300, 10000},
	} {
		if got := parseLimits(config); got != want {
			t.Errorf("parseLimits(%q) = %v, want %v", config, got, want)
		}
	}
}

func TestRanges(t *testing.T) {
	if got := Ranges([]int{1, 2, 3, 7, 9, 10}); got != "1-3,7,9-10" {
		t.Errorf("got %q", got)
	}
}

func TestOption(t *testing.T) {
	for want, words := range map[string][]string{"1": {"--time=1"}, "2": {"--time", "2"}, "3": {"-t3"},
		"4": {"--time=9", "-t", "4"}, "": {"--time-min=5", "--tmp", "5"}} {
		if got, found := Option(words, "time", "t"); got != want || found != (want != "") {
			t.Errorf("Option(%q) = %q, %v; want %q", words, got, found, want)
		}
	}
}
