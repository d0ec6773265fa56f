package export

import (
	"slices"

	"github.com/sweep/sweep/internal/study"
)

// addMetricColumns adds a column for each other number that a program has printed.
func (e *exporter) addMetricColumns() (err error) {
	p := &e.study.Problems[0]
	if e.traces || !p.IsProgram() {
		return nil
	}
	e.metrics, err = e.db.MetricNames(&p.Series[0])
	for _, name := range e.metrics {
		e.columns = append(slices.Clip(e.columns), "metric."+name)
	}
	return err
}

func (e *exporter) metricCells(r *study.Run) {
	for _, name := range e.metrics {
		if v, ok := r.Metrics[name]; ok {
			e.number(v)
		} else {
			e.absent()
		}
	}
}
