package problems

import (
	"context"
	"math"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems/internal/datafile"
)

// logisticVersion goes up with any change to the bits of these problems, those
// of the search for x* included, since the start is made from it.
const logisticVersion = "1"

// logistic is f(x, i) = log(1 + exp(−zᵢ xᵀyᵢ)) + (λ/2)‖x‖², with λ = 1/rows.
type logistic struct {
	content string // identifies the rows and labels
	radius  float64
	present func() error
	read    func() (*datafile.Set, error)

	// load sets these. All instances share them.
	a      *kernel.Sparse // row i is zᵢyᵢ
	all    []int32        // 0 … rows-1
	d      int
	lambda float64
}

// problem completes p, whose size is set.
func (l *logistic) problem(p *Problem, o Options) (*Problem, error) {
	l.radius = 0.1
	if o.Radius != nil {
		l.radius = math.Abs(*o.Radius)
		if !(*o.Radius >= 0 && *o.Radius < math.Inf(1)) {
			return nil, usage.Errorf("radius must be a number from 0 up, not %v", *o.Radius)
		}
	}
	p.Kind, p.Batch0, p.Budget = "logistic", max(2, (p.Rows+5)/10), 100*int64(p.D)*int64(p.Rows)
	p.Inputs["the numerics of the logistic problems"] = logisticVersion
	return p.finish(o, l, p.Kind, logisticVersion, l.content, l.radius)
}

func (*logistic) traits() Traits { return Traits{Data: true} }

func (*logistic) cost(p *Problem, points int64, coordinates bool) int64 {
	n, d, terms := points-1, int64(p.D), int64(p.Terms)
	if coordinates && points > fewPoints {
		return 30_000 + terms*(3300+7800*n/d) + points*600
	}
	// The last term is the variance, which is half the time or more at N = d.
	return 2000 + terms*(300+(points+7)/8*340+n*110) + points*1000 + n*min(n, 2*d)*50
}

// groupPoints fills several panels of the kernel, since the runs of a group do not all
// read the same rows. Long points come in smaller groups, which stay in the cache.
func (*logistic) groupPoints(p *Problem, points int) int {
	group := min(64, 1<<17/p.D)
	if points > min(fewPoints, group/2) {
		return 0
	}
	return group
}

func (l *logistic) check(*Problem) error { return l.present() }

func (l *logistic) load(ctx context.Context, p *Problem, known *Minimum) error {
	return l.start(ctx, p, known, false)
}

func (l *logistic) start(ctx context.Context, p *Problem, known *Minimum, rough bool) error {
	if l.a == nil {
		set, err := l.read()
		if err != nil {
			return err
		}
		l.adopt(set)
	}
	if known == nil || len(known.X) != p.D {
		known = cachedMinimum(l.content, p.D)
	}
	if known == nil {
		iterations := 20000
		if rough {
			iterations = min(iterations, 10+2e8/(p.Rows*(p.Terms+10)+100*p.D))
		}
		var err error
		if known, err = l.minimize(ctx, iterations); err != nil {
			return usageUnlessStopped(ctx, p.Name, err)
		}
		if !rough {
			cacheMinimum(l.content, known)
		}
	}
	// The start is x* + r‖x*‖s/√d, with signs from SplitMix64 at seed 0.
	offset := l.radius * math.Sqrt(kernel.Dot(known.X, known.X)) / math.Sqrt(float64(p.D))
	p.X0, p.Minimum = make([]float64, p.D), known
	for j, x := range known.X {
		p.X0[j] = x - offset
		if random.Word(0, uint64(j))>>63 == 1 {
			p.X0[j] = x + offset
		}
	}
	return nil
}

func usageUnlessStopped(ctx context.Context, name string, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return usage.Errorf("%s: %w", name, err)
}

// adopt takes over a set's arrays, and folds the labels into them.
func (l *logistic) adopt(set *datafile.Set) {
	for i, positive := range set.Positive {
		for k := set.Start[i]; !positive && k < set.Start[i+1]; k++ {
			set.Value[k] = -set.Value[k]
		}
	}
	l.a, l.all = kernel.NewSparse(set.D, set.Start, set.Index, set.Value), random.Identity(set.Rows)
	l.d, l.lambda = set.D, 1/float64(set.Rows)
}

func (l *logistic) open(_ context.Context, p *Problem) evaluator {
	e := &logisticEvaluator{logistic: l}
	if !p.options.Replace {
		e.shuffle = random.NewShuffle(len(l.all))
	}
	return e
}
