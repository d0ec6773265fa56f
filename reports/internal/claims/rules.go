package claims

// A family is a problem that claims were made for.
type family int

const (
	mushroom family = iota
	mnist
	chebyquad
)

var families = map[string]family{
	"mushroom": mushroom, "mnist": mnist, "chebyquad-abs-1e-3": chebyquad, "chebyquad-abs-1e-5": chebyquad,
}

// A rule turns a claim into parts. Scripts depend on its id.
type rule struct {
	id, text string
	on       map[family][]string // the methods that test is given, by problem
	test     func(t trial, methods []string)
}

var (
	smoothing  = []string{"gs", "ss"}
	others     = []string{"fd", "rc"}
	randomised = []string{"gs", "ss", "rc"}
	plotted    = []string{"fd", "gs", "ss", "rc"} // the paper's figures leave rs out
)

var rules = []rule{
	{"fd-leads-early", "fd leads at small budgets",
		map[family][]string{mushroom: randomised},
		func(t trial, methods []string) { t.allLess(earlyGap, []string{"fd"}, methods) }},
	{"smoothing-wins", "Smoothing wins at the full budget",
		map[family][]string{mushroom: others, mnist: others, chebyquad: others},
		func(t trial, methods []string) { t.allLess(finalGap, smoothing, methods) }},
	{"methods-alike", "All methods perform alike",
		map[family][]string{mnist: plotted},
		func(t trial, methods []string) {
			for i, a := range methods {
				for _, b := range methods[i+1:] {
					t.compare(finalGap, side{a, ""}, alike, side{b, ""})
				}
			}
		}},
	{"smoothing-batch-faster", "Smoothing's batch grows faster",
		map[family][]string{mushroom: others},
		func(t trial, methods []string) { t.allLess(timeToHalfBatch, smoothing, methods) }},
	{"smoothing-batch-slower", "Smoothing's batch grows more slowly",
		map[family][]string{mnist: others},
		func(t trial, methods []string) { t.allLess(timeToHalfBatch, methods, smoothing) }},
	{"smoothing-batch-slower", "Smoothing's batch grows more slowly",
		map[family][]string{chebyquad: others},
		func(t trial, methods []string) { t.allLess(midwayBatch, smoothing, methods) }},
	{"ss-beats-rc-small-n", "ss beats rc at small N",
		map[family][]string{mushroom: nil, mnist: nil, chebyquad: nil},
		func(t trial, _ []string) { t.compare(finalGap, side{"ss", "1"}, less, side{"rc", "1"}) }},
	{"rc-beats-ss-large-n", "rc beats ss at large N",
		map[family][]string{mushroom: nil, mnist: nil},
		func(t trial, _ []string) {
			t.compare(finalGap, side{"rc", "d"}, less, side{"ss", "d"})
			t.claim.Crossing = t.crossing()
		}},
	{"small-n-better", "Small N is better",
		map[family][]string{mushroom: randomised, mnist: smoothing},
		acrossN("5", less, "d")},
	{"large-n-alike", "Large values of N perform alike",
		map[family][]string{mushroom: randomised},
		acrossN("0.5d", alike, "d")},
	{"n-little-effect", "N has little effect",
		map[family][]string{mnist: {"rc"}},
		acrossN("5", alike, "d")},
	{"large-n-better", "Large N is better",
		map[family][]string{chebyquad: randomised},
		acrossN("d", less, "1")},
	{"large-alpha-starts-worse", "A large α starts worse and ends better",
		map[family][]string{mushroom: randomised},
		func(t trial, methods []string) { t.steps(methods, "α against α/4", 0.25, startsWorseEndsBetter) }},
	{"largest-stable-alpha", "Tuning picks the largest stable α",
		map[family][]string{mushroom: randomised, chebyquad: randomised},
		func(t trial, methods []string) { t.steps(methods, "2α is unstable", 2, unstable) }},
	{"rs-like-rc", "rs behaves like rc",
		map[family][]string{mushroom: nil, chebyquad: nil},
		func(t trial, _ []string) { t.compare(finalGap, side{"rs", ""}, alike, side{"rc", ""}) }},
}

// acrossN compares each method with itself at two values of N.
func acrossN(a string, r relation, b string) func(trial, []string) {
	return func(t trial, methods []string) {
		for _, m := range methods {
			t.compare(finalGap, side{m, a}, r, side{m, b})
		}
	}
}

func (t trial) allLess(m measure, lower, higher []string) {
	for _, a := range lower {
		for _, b := range higher {
			t.compare(m, side{a, ""}, less, side{b, ""})
		}
	}
}
