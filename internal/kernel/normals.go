package kernel

import "math"

// Block is the number of normal variates that are made together.
const Block = 16

var (
	// 2 atanh(r)/r in r², for |r| <= 3 - 2√2.
	atanhNarrow = [8]float64{0.14617807153417325, 0.15331611722055008, 0.1818289243253687,
		0.22222211089379496, 0.28571428626253836, 0.3999999999989889, 0.666666666666667, 2}
	// sin(πt)/t and cos(πt) in t², for |t| <= 1/2.
	sinPiPoly = [8]float64{-2.113362735205297e-05, 0.0004659870158043378, -0.0073703643265304155,
		0.08214587881631043, -0.599264528825224, 2.5501640398618677, -5.1677127800497855, 3.1415926535897927}
	cosPiPoly = [9]float64{4.149564353942586e-06, -0.00010456655338748738, 0.0019295562724817132,
		-0.025806888737002202, 0.23533063012953284, -1.335262768843447, 4.058712126416497, -4.934802200544676, 1}
)

// Normals returns standard normal variates from to from+n-1 of a stream. Each
// depends on the stream and its place alone. They lie in buffer, which needs
// n + 2*Block elements, and start it if from is 0.
func Normals(buffer []float64, stream, from uint64, n int) []float64 {
	skip := int(from % Block)
	blocks := (skip + n + Block - 1) / Block
	out, counter := buffer[:blocks*Block], from/Block*8
	if active != portable && blocks > 0 {
		normalsVector(out, stream, counter)
		return out[skip : skip+n]
	}
	for i := range blocks * 8 {
		at := i/8*Block + i%8
		out[at], out[at+8] = normalPair(philox(counter+uint64(i), stream))
	}
	return out[skip : skip+n]
}

// philox is Philox4x32-7 with a zero key (Salmon, Moraes, Dror and Shaw,
// "Parallel random numbers: as easy as 1, 2, 3", 2011). It needs no state, and
// only the multiplication that AVX2 has.
func philox(counter, stream uint64) (a, b uint64) {
	c0, c1, c2, c3 := uint32(counter), uint32(counter>>32), uint32(stream), uint32(stream>>32)
	for round := range uint32(7) {
		p0, p1 := uint64(c0)*0xD2511F53, uint64(c2)*0xCD9E8D57
		c0, c1, c2, c3 = uint32(p1>>32)^c1^round*0x9E3779B9, uint32(p1), uint32(p0>>32)^c3^round*0xBB67AE85, uint32(p0)
	}
	return uint64(c0)<<32 | uint64(c1), uint64(c2)<<32 | uint64(c3)
}

// normalPair is the Box–Muller transform, which has no branches. With 52 bits
// for the radius it reaches 8.5 standard deviations.
func normalPair(a, b uint64) (cos, sin float64) {
	const one, rootHalf = 0x3FF0000000000000, 0x3FE6A09E667F3BCD
	// Split a uniform variate on (0, 1] into m·2^e, with m from √½ to √2.
	u := math.Float64bits(2-math.Float64frombits(a>>12|one)) + (one - rootHalf)
	e := float64(int(u>>52) - 1023)
	m := math.Float64frombits(u&(1<<52-1) + rootHalf)
	r := (m - 1) / (m + 1)
	radius := math.Sqrt(math.FMA(e, math.Ln2, horner(atanhNarrow[:], r*r)*r) * -2)

	// The angle πt covers the right half of the circle, and one bit mirrors it.
	t := math.Float64frombits(b>>12|one) - 1.5
	cos = math.Float64frombits(math.Float64bits(horner(cosPiPoly[:], t*t)) ^ b<<63)
	return cos * radius, horner(sinPiPoly[:], t*t) * t * radius
}
