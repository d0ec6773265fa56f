package datafile

import (
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

func TestZerosAfterCompressedDataArePadding(t *testing.T) {
	want, zeros := dense(mustRead(t, cleanCSV, "")), strings.Repeat("\x00", 10240)
	for name, contents := range map[string]string{
		"one zero":          gzipped(cleanCSV) + "\x00",
		"a block of a tape": gzipped(cleanCSV) + zeros,
		"between parts":     gzipped(cleanCSV[:9]) + zeros + gzipped("") + gzipped(cleanCSV[9:]) + zeros,
		"xz":                xzipped(cleanCSV) + zeros,
	} {
		if got := dense(mustRead(t, contents, "")); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestPaddingHidesNoLostData(t *testing.T) {
	whole, zeros := gzipped(cleanCSV), strings.Repeat("\x00", 512)
	for _, contents := range []string{whole + zeros + cleanCSV, whole[:len(whole)-8] + zeros, whole + zeros + whole[:20]} {
		path := write(t, t.TempDir(), "data", contents)
		_, err := Read(path, Options{})
		checkRefused(t, err, path, "gzip")
	}
}

func TestUnreadableXZFilterIsNamed(t *testing.T) {
	// With several threads, xz puts the sizes of a block before its filters.
	for flags, want := range map[string]string{"--delta -T1": "delta filter", "--x86 -T2": "x86 filter"} {
		cmd := exec.Command(testenv.Program(t, "xz"), append(strings.Fields(flags), "--lzma2=preset=0")...)
		cmd.Stdin = strings.NewReader(cleanCSV)
		packed, err := cmd.Output()
		if err != nil {
			t.Fatal(err)
		}
		path := write(t, t.TempDir(), "data", string(packed))
		_, err = Read(path, Options{})
		checkRefused(t, err, path, want+"|xz -d")
	}
}
