package random

import (
	"math"
	"slices"
	"testing"
)

// These are the published first outputs of SplitMix64 for seed 0.
func TestWordIsSplitMix64(t *testing.T) {
	for i, want := range []uint64{0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F} {
		if got := Word(0, uint64(i)); got != want {
			t.Errorf("word %d is %x", i, got)
		}
	}
}

func TestShuffleIsUniformAndForgetsItsPast(t *testing.T) {
	const draws = 60000
	used, counts := NewShuffle(5), map[[3]int32]float64{}
	for k := range int64(draws) {
		stream := Stream(1, Samples, k)
		used.First(stream, int(k%3))
		got := used.First(stream, 3)
		if want := NewShuffle(5).First(stream, 5)[:3]; !slices.Equal(got, want) {
			t.Fatalf("stream %d: %v after other streams, %v alone", k, got, want)
		}
		counts[[3]int32(got)]++
	}
	if len(counts) != 5*4*3 {
		t.Fatalf("%d ordered triples, want 60", len(counts))
	}
	for triple, n := range counts {
		if math.Abs(n-draws/60) > 4.5*math.Sqrt(draws/60) {
			t.Errorf("%v came %v times", triple, n)
		}
	}
}
