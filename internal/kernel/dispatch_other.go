//go:build !amd64

package kernel

func supported() level { return portable }

// The vector kernels are never called here.

func mulAddVector(int, int, View, View, View, View)               {}
func mulSubVector(int, int, View, View, View, View)               {}
func scaleAddVector(int, int, View, View, View, View)             {}
func deviationsVector(int, View, View, []float64)                 {}
func rowDotsVector(int, int, View, View, View)                    {}
func matMulVector(int, int, int, View, []float64, int, int, View) {}
func sumDiffsVector(int, []float64, View) float64                 { return 0 }
func copyVector(int, int, View, View)                             {}
func expVector([]float64, []float64)                              {}
func softplusVector([]float64, []float64, []float64)              {}
func normalsVector([]float64, uint64, uint64)                     {}
func (*Sparse) mulVector(View, []int32, View, int, bool, bool)    {}
