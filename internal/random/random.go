// Package random names streams of random numbers. A stream has no state: its
// i-th number depends on its name and i alone.
package random

import "math/bits"

// A Purpose keeps apart the streams of one seed and iteration. The values are
// part of every stored result.
type Purpose uint64

// The purposes.
const (
	Directions Purpose = 1
	Samples    Purpose = 2
	Scoring    Purpose = 3 // samples that no solver sees
	Starts     Purpose = 4
)

// Word returns output i, from 0, of SplitMix64 seeded with stream.
func Word(stream, i uint64) uint64 {
	z := stream + (i+1)*0x9E3779B97F4A7C15
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

// Uniform returns the i-th number of a stream, uniform on [0, 1).
func Uniform(stream uint64, i int) float64 {
	return float64(float64(Word(stream, uint64(i))>>11) / (1 << 53))
}

// Stream names the stream of a seed, a purpose and an iteration.
func Stream(seed int64, purpose Purpose, iteration int64) uint64 {
	return Word(Word(Word(0, uint64(seed)), uint64(purpose)), uint64(iteration))
}

// Below returns the i-th number of a stream, uniform on 0 … n-1.
func Below(stream uint64, i, n int) int {
	high, _ := bits.Mul64(Word(stream, uint64(i)), uint64(n))
	return int(high)
}

// A Shuffle draws from 0 … n-1 without replacement, at a cost that follows the
// number drawn and not n.
type Shuffle struct {
	order  []int32
	stream uint64
	drawn  int
}

// NewShuffle returns a Shuffle of n items.
func NewShuffle(n int) *Shuffle { return &Shuffle{order: Identity(n)} }

// Identity returns 0 … n-1.
func Identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// First returns the first count items of a stream's permutation. They are valid
// until another stream is asked for.
func (s *Shuffle) First(stream uint64, count int) []int32 {
	order := s.order
	if stream != s.stream {
		s.restore()
		s.stream = stream
	}
	for i := s.drawn; i < count; i++ {
		j := i + Below(stream, i, len(order)-i)
		order[i], order[j] = order[j], order[i]
	}
	s.drawn = max(s.drawn, count)
	return order[:count]
}

// restore puts every item back in its own place.
func (s *Shuffle) restore() {
	order, drawn := s.order, int32(s.drawn)
	if s.drawn < len(order) {
		// A place past the drawn ones was touched only if its own item was drawn. For the
		// other items max gives a harmless place, since a branch could not be predicted.
		for _, item := range order[:drawn] {
			place := max(item, drawn)
			order[place] = place
		}
	}
	for i := range order[:drawn] {
		order[i] = int32(i)
	}
	s.drawn = 0
}
