package figure

import (
	"math"
	"testing"
)

type matrix [3][3]float64

func (m matrix) times(v [3]float64) (out [3]float64) {
	for i, row := range m {
		out[i] = clamp(row[0]*v[0]+row[1]*v[1]+row[2]*v[2], 0, 2)
	}
	return out
}

// toXYZ is that of sRGB. Its second row gives the luminance.
var toXYZ = matrix{{0.4124, 0.3576, 0.1805}, {0.2126, 0.7152, 0.0722}, {0.0193, 0.1192, 0.9505}}

// The matrices for colour blindness are those of Machado, Oliveira and Fernandes (2009).
var visions = map[string]matrix{
	"normal":       {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
	"protanopia":   {{0.152286, 1.052583, -0.204868}, {0.114503, 0.786281, 0.099216}, {-0.003882, -0.048116, 1.051998}},
	"deuteranopia": {{0.367322, 0.860646, -0.227968}, {0.280085, 0.672501, 0.047413}, {-0.011820, 0.042940, 0.968881}},
}

func linear(c rgb) (light [3]float64) {
	for i := range light {
		v := float64(c>>(16-8*i)&0xff) / 255
		if light[i] = v / 12.92; v > 0.04045 {
			light[i] = math.Pow((v+0.055)/1.055, 2.4)
		}
	}
	return light
}

// difference returns the distance of two colours in CIELAB, where 2.3 can just be seen.
func difference(vision matrix, a, b rgb) float64 {
	f := func(t float64) float64 {
		if t < 0.008856 {
			return 7.787*t + 16.0/116
		}
		return math.Cbrt(t)
	}
	var d [3]float64
	for i, ofWhite := range toXYZ.times(linear(white)) {
		d[i] = f(toXYZ.times(vision.times(linear(a)))[i]/ofWhite) - f(toXYZ.times(vision.times(linear(b)))[i]/ofWhite)
	}
	return math.Hypot(116*d[1], math.Hypot(500*(d[0]-d[1]), 200*(d[1]-d[2])))
}

// WCAG 2.1 asks a contrast of 3 to 1 of graphics.
func TestNoLineIsFaint(t *testing.T) {
	var colours []rgb
	for _, s := range palette {
		colours = append(colours, s.colour)
	}
	for level := 0.0; level <= 1; level += 0.125 {
		fixed := new(Figure).styles() // ss against rc is the figure of two families
		colours = append(colours, familyColours.at(level), fixed["ss"].colour.shade(level), fixed["rc"].colour.shade(level))
	}
	for _, c := range colours {
		if contrast := 1.05 / (toXYZ.times(linear(c))[1] + 0.05); contrast < 3 {
			t.Errorf("%v has a contrast of %.2f on white", c, contrast)
		}
	}
}

func TestMethodsDifferToTheColourBlind(t *testing.T) {
	for name, vision := range visions {
		for i, a := range palette {
			for _, b := range palette[:i] {
				if d := difference(vision, a.colour, b.colour); d < 14 {
					t.Errorf("with %s vision, %v and %v differ by %.1f", name, a.colour, b.colour, d)
				}
			}
		}
	}
}
