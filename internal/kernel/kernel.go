// Package kernel holds the inner loops. Each has a portable twin and, on amd64,
// AVX2 and AVX-512 versions that give the same bits: lanes hold independent
// results, or a number of partial sums that does not depend on the width.
//
// The order of every sum here decides stored results. Changing one means
// raising the numerics versions of the solver and the problems. No library
// promises its order, which is why these are our own.
package kernel

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

import (
	"fmt"
	"os"
	"unsafe"
)

type level int

const (
	portable level = iota
	avx2
	avx512
)

var levelNames = [...]string{"portable", "avx2", "avx512"}

var active, settingError = choose(os.Getenv("SWEEP_KERNELS"))

func choose(setting string) (level, error) {
	if setting == "" || setting == "auto" {
		return supported(), nil
	}
	for l, name := range levelNames {
		if name == setting {
			return min(level(l), supported()), nil
		}
	}
	return supported(), fmt.Errorf("SWEEP_KERNELS is %q; it takes portable, avx2, avx512 or auto", setting)
}

// Name names the kernels in use. The error tells of a bad SWEEP_KERNELS.
func Name() (string, error) { return levelNames[active], settingError }

// A View is a matrix whose row i starts at Data[i*Stride]. With a Stride of 0
// one row serves for all.
type View struct {
	Data   []float64
	Stride int
}

// Rows views data as rows that are stride apart.
func Rows(data []float64, stride int) View { return View{data, stride} }

// Row views data as one row that serves for all.
func Row(data []float64) View { return View{Data: data} }

// first returns the address of the first element, and panics unless the view
// holds that many rows and columns, both positive.
func (v View) first(rows, cols int) *float64 {
	_ = v.Data[(rows-1)*v.Stride+cols-1]
	return &v.Data[0]
}

func (v View) row(i, cols int) []float64 { return v.Data[i*v.Stride:][:cols] }

// Grow returns a slice of n elements, in buffer if that has room. New ones are
// zero and start a cache line.
func Grow(buffer []float64, n int) []float64 {
	if cap(buffer) >= n {
		return buffer[:n]
	}
	buffer = make([]float64, n+8)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0])) % 64 / 8)
	return buffer[skip : skip+n : skip+n]
}

// Filled returns n copies of value.
func Filled(n int, value float64) []float64 {
	out := Grow(nil, n)
	for i := range out {
		out[i] = value
	}
	return out
}
