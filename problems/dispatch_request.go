package problems

import (
	"math"
	"slices"

	"github.com/sweep/sweep/problems/internal/journal"
	"github.com/sweep/sweep/solver"
)

// dispatched is the evaluator that hands its requests to a Dispatcher.
type dispatched struct {
	*Dispatcher
	points *solver.Points
}

func (*dispatched) close() error { return nil }

func (d *dispatched) SetPoints(p *solver.Points) error {
	d.points = p
	return nil
}

func (d *dispatched) Values(s solver.Samples, out []float64) error {
	return d.valuesOnStreams(d.points, nil, s, out)
}

// valuesOnStreams makes d a manyStreams. Without streams, all points have that of s.
func (d *dispatched) valuesOnStreams(p *solver.Points, streams []uint64, s solver.Samples, out []float64) error {
	r := &request{Dispatcher: d.Dispatcher, kind: wantValues, samples: s, streams: streams, width: len(out) / (p.Len() * (s.To - s.From)),
		ask: func(e evaluator, points *solver.Points, s solver.Samples, out []float64) error {
			if err := e.SetPoints(points); err != nil {
				return err
			}
			return e.Values(s, out)
		}}
	if s.Residuals {
		r.kind = wantResiduals
	}
	for i := 0; s.Outputs && i < len(d.problem.limits); i++ { // the journal must not take one output for another
		r.kind += " " + d.problem.limits[i].Output
	}
	r.invite(p)
	if err := r.answer(p, out); err != nil {
		return err
	}
	return d.memory.watchJumps()
}

func (d *dispatched) score(points, out []float64) error {
	r := &request{Dispatcher: d.Dispatcher, kind: wantExact, samples: solver.Samples{To: 1}, width: 1,
		ask: func(e evaluator, points *solver.Points, _ solver.Samples, out []float64) error {
			return e.(scorer).score(points.Dense, out)
		}}
	return r.answer(&solver.Points{Dim: d.problem.D, Dense: points[:len(out)*d.problem.D]}, out)
}

// A request is a table of calls, with a row for each sample and a column for
// each distinct point. What the journal lacks is cut into rectangles, the pieces.
type request struct {
	*Dispatcher
	kind    string // in the journal
	samples solver.Samples
	streams []uint64 // by column; nil if all have that of samples
	width   int      // numbers that a call gives
	ask     func(e evaluator, points *solver.Points, s solver.Samples, out []float64) error
	// insistent says that its calls are made even where the memory has their results.
	insistent bool

	columns  [][]float64
	keys     []string          // by column: the bits of its point
	subjects []journal.Subject // by column
	values   []float64         // by call, row after row
	taken    []bool            // by call: it is answered, or in a piece
	end      int               // all calls from here on are taken
	split    bool              // a piece has crashed, and its calls go one by one
	first    int               // all calls before it are taken
	failed   []int             // by column: its calls that crashed or hung
	share    int               // of the calls to make, for each worker
}

// answer fills out as solver.Objective's Values does.
func (r *request) answer(p *solver.Points, out []float64) error {
	columnOf := r.gather(p)
	rows := r.samples.To - r.samples.From
	r.taken, r.failed = slices.Repeat([]bool{true}, rows*len(r.columns)), make([]int, len(r.columns))
	r.values = make([]float64, len(r.taken)*r.width)
	for from, to := 0, 0; to < rows; from = to {
		// Until there is a sign of noise, each row may show that the next need not be called.
		if to++; r.memory.noisy() {
			to = rows
		}
		if err := r.answerRows(from, to); err != nil {
			return err
		}
	}
	for column, failed := range r.failed {
		if failed == rows {
			r.failures.barred[r.keys[column]] = true
		}
	}
	for row := range rows {
		for j, column := range columnOf {
			copy(out[(row*len(columnOf)+j)*r.width:], r.result(row, column))
		}
	}
	return nil
}

// answerRows makes those calls of some rows whose results are not known.
func (r *request) answerRows(from, to int) error {
	var made []int
	r.first, r.end, r.share = r.call(from, 0), r.call(to, 0), 0
	for call := r.first; call < r.end; call++ {
		row, column := call/len(r.columns), call%len(r.columns)
		if r.recall(row, column) {
			continue
		}
		made = append(made, call)
		if !r.replay(row, column) {
			r.taken[call] = false
			r.share++
		}
	}
	r.share = (r.share + r.workers - 1) / r.workers
	if err := r.run(r.nextPiece); err != nil || r.kind == wantExact {
		return err
	}
	for _, call := range made {
		row, column := call/len(r.columns), call%len(r.columns)
		if r.memory.learn(r.kind, r.keys[column], r.seed(row, column), r.result(row, column)) {
			r.memory.jumps.see(r, row, column)
		}
	}
	return nil
}

// recall takes the result of a call that need not be made.
func (r *request) recall(row, column int) bool {
	if r.memory == nil {
		return false
	}
	if r.failures.barred[r.keys[column]] {
		r.setFailed(row, column)
		return true
	}
	return !r.insistent && r.memory.recall(r.kind, r.keys[column], r.seed(row, column), r.result(row, column))
}

func (r *request) setFailed(row, column int) {
	r.failed[column]++
	for i := range r.width {
		r.result(row, column)[i] = math.NaN()
	}
}

