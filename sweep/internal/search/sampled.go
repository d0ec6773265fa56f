package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// Sampled draws configurations from the axes, up to a cap on the runs. It explores
// on seed 1, and spends its last runs on the other seeds of the contenders.
//
// Proposal k sees the results up to k − lag and no later ones, even if they are
// known. So it depends on neither the workers nor the timing.
type Sampled struct{}

// A sampler is the part of a search that random, sobol and bayes differ in.
type sampler interface {
	// explore returns a configuration that has not been tried, or nil if it finds
	// none. left counts the runs that remain for exploring, this one included.
	explore(h *history, left int) study.Params
	// promise returns the loss to expect of each trial, to pick contenders by.
	promise(h *history) []float64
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
	s := &sampling{history: h, sampler: samplers[settings.Method](h.space), stored: map[int]study.Proposal{}, runs: settings.Runs}
	for _, p := range t.Proposals {
		s.stored[p.Number], s.runs = p, max(s.runs, p.Number)
	}
	for number := 1; number <= s.runs; number++ {
		p, err := s.propose(number)
		if err != nil {
			return err
		} else if p.Params == nil {
			break
		}
		_, known := s.stored[number]
		var cutoff *study.Cutoff
		if settings.StopEarly && p.Seed == 1 && (!s.sampler.learns() || s.left(number) > wholeGuesses) {
			cutoff = h.cutoff(p.Params)
		}
		var run study.Run
		wait := r.Start(slices.Values([]Job{{Params: p.Params, Seed: p.Seed, Proposal: &p, Known: known, Cutoff: cutoff,
			Done: func(finished study.Run) { run = finished }}}))
		h.add(p, func() (study.Run, error) {
			err := wait()
			return run, err
		})
		if cutoff != nil {
			h.byIdentity[h.series.IdentityOf(p.Params)].steps = cutoff.Steps
		}
	}
	return h.see(len(h.proposals))
}

// A sampling is one call of Sampled.Run.
type sampling struct {
	*history
	sampler sampler
	stored  map[int]study.Proposal // from earlier calls, by number
	runs    int
}

// contenders returns how many configurations get all the tuning seeds. They take
// about a tenth of the runs, and are at least three where the runs allow.
func (s *sampling) contenders() int {
	if s.seeds == 1 {
		return 0
	}
	runsForOne := 10 * (s.seeds - 1)
	if s.series.Search.StopEarly { // their runs are whole, and so weigh more
		runsForOne *= 2
	}
	return min(max(s.runs/runsForOne, min(3, s.runs/(3*s.seeds)), 1), 20)
}

// left counts the runs that remain for exploring, from a proposal on.
func (s *sampling) left(number int) int { return s.runs - s.contenders()*(s.seeds-1) - number + 1 }

// wholeGuesses is how many of a model's last guesses are never stopped early.
const wholeGuesses = 2

// propose returns a run to do, or one with no Params if none is left.
func (s *sampling) propose(number int) (study.Proposal, error) {
	settings := s.series.Search
	if s.sampler.learns() || settings.StopEarly {
		if err := s.see(number - settings.Lag); err != nil {
			return study.Proposal{}, err
		}
	}
	p, known := s.stored[number]
	left := s.left(number)
	if !known {
		p = study.Proposal{Search: settings.Key, Number: number, Seed: 1}
	}
	if !known && left > 0 {
		p.Params = s.sampler.explore(s.history, left)
	}
	if p.Params != nil && p.Seed == 1 {
		return p, nil
	}
	// A known proposal waits as it did at first, so that later ones see the same results.
	if err := s.see(s.waveStart() - 1); err != nil || known {
		return p, err
	}
	if t := s.bestContender(); t != nil {
		p.Params, p.Seed = t.params, t.nextSeed()
	} else if left <= 0 && s.anyResult() { // else the runs are kept for after --retry-failed
		p.Params = s.sampler.explore(s.history, 1)
	}
	return p, nil
}

// waveStart returns the first number of the wave that the next contender's run
// belongs to. The runs of a wave go side by side. There are two waves, so that
// the second can make up for contenders that fail in the first.
func (s *sampling) waveStart() int {
	streak := 0
	for streak < len(s.proposals) && s.proposals[len(s.proposals)-1-streak].Seed > 1 {
		streak++
	}
	size := max((s.contenders()+1)/2*(s.seeds-1), 1)
	return len(s.proposals) + 1 - streak%size
}

// bestContender returns the trial that is to get its next seed, or nil. One that
// has begun its other seeds goes first.
func (s *sampling) bestContender() *trial {
	promise := s.sampler.promise(s.history)
	var open []int
	for i, t := range s.trials {
		if len(t.proposed) < s.seeds && len(t.losses) > 0 && !t.stopped && !slices.Contains(t.losses, math.Inf(1)) {
			open = append(open, i)
		}
	}
	if len(open) == 0 {
		return nil
	}
	best := s.trials[slices.MinFunc(open, func(a, b int) int {
		return cmp.Or(cmp.Compare(len(s.trials[b].proposed), len(s.trials[a].proposed)), cmp.Compare(promise[a], promise[b]))
	})]
	// A model takes a rugged loss for noise. The first contenders' seeds show what
	// luck can do, and a lead of more than twice that is real.
	lowest := s.trials[slices.MinFunc(open, func(a, b int) int { return cmp.Compare(s.trials[a].meanLoss(), s.trials[b].meanLoss()) })]
	if spread, known := s.seedSpread(); known && len(best.proposed) == 1 && (best.meanLoss()-lowest.meanLoss())/2 > spread {
		return lowest
	}
	return best
}
