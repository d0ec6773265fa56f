package slurm

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var clock = regexp.MustCompile(`^(?:(\d{1,4})-)?(\d{1,6})(?::(\d{1,6}))?(?::(\d{1,6}))?$`)

// ParseTime reads a time limit as Slurm does (M, M:S, H:M:S, D-H, D-H:M or
// D-H:M:S), or with units (90m, 2h). It rounds up to whole minutes, and returns 0
// for no limit.
func ParseTime(text string) (time.Duration, error) {
	if strings.EqualFold(text, "unlimited") || strings.EqualFold(text, "infinite") {
		return 0, nil
	}
	limit, err := time.ParseDuration(text)
	if m := clock.FindStringSubmatch(text); m != nil {
		units := []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}
		if m[1] == "" && m[4] == "" {
			units = []time.Duration{0, time.Minute, time.Second, 0}
		}
		limit, err = 0, nil
		for i, unit := range units {
			n, _ := strconv.Atoi(m[i+1])
			limit += time.Duration(n) * unit
		}
	}
	if err != nil || limit < 0 {
		return 0, errors.New("it takes minutes, H:M:S or D-H:M:S as sbatch does, or a time such as 90m or 2h")
	}
	return (limit + time.Minute - 1).Truncate(time.Minute), nil
}

// Ranges writes ascending numbers as sbatch --array takes them: "1-3,7".
func Ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first, part := i, strconv.Itoa(numbers[i])
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
