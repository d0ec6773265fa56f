package search

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// Sampled draws configurations from the axes, up to a limit on the runs or the time. It
// explores with one run of each, and spends its last runs on the other seeds of the contenders.
//
// Proposal k sees the results up to k − lag and no later ones, even if they are
// known. So it depends on neither the workers nor the timing, until time runs out.
type Sampled struct{}

// A sampler is the part of a search that random, sobol and bayes differ in.
type sampler interface {
	// explore returns a configuration that has not been tried, or nil if it finds
	// none. left counts the runs that remain for exploring, this one included.
	explore(h *history, left int) study.Params
	// seed returns the one that the next new configuration is to run on.
	seed(h *history) int64
	// effect returns what a seed is taken to add to every loss.
	effect(h *history, seed int64) float64
	appraise(h *history) appraisal
	// learns reports whether explore looks at results.
	learns() bool
}

var samplers = map[string]func(*space) sampler{
	"random": func(sp *space) sampler { return sequence{sp, randomPoint} },
	"sobol":  func(sp *space) sampler { return sequence{sp, sobolPoint} },
	"bayes":  newBayes,
}

func (Sampled) Expected(t *results.Table, _ []int) int { return t.Open() }

func (Sampled) Run(r Runner, t *results.Table, _ []int) error {
	h, settings := newHistory(t), t.Series.Search
	s := &sampling{history: h, runner: r, sampler: samplers[settings.Method](h.space), stored: map[int]study.Proposal{}, runs: settings.Runs}
	if s.runs == 0 {
		s.runs = study.MostRuns
	}
	s.contenders = h.contendersFor(s.runs)
	last := 0
	for _, p := range t.Proposals {
		if p.Inherited() {
			s.start(p, true, nil)
			h.inherited++
		} else {
			s.stored[p.Number], last = p, max(last, p.Number)
		}
	}
	if err := s.seeInherited(); err != nil {
		return err
	}
	for number := 1; ; number++ {
		if number == last+1 && settings.Time > 0 {
			if err := s.startClock(); err != nil {
				return err
			}
		}
		p, err := s.propose(number, number <= last)
		if err != nil {
			return err
		} else if p.Params == nil {
			return h.see(len(h.proposals))
		}
		s.startOwn(p)
	}
}

// A sampling is one call of Sampled.Run.
type sampling struct {
	*history
	runner  Runner
	sampler sampler
	stored  map[int]study.Proposal // from earlier calls, by number

	runs       int      // the cap, which a clock may lower
	contenders int      // how many configurations are to get all the seeds
	rivals     []*trial // the contenders since the last run of exploring
	streak     int      // their runs

	clock *clock // nil unless the search has a limit on its time, and is past its stored runs
	timed int    // how many proposals the clock has counted
}

// start hands a proposal to the runner, and returns its trial.
func (s *sampling) start(p study.Proposal, known bool, cutoff *study.Cutoff) *trial {
	var run study.Run
	wait := s.runner.Start(slices.Values([]Job{{Params: p.Params, Seed: p.Seed, Proposal: &p, Known: known, Cutoff: cutoff,
		Done: func(finished study.Run) { run = finished }}}))
	t := s.add(p, func() (study.Run, error) {
		err := wait()
		return run, err
	})
	if len(t.proposed) == 1 || p.Inherited() {
		s.rivals, s.streak = nil, 0
	} else if s.streak++; !slices.Contains(s.rivals, t) {
		s.rivals, t.contends = append(s.rivals, t), true
	}
	return t
}

// seeInherited reads the inherited runs, which every proposal may see.
func (s *sampling) seeInherited() error {
	err := s.see(s.inherited)
	for _, t := range s.trials {
		if t.stopped {
			t.steps = wholeSteps(s.peers(t.params))
		}
	}
	return err
}

// wholeGuesses is how many of a model's last guesses are never stopped early.
const wholeGuesses = 2

// startOwn starts a proposal that is not inherited, with the rule that may stop its run.
func (s *sampling) startOwn(p study.Proposal) {
	_, known := s.stored[p.Number]
	if !s.series.Search.StopEarly || s.tried(p.Params) {
		s.start(p, known, nil)
		return
	}
	var cutoff *study.Cutoff
	peers := s.peers(p.Params)
	if !s.sampler.learns() || s.left(p.Number) > wholeGuesses {
		cutoff = newCutoff(peers, p.Seed, func(seed int64) float64 { return s.sampler.effect(s.history, seed) })
	}
	s.start(p, known, cutoff).steps = wholeSteps(peers)
}

