package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/sweep/sweep/internal/atomicfile"
	"github.com/sweep/sweep/sweep/internal/slurm"
)

// Send freezes the study and submits the jobs. If Slurm refuses one, it takes the
// others back: tasks without their merge would only look like a study.
func (s *Submission) Send(ctx context.Context) error {
	q := s.queue
	if err := s.frozen.freeze(s.dir); err != nil {
		return err
	}
	sent := q.ledger
	if !q.Busy() {
		q.removeLeftovers()
		sent = ledger{User: os.Getuid(), Fingerprint: s.frozen.fingerprint(), Tasks: s.frozen.Tasks, TuningRuns: s.tuningRuns}
	}
	kept := len(sent.Jobs)
	if err := s.sendJobs(ctx, &sent); err != nil {
		return s.takeBack(context.WithoutCancel(ctx), sent.Jobs[kept:], err)
	}
	return nil
}

// takeBack cancels the jobs that were sent before a failure, and adds to that
// failure what has become of them.
func (s *Submission) takeBack(ctx context.Context, jobs []Job, failure error) error {
	if len(jobs) == 0 {
		if errors.Is(failure, slurm.ErrUnsure) {
			return failure // the folder stays, since a queued job would need it
		}
		return errors.Join(fmt.Errorf("nothing is submitted: %w", failure), os.RemoveAll(s.dir))
	}
	var ids []string
	for _, j := range slices.Backward(jobs) { // so that none starts because an earlier one has ended
		ids = append(ids, j.ID)
	}
	if err := slurm.Cancel(ctx, ids); err != nil {
		return fmt.Errorf("%w\nthe jobs sent before it could not be cancelled; run `scancel %s`, or submit again to add the rest: %w",
			failure, words(ids), err)
	}
	return fmt.Errorf("%w\nthe jobs sent before it (%s) are cancelled", failure, words(ids))
}

// sendJobs goes through the stages in order. It postpones a stage's queued jobs,
// submits its new ones, and writes each new job into the ledger at once.
func (s *Submission) sendJobs(ctx context.Context, sent *ledger) error {
	for _, stage := range stages {
		for _, j := range s.postponed {
			if j.Stage != stage {
				continue
			}
			if err := slurm.Postpone(ctx, s.queue.queuedPart(j), s.prerequisites(stage)); err != nil {
				return fmt.Errorf("job %s (%s) cannot be made to wait; it may just have started, so submit again: %w", j.ID, stage, err)
			}
		}
		for i := range s.Jobs {
			j := &s.Jobs[i]
			if j.Stage != stage {
				continue
			}
			err := atomicfile.WriteBytes(j.Script, []byte(s.script(*j)))
			if err == nil {
				// An interruption between Slurm's answer and the ledger would lose a job.
				j.ID, err = slurm.Submit(context.WithoutCancel(ctx), s.options(*j), j.Script)
			}
			if err != nil {
				return err
			}
			sent.Jobs = append(sent.Jobs, *j)
			if err := errors.Join(writeJSON(s.queue.folder.path("jobs.json"), sent), ctx.Err()); err != nil {
				return err
			}
		}
	}
	return nil
}
