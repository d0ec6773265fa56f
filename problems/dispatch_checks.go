package problems

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sweep/sweep/problems/internal/journal"
)

// A question is a request that checks a simulator. It is sent whole and as it is,
// since the order within it is part of the check.
type question struct {
	want   string
	points [][]float64
	seeds  []uint64
}

// askSimulator returns the numbers of each question, point after point.
func (d *Dispatcher) askSimulator(s *simulator, questions []question) ([][]float64, error) {
	answers := make([][]float64, len(questions))
	var tasks []*task
	var crash error // which leaves the Dispatcher fit for other points
	for i, q := range questions {
		d.questions++
		calls := len(q.points) * len(q.seeds)
		answers[i] = make([]float64, calls*s.width(q.want))
		records := q.records(d.questions, answers[i])
		if d.journal != nil && d.journal.ReplayAll(records) {
			d.count(0, calls)
			if d.failures != nil {
				d.failures.proven = true
			}
			continue
		}
		tasks = append(tasks, &task{calls: calls,
			ask: func(e evaluator) error {
				client := e.(*simulatorEvaluator)
				client.extraTimeouts = calls - 1
				values, err := client.ask(q.want, slices.Concat(q.points...), q.seeds)
				client.extraTimeouts = 0
				copy(answers[i], values)
				return err
			},
			finish: func() error {
				if d.journal == nil {
					return nil
				}
				return d.journal.Add(records)
			},
			crashed: func(cause error) error {
				crash, tasks = cmp.Or(crash, cause), nil
				return nil
			}})
	}
	err := d.run(func() (next *task) {
		if len(tasks) > 0 {
			next, tasks = tasks[0], tasks[1:]
		}
		return next
	})
	if err = cmp.Or(err, crash); err != nil {
		return nil, fmt.Errorf("simulator %s: %w", d.problem.Name, err)
	}
	return answers, nil
}

// records returns a record for each point, whose Values are parts of answer. They
// bear the question's number, so that the answer to one never stands in for its repeat.
func (q question) records(number int, answer []float64) []journal.Record {
	var records []journal.Record
	for values := range slices.Chunk(answer, len(answer)/len(q.points)) {
		subject := journal.About(fmt.Sprintf("check %d of %s", number, q.want), q.points[len(records)])
		records = append(records, journal.Record{Subject: subject, Seeds: q.seeds, Values: values})
	}
	return records
}

// remember keeps the values that answered a question, so that they are not paid for again.
func (d *Dispatcher) remember(q question, values []float64) {
	// A value may be free of noise while the other outputs are not.
	for i := 0; d.memory != nil && d.problem.limits == nil && i < len(values); i++ {
		point, seed := bitsOf(q.points[i/len(q.seeds)]), q.seeds[i%len(q.seeds)]
		if _, known := d.memory.checked[checkedCall{point, seed}]; !known {
			d.memory.checked[checkedCall{point, seed}] = values[i]
			d.memory.learn(wantValues, point, seed, values[i:i+1])
		}
	}
}
