package solve

import "math"

// A user who gives a simulator a budget pays for every call, so the checks and the
// scores come out of it. A built-in problem costs nothing, and its method gets it all.

// scoringShare is the share of the budget that scoring may take from the method, and
// quietShare is that on a code that has shown no noise.
const scoringShare, quietShare = 0.1, 0.04

// callsLeft returns how many calls may still be made.
func (s *solving) callsLeft() int {
	if !s.paysForScores() {
		return math.MaxInt
	}
	return int(s.budget - s.calls().Total)
}

// methodBudget returns what the checks and the scores leave for the method.
func (s *solving) methodBudget() int64 {
	if !s.paysForScores() {
		return s.budget
	}
	const leastScoring = 4 // two samples each give the answer and the start an error
	wanted := 2 * s.problem.ScoreSamples()
	if !s.problem.Estimated && s.problem.Traits().Child {
		wanted = 2 * (1 + samplesForExact)
	} else if !s.problem.Estimated {
		wanted = 2
	} else if s.dispatcher.NoiseFree() {
		wanted = min(wanted, max(int(quietShare*float64(s.budget)), leastScoring))
	}
	kept := min(wanted, max(int(scoringShare*float64(s.budget)), leastScoring))
	return int64(max(s.callsLeft()-kept-s.dispatcher.CallsForJumps(), 1))
}

// samplesForExact is how many calls are kept to check each noise-free value of a simulator.
const samplesForExact = 256

// checkExactAtStart scores the start of a simulator that claims a noise-free value, and
// checks that claim. Only a doubtful one takes many calls, so it may have half the budget.
func (s *solving) checkExactAtStart() (err error) {
	const leastBudget = 160 // of which the check's first samples take a tenth
	if !s.problem.Estimated && s.problem.Traits().Child && s.budget >= leastBudget {
		s.start, err = s.scoreOf(s.instance.X0, s.callsLeft()/2)
	}
	return err
}

// paysForScores reports whether the budget covers the checks and the scores too. On a
// benchmark it is the method's alone, as in a study.
func (s *solving) paysForScores() bool {
	return s.problem.Traits().UsersCode && !s.problem.Traits().Suite
}
