package summary

import "github.com/sweep/sweep/store"

// safeStep returns the largest step size for which the paper proves linear
// convergence, or 0 where its analysis does not cover the problem or the method.
func safeStep(method string, params store.Params, dimension int, facts store.Facts) float64 {
	if facts.L <= 0 || facts.Mu <= 0 {
		return 0
	}
	for name, analysed := range map[string]string{"difference": "forward", "sampling": "norm", "step": "constant"} {
		if v, ok := params.Get(name); ok && v.Text != analysed {
			return 0
		}
	}
	theta := 0.9
	if v, ok := params.Get("theta"); ok {
		theta = v.Num
	}
	directions, _ := params.Get("N")
	n, d := directions.Num, float64(dimension)
	omega := 1 / (4 * (1 + float64(theta*theta)) * facts.L)
	switch method {
	case "fd":
		return omega
	case "gs", "ss":
		return omega * n / (n + float64(4.5*d))
	case "rc", "rs":
		return omega * n / d
	}
	return 0
}
