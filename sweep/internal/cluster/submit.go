package cluster

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/slurm"
)

// A Submission is the jobs that a study needs, beyond those in the queue.
type Submission struct {
	Jobs []Job // in order; Send gives them their ids

	frozen     *Frozen
	request    Request
	site       slurm.Site
	queue      *Queue
	dir        string
	tuningRuns int
	// postponed are queued jobs that must now wait for new ones too. underWay are
	// those for which it is too late, so that the new ones wait for them.
	postponed, underWay []Job
}

// Plan works out what is neither in db, which may be nil, nor in the queue.
func (q *Queue) Plan(db *store.DB, g *grid.Grid, z *Frozen, r Request, site slurm.Site) (*Submission, error) {
	busy := q.Busy()
	if busy && q.Fingerprint != z.fingerprint() {
		return nil, usage.Errorf("jobs for %s are still queued, with another grid, other scripts, or another --tasks, --race or --per; "+
			"wait for them, or end them with `scancel %s`", filepath.Base(q.folder.DB()), words(q.liveIDs(q.Jobs)))
	}
	if site.MaxArray < 1 {
		return nil, errors.New("this Slurm allows no job arrays; `sweep tune --shard I/N` splits a study without them")
	}
	work, err := engine.WorkLeft(db, g, z.Options(), z.Tasks)
	if err != nil {
		return nil, err
	}
	needs, err := needsOf(db, g, work)
	if err != nil {
		return nil, err
	}
	dir, err := q.folder.nextSubmission()
	if err != nil {
		return nil, err
	}
	s := &Submission{frozen: z, request: r, site: site, queue: q, dir: dir}
	for _, runs := range work.Tune {
		if !z.Race {
			s.tuningRuns += runs
		}
	}
	for _, stage := range stages {
		s.add(stage, needs[stage], busy)
	}
	count := q.others
	for _, tasks := range q.live {
		count += len(tasks)
	}
	for _, j := range s.Jobs {
		count += len(j.shards())
	}
	if len(s.Jobs) > 0 && count > site.MaxJobs {
		return nil, usage.Errorf("that makes %d jobs, as each task counts, and this Slurm holds at most %d (MaxJobCount); "+
			"use fewer --tasks with more --cpus", count, site.MaxJobs)
	}
	return s, nil
}

// needsOf returns the shards of each stage that have work. A single job counts as shard 0.
func needsOf(db *store.DB, g *grid.Grid, work engine.Work) (map[Stage][]int, error) {
	needs, once := map[Stage][]int{}, []int{0}
	for stage, left := range map[Stage][]int{Tune: work.Tune, Finish: work.Finish, Confirm: work.Confirm} {
		for i, runs := range left {
			if runs > 0 {
				needs[stage] = append(needs[stage], i+1)
				needs[Report] = once
			}
		}
	}
	if needs[Tune] != nil {
		needs[Merge] = once
	}
	if needs[Finish] != nil || needs[Confirm] != nil {
		needs[LastMerge] = once
	}
	for _, p := range g.Study.Problems {
		if p.IsProgram() || !g.Problem(p.Name).Traits().Data {
			continue // only a data set has an x* to search for
		}
		var facts study.Facts
		if db != nil {
			var err error
			if facts, err = db.Facts(&p); err != nil {
				return nil, err
			}
		}
		if facts.F0 == nil {
			needs[Prepare] = needs[Report]
		}
	}
	return needs, nil
}

// add plans the shards of a stage that no queued job will do.
func (s *Submission) add(stage Stage, shards []int, busy bool) {
	q, z := s.queue, s.frozen
	// After new work in an earlier stage, what a job of this one has begun or done is stale.
	stale := len(s.Jobs) > 0
	covered := map[int]bool{}
	for _, j := range q.Jobs {
		switch {
		case j.Stage != stage || q.live[j.ID] == nil:
			continue
		case stale && !q.waiting(j):
			s.underWay = append(s.underWay, j)
			continue
		case stale:
			s.postponed = append(s.postponed, j)
		}
		for _, t := range q.live[j.ID] {
			covered[t.Index+j.Offset] = covered[t.Index+j.Offset] || t.State != slurm.Ending
		}
	}
	shards = slices.DeleteFunc(slices.Clone(shards), func(shard int) bool {
		if covered[shard] || !busy || stale {
			return covered[shard]
		}
		n := q.folder.note(stage, engine.Shard{Index: shard, Count: z.Tasks})
		return n.Finished && (n.Failed == 0 || !z.RetryFailed)
	})
	if stage == Prepare && busy { // tasks find x* themselves, rather than wait
		return
	}
	s.addJobs(stage, shards)
}

// addJobs plans one job for a stage, or as many arrays as its shards need.
func (s *Submission) addJobs(stage Stage, shards []int) {
	arraySize := s.site.MaxArray
	for len(shards) > 0 {
		// An index must be below MaxArraySize, so later shards get an offset.
		j := Job{Stage: stage, Script: filepath.Join(s.dir, string(stage)+".sh")}
		size := 1
		if stage.Sharded() {
			j.Offset = (shards[0] - 1) / arraySize * arraySize
			size, _ = slices.BinarySearch(shards, j.Offset+arraySize+1)
			j.Shards = shards[:size]
			if j.Offset > 0 {
				j.Script = filepath.Join(s.dir, fmt.Sprintf("%s+%d.sh", stage, j.Offset))
			}
		}
		s.Jobs = append(s.Jobs, j)
		shards = shards[size:]
	}
}

// prerequisites returns the ids of the jobs that a stage waits for. It names all earlier
// jobs and not just the last, so that cancelling one lets no other start early.
func (s *Submission) prerequisites(stage Stage) []string {
	later := func(j Job) bool { return slices.Index(stages, j.Stage) >= slices.Index(stages, stage) }
	ids := s.queue.liveIDs(slices.Concat(slices.DeleteFunc(slices.Clone(s.queue.Jobs), later), s.underWay))
	for _, j := range s.Jobs {
		if !later(j) {
			ids = append(ids, j.ID)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