// gather finds the columns, and returns that of each point. Bounds and rounding
// often make two points the same.
func (r *request) gather(p *solver.Points) []int {
	columnOf, seen := make([]int, p.Len()), map[string]int{}
	for j := range columnOf {
		x := make([]float64, p.Dim)
		p.Copy(x, j)
		bits := bitsOf(x)
		column, known := seen[bits]
		if !known || r.streams != nil {
			column = len(r.columns)
			seen[bits] = column
			r.columns, r.keys = append(r.columns, x), append(r.keys, bits)
			if r.journal != nil {
				r.subjects = append(r.subjects, journal.About(r.kind, x))
			}
		}
		columnOf[j] = column
	}
	return columnOf
}

func (r *request) call(row, column int) int { return row*len(r.columns) + column }

func (r *request) result(row, column int) []float64 {
	return r.values[r.call(row, column)*r.width:][:r.width]
}

// samplesOf returns the samples of some rows in a column.
func (r *request) samplesOf(column, fromRow, toRow int) solver.Samples {
	s := r.samples
	s.From, s.To = r.samples.From+fromRow, r.samples.From+toRow
	if r.streams != nil {
		s.Stream = r.streams[column]
	}
	return s
}

func (r *request) seed(row, column int) uint64 {
	s := r.samplesOf(column, row, row+1)
	return s.Seed(s.From)
}

// replay takes the result of a call from the journal, if it is there.
func (r *request) replay(row, column int) bool {
	switch seed := r.seed(row, column); {
	case r.journal == nil:
		return false
	case r.journal.Replay(r.subjects[column], seed, r.result(row, column)):
		if r.failures != nil {
			r.failures.proven = true
		}
	case r.replayFailure(r.columns[column], seed):
		r.setFailed(row, column)
	default:
		return false
	}
	r.count(0, 1)
	return true
}

// nextPiece returns a task for calls that are not taken, or nil if all are. It
// keeps a seed's points together where it can, since a simulator may draw a
// scenario once for all of them.
func (r *request) nextPiece() *task {
	skipped := slices.Index(r.taken[r.first:r.end], false)
	if skipped < 0 {
		r.first = r.end
		return nil
	}
	r.first += skipped
	size := r.share // one worker without a journal gains nothing from pieces, unless it can crash
	if r.failures != nil && (r.split || len(r.failures.all) > 0) {
		size = 1
	} else if r.workers > 1 || r.journal != nil || r.problem.Traits().Child {
		size = min(size, r.pace.pieceSize())
	}
	fromRow, columns := r.first/len(r.columns), []int{r.first % len(r.columns)}
	for c := columns[0] + 1; r.streams == nil && c < len(r.columns) && len(columns) < size; c++ {
		if !r.taken[r.call(fromRow, c)] {
			columns = append(columns, c)
		}
	}
	toRow := fromRow
	for (toRow-fromRow+1)*len(columns) <= size && r.take(toRow, columns) {
		toRow++
	}
	return r.piece(fromRow, toRow, columns)
}

// take marks some calls of a row as taken, if it exists and none of them is yet.
func (r *request) take(row int, columns []int) bool {
	if row == r.samples.To-r.samples.From || slices.ContainsFunc(columns, func(c int) bool { return r.taken[r.call(row, c)] }) {
		return false
	}
	for _, c := range columns {
		r.taken[r.call(row, c)] = true
	}
	return true
}

func (r *request) piece(fromRow, toRow int, columns []int) *task {
	points := &solver.Points{Dim: len(r.columns[0])}
	for _, c := range columns {
		points.Dense = append(points.Dense, r.columns[c]...)
	}
	calls := (toRow - fromRow) * len(columns)
	out := make([]float64, calls*r.width)
	return &task{calls: calls,
		ask: func(e evaluator) error { return r.ask(e, points, r.samplesOf(columns[0], fromRow, toRow), out) },
		finish: func() error {
			for i := range calls {
				copy(r.result(fromRow+i/len(columns), columns[i%len(columns)]), out[i*r.width:])
			}
			return r.record(fromRow, toRow, columns)
		},
		crashed: func(cause error) error { return r.crashed(fromRow, toRow, columns, cause) }}
}

// crashed marks the call of a piece as failed. If it had several, they are made again one by one.
func (r *request) crashed(fromRow, toRow int, columns []int, cause error) error {
	if toRow-fromRow == 1 && len(columns) == 1 {
		r.setFailed(fromRow, columns[0])
		return r.fail(r.columns[columns[0]], r.seed(fromRow, columns[0]), cause)
	}
	for row := fromRow; row < toRow; row++ {
		for _, column := range columns {
			r.taken[r.call(row, column)] = false
		}
	}
	r.first, r.split = min(r.first, r.call(fromRow, 0)), true
	return nil
}

// record adds a piece to the journal.
func (r *request) record(fromRow, toRow int, columns []int) error {
	if r.journal == nil {
		return nil
	}
	var records []journal.Record
	for _, c := range columns {
		record := journal.Record{Subject: r.subjects[c]}
		for row := fromRow; row < toRow; row++ {
			record.Seeds = append(record.Seeds, r.seed(row, c))
			record.Values = append(record.Values, r.result(row, c)...)
		}
		records = append(records, record)
	}
	return r.journal.Add(records)
}
