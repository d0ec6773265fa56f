package sweep

import (
	"context"
	"errors"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
)

// Solve does one run of the first configuration of a grid, and keeps its last
// iterate. It stores nothing. The bits are those that Tune would store.
func Solve(ctx context.Context, g *Grid, seed int64, o Options) (run store.Run, err error) {
	info := &g.Study.Problems[0]
	if info.Series[0].Sampled() {
		return run, usage.Errorf("the configurations of grid %s come from its search, so it has no first one", g.Study.Name)
	}
	p := newPart(g.series(info, &info.Series[0]), []int{0})
	o.Workers = 1
	if _, err := check([]*part{p}, &o); err != nil {
		return run, err
	}
	if err := loadProblem(ctx, p.series, nil, &o); err != nil {
		return run, err
	}
	w, j := &worker{ctx: ctx}, p.job(0, seed)
	defer w.close()
	j.keepX = true
	run, err = w.run(ctx, j)
	if err == nil && run.Status == store.Failed {
		err = errors.New(run.Error)
	}
	return run, err
}
