package problems

import (
	"slices"
	"sync"
)

// askEach is ask for a plain executable, which starts for each point and seed.
func (e *simulatorEvaluator) askEach(want string, points []float64, seeds []uint64) ([]float64, error) {
	worker := e.workers.take()
	defer e.workers.free(worker)
	e.values = e.values[:0]
	for x := range slices.Chunk(points, len(e.x0)) {
		for _, seed := range seeds {
			result, err := e.call(e.ctx, x, seed, worker)
			if err != nil {
				return nil, err
			}
			e.values = append(e.values, result[:e.width(want)]...)
		}
	}
	return e.values, nil
}

// workerNumbers gives each of the calls that go on side by side the lowest free number.
type workerNumbers struct {
	mu    sync.Mutex
	taken []bool
}

func (w *workerNumbers) take() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	number := slices.Index(w.taken, false)
	if number < 0 {
		number, w.taken = len(w.taken), append(w.taken, false)
	}
	w.taken[number] = true
	return number
}

func (w *workerNumbers) free(number int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.taken[number] = false
}