// left counts the runs that remain for exploring, from a proposal on.
func (s *sampling) left(number int) int {
	closing := s.contenders * (s.seeds - 1)
	left := s.runs - closing - number + 1
	if s.clock != nil && left > 0 {
		return min(left, s.clock.runsLeft(closing))
	}
	return left
}

// propose returns a run to do, or one with no Params if none is left. early says that
// it or a later one is stored, so that no limit can hold it back.
func (s *sampling) propose(number int, early bool) (study.Proposal, error) {
	settings := s.series.Search
	if settings.Waits() {
		if err := s.see(s.inherited + number - settings.Lag); err != nil {
			return study.Proposal{}, err
		}
	}
	if err := s.keepTime(number); err != nil {
		return study.Proposal{}, err
	}
	p, known := s.stored[number]
	left := s.left(number)
	if !known {
		p = study.Proposal{Search: settings.Key, Number: number, Seed: s.sampler.seed(s.history)}
	}
	if !known && left > 0 {
		p.Params = s.explore(left)
	}
	if p.Params != nil && !s.tried(p.Params) {
		return p, nil
	}
	// A known proposal waits as it did at first, so that later ones see the same results.
	beyond := number > s.runs
	if err := s.see(s.beforeWave(beyond)); err != nil || known || beyond && !early && !s.lacksWinner() {
		return p, err
	}
	if t := s.bestContender(s.sampler, s.rivals); t != nil {
		p.Params, p.Seed = t.params, s.nextSeed(t)
	} else if left <= 0 && (early || !beyond && s.anyResult()) { // else the runs are kept for after --retry-failed
		p.Params = s.explore(1)
	}
	return p, nil
}

// explore returns the first setting of `start` that has not been tried, or else the sampler's.
func (s *sampling) explore(left int) study.Params {
	for _, params := range s.series.Search.Start {
		if !s.tried(params) {
			return params
		}
	}
	return s.sampler.explore(s.history, left)
}

// beforeWave counts the proposals before the wave that the next contender's run belongs
// to. The runs of a wave go side by side. There are two waves, so that the second can
// make up for contenders that fail in the first. Beyond the cap, runs go one by one.
func (s *sampling) beforeWave(beyond bool) int {
	if beyond {
		return len(s.proposals)
	}
	return len(s.proposals) - s.streak%max((s.contenders+1)/2*(s.seeds-1), 1)
}

// startClock starts that of a search whose stored runs have been gone through.
func (s *sampling) startClock() error {
	settings := s.series.Search
	s.clock, s.timed = &clock{limit: settings.Time.Seconds(), atATime: s.runner.Workers()}, len(s.proposals)
	if settings.Waits() {
		s.clock.atATime = min(s.clock.atATime, settings.Lag)
	}
	var earlier []study.Run
	for _, result := range s.results[s.inherited:] {
		run, err := result()
		if err != nil {
			return err
		}
		earlier = append(earlier, run)
	}
	s.clock.start(earlier)
	return nil
}

// keepTime waits until a proposal's run could start. If there is no time to explore
// any further, it lowers the cap to the runs of the contenders.
func (s *sampling) keepTime(number int) error {
	c := s.clock
	if c == nil {
		return nil
	}
	for ; s.timed <= len(s.proposals)-c.atATime; s.timed++ {
		run, err := s.results[s.timed]()
		if err != nil {
			return err
		}
		c.count(run)
	}
	if exploring := number <= s.runs-s.contenders*(s.seeds-1); exploring && c.done > 0 {
		s.contenders = s.contendersFor(int(math.Min(float64(s.runs), float64(number)+max(c.limit-c.spent(), 0)/c.pace())))
		if s.left(number) <= 0 {
			s.runs = min(s.runs, number-1+max(s.contenders*(s.seeds-1)-s.streak, 0))
		}
	}
	// Once the time is up, only a contender that has begun is completed.
	begun := func(t *trial) bool { return len(t.proposed) < s.seeds && !t.unstable() }
	if number > 1 && c.spent() >= c.limit && !slices.ContainsFunc(s.rivals, begun) {
		s.runs = min(s.runs, number-1)
	}
	return nil
}
