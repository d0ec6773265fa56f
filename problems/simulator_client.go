package problems

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver"
)

// A request to a simulator holds at most this many coordinates, unless it has
// one point, and asks for at most this many numbers, unless it asks for one vector.
const (
	requestCoordinates = 1 << 18
	requestValues      = 1 << 14
)

var errProtocol = errors.New("broke the protocol")

// A conversation is a simulator's process, with what the protocol remembers.
type conversation struct {
	process *child.Process
	builder child.Builder
	id      int64
}

func (c *conversation) Close() error {
	c.process.Close()
	return nil
}

// A simulatorEvaluator owns one process. It takes it from the shelf or starts it when it is
// first needed, and again after a failure.
type simulatorEvaluator struct {
	*simulator
	*conversation // or nil
	ctx           context.Context
	// together is how many calls are likely to fit in the timeout of one.
	together int
	// extraTimeouts lengthens the timeout, for a request that must not be split.
	extraTimeouts int

	points   *solver.Points
	distinct []float64      // the points of a request
	places   map[string]int // in distinct, by a point's bits
	place    []int          // of each point asked for
	bits     []byte
	seeds    []uint64
	values   []float64
}

func (e *simulatorEvaluator) SetPoints(p *solver.Points) error {
	e.points = p
	return nil
}

func (e *simulatorEvaluator) Values(s solver.Samples, out []float64) error {
	if s.Residuals {
		return e.fill(wantResiduals, e.points, s, out)
	}
	if s.Outputs {
		return e.fill(wantOutputs, e.points, s, out)
	}
	return e.fill(wantValues, e.points, s, out)
}

// score sends one seed, which means nothing. A simulator that has no noise-free
// value then still answers, and can be told what it lacks.
func (e *simulatorEvaluator) score(points, out []float64) error {
	d := len(e.x0)
	return e.fill(wantExact, &solver.Points{Dim: d, Dense: points[:len(out)*d]}, solver.Samples{To: 1}, out)
}

// fill asks for every point on every sample, and lays the answers out as Values does.
func (e *simulatorEvaluator) fill(want string, p *solver.Points, s solver.Samples, out []float64) error {
	width := e.width(want)
	most := max(requestValues/width, 1)
	group := min(max(requestCoordinates/p.Dim, 1), most)
	for first := 0; first < p.Len(); first += group {
		e.gather(p, first, min(first+group, p.Len()))
		for from := s.From; from < s.To; from += len(e.seeds) {
			e.seeds = e.seeds[:0]
			for i := from; i < min(from+most/len(e.places), s.To); i++ {
				e.seeds = append(e.seeds, s.Seed(i))
			}
			values, err := e.askInTime(want, e.distinct, e.seeds)
			if err != nil {
				return err
			}
			for j, place := range e.place {
				for i := range e.seeds {
					at := (from-s.From+i)*p.Len() + first + j
					copy(out[at*width:][:width], values[(place*len(e.seeds)+i)*width:])
				}
			}
		}
	}
	return nil
}

// gather lists the distinct points among some. Bounds often make two the same.
func (e *simulatorEvaluator) gather(p *solver.Points, from, to int) {
	clear(e.places)
	e.distinct, e.place = kernel.Grow(e.distinct, (to-from)*p.Dim), e.place[:0]
	for j := from; j < to; j++ {
		x := e.distinct[len(e.places)*p.Dim:][:p.Dim]
		p.Copy(x, j)
		e.bits = slices.Grow(e.bits[:0], 8*p.Dim)
		for _, v := range x {
			e.bits = binary.LittleEndian.AppendUint64(e.bits, math.Float64bits(v))
		}
		place, seen := e.places[string(e.bits)]
		if !seen {
			place = len(e.places)
			e.places[string(e.bits)] = place
		}
		e.place = append(e.place, place)
	}
	e.distinct = e.distinct[:len(e.places)*p.Dim]
}

// askInTime is ask under a timeout, which is for one call. Only whole answers can be
// timed, so it sends no more calls together than should take a quarter of the
// timeout. If several calls together take too long, it sends them one by one.
func (e *simulatorEvaluator) askInTime(want string, points []float64, seeds []uint64) ([]float64, error) {
	if e.command.Timeout == 0 || e.call != nil {
		return e.ask(want, points, seeds)
	}
	var all []float64
	d := len(e.x0)
	for done, calls := 0, len(points)/d*len(seeds); done < calls; {
		point, seed, room := done/len(seeds), done%len(seeds), max(e.together, 1)
		somePoints, someSeeds := 1, min(room, len(seeds)-seed)
		if someSeeds == len(seeds) {
			somePoints = min(room, calls-done) / len(seeds)
		}
		start, count := time.Now(), somePoints*someSeeds
		values, err := e.ask(want, points[point*d:][:somePoints*d], seeds[seed:][:someSeeds])
		switch {
		case errors.Is(err, child.ErrTimeout) && count > 1:
			e.together = -count // so that it is 1 until these are done
		case err != nil:
			return nil, err
		case e.together < 0:
			all, done, e.together = append(all, values...), done+1, e.together+1
		default:
			all, done = append(all, values...), done+count
			e.together = int(min(float64(count)*e.command.Timeout.Seconds()/4/time.Since(start).Seconds(), requestValues))
		}
	}
	return all, nil
}

// ask sends one request, and returns the numbers of each point, seed after seed.
func (e *simulatorEvaluator) ask(want string, points []float64, seeds []uint64) ([]float64, error) {
	if e.call != nil {
		return e.askEach(want, points, seeds)
	}
	if err := e.connect(); err != nil {
		return nil, err
	}
	e.id++
	b := &e.builder
	b.Whole("protocol", child.Protocol)
	b.Whole("id", e.id)
	if e.member != "" {
		name, _ := json.Marshal(e.member) // a text cannot fail
		b.JSON("problem", string(name))
	}
	if want != wantValues {
		b.JSON("want", strconv.Quote(want))
	}
	if want == wantResiduals {
		b.Whole("count", int64(e.residuals))
	}
	if want == wantOutputs {
		names, _ := json.Marshal(e.outputs) // texts cannot fail
		b.JSON("names", string(names))
	}
	b.Whole("d", int64(len(e.x0)))
	if e.variables != nil {
		b.JSON("variables", e.legend)
		points = e.variables.Numbers(points)
	}
	b.Array("points", len(e.x0), points)
	b.Wholes("seeds", seeds)
	e.process.Send(b.Line())
	e.process.Extend(e.extraTimeouts)
	m, err := e.process.Receive(func(m *child.Message) bool { return m.Has(wantValues) || m.Has(want) })
	e.process.Pause()
	if err == nil {
		err = e.checkOffers(m, want)
	}
	if err == nil {
		if err = e.read(m, want, len(points)/len(e.x0), len(seeds)); err != nil {
			err = e.process.Fail(fmt.Errorf("%w: %w", errProtocol, err))
		}
	}
	if err != nil {
		_ = e.Close()
		e.conversation = nil
	}
	return e.values, err
}

func (e *simulatorEvaluator) connect() error {
	if e.conversation == nil {
		e.conversation, _ = child.ShelfOf(e.ctx).Take(e.server).(*conversation)
	}
	if e.conversation != nil {
		return nil
	}
	process, err := child.Start(e.ctx, e.command)
	if err == nil {
		e.conversation = &conversation{process: process}
	}
	return err
}

// close leaves the process for a later run.
func (e *simulatorEvaluator) close() error {
	if e.conversation != nil {
		child.ShelfOf(e.ctx).Put(e.server, e.conversation)
		e.conversation = nil
	}
	return nil
}
