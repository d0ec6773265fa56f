package engine

// costs is what is known of the time that a part's runs take.
type costs struct {
	guess      float64 // seconds a run, by the grid alone
	pending    int     // runs still to do
	unclaimed  int     // of those, the ones that its search has not asked for yet
	samples    int     // runs or probes timed
	seconds    float64 // their sum
	startUp    float64 // seconds that a user's process takes before its first run
	companions int     // other runs that each is expected to share its group with
}

func (c *costs) measure(seconds float64) { c.samples, c.seconds = c.samples+1, c.seconds+seconds }

// A costModel corrects the guesses by timings: a part's own where it has some,
// and else those of the parts that are most like it.
type costModel map[scope]*struct{ timed, guessed float64 }

// A scope is a set of parts whose guesses are likely wrong by the same factor.
type scope struct{ usersMethod, problem, family string }

// scopes returns those of the part, the narrowest first. A user's method has its
// own, since its time has nothing to do with that of the others.
func (p *part) scopes() [3]scope {
	s, method := p.series, ""
	if s.UsersMethod {
		method = s.Name
	}
	return [3]scope{{method, s.Problem.Key, ""}, {method, "", s.Problem.Kind}, {method, "", ""}}
}

func newCostModel(parts []*part) costModel {
	model := costModel{}
	for _, p := range parts {
		if p.samples == 0 {
			continue
		}
		for _, scope := range p.scopes() {
			if model[scope] == nil {
				model[scope] = new(struct{ timed, guessed float64 })
			}
			weight := float64(min(p.samples, 8))
			model[scope].timed += weight * p.seconds / float64(p.samples)
			model[scope].guessed += weight * p.guess
		}
	}
	return model
}

// timed reports whether the part, or one like it on the same problem, has a timing.
func (m costModel) timed(p *part) bool { return m[p.scopes()[0]] != nil }

// perRun returns the seconds of one of a part's runs.
func (m costModel) perRun(p *part) float64 {
	if p.samples > 0 {
		return p.seconds / float64(p.samples)
	}
	for _, scope := range p.scopes() {
		if sums := m[scope]; sums != nil {
			return p.guess * sums.timed / sums.guessed
		}
	}
	return p.guess
}

// untilEnd returns the seconds from the start of one of a part's runs to its end,
// which is the time of its whole group.
func (m costModel) untilEnd(p *part) float64 { return m.perRun(p) * float64(1+p.companions) }

func (m costModel) pendingSeconds(parts []*part) float64 {
	sum := 0.0
	for _, p := range parts {
		sum += float64(p.pending) * m.perRun(p)
	}
	return sum
}

// leastSeconds returns how long the part's pending runs take on any number of
// workers, if its search allows only a few at a time, and else 0.
func (m costModel) leastSeconds(p *part) float64 {
	if p.lag() == 0 {
		return 0
	}
	return float64(p.pending) * m.perRun(p) / float64(p.lag())
}

// secondsLeft returns how long some workers take for the pending runs of the parts.
func (m costModel) secondsLeft(parts []*part, workers int) float64 {
	seconds := m.pendingSeconds(parts) / float64(workers)
	for _, p := range parts {
		seconds = max(seconds, m.leastSeconds(p))
	}
	return seconds
}
