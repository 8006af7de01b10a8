package fieldwork

import (
	"cmp"
	"context"
	"encoding/json"
	"math/rand/v2"
	"time"

	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/taskevent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const (
	// Twice rereadInterval bounds how late a step arrives when its wake-up was lost.
	rereadInterval = 30 * time.Second
	eventsPerRead  = 200
)

// TaskProgress is how a task stood after one step.
type TaskProgress struct {
	// Task is as it is now, which may be some steps later.
	Task                   *ent.Task
	Sequence               int
	Step                   task.LastStep
	Status                 task.Status
	Level                  int
	Total, Found, NotFound int
	Complete               int
	ReviewLevel            *int
	At                     time.Time
}

// Pending returns how much equipment is still to be verified.
func (p *TaskProgress) Pending() int { return p.Total - p.Found - p.NotFound }

// ProgressOf returns how the task stands.
func ProgressOf(t *ent.Task) *TaskProgress {
	return &TaskProgress{t, t.Sequence, t.LastStep, t.Status, t.Level, t.Total, t.Found, t.NotFound, t.Complete, t.ReviewLevel, t.UpdatedAt}
}

func progressAfter(e *ent.TaskEvent, t *ent.Task) *TaskProgress {
	return &TaskProgress{t, e.Sequence, task.LastStep(e.Step), task.Status(e.Status), e.Level, e.Total, e.Found, e.NotFound, e.Complete, e.ReviewLevel, e.CreatedAt}
}

func (s *Service) announce(ctx context.Context, t *ent.Task) error {
	err := s.db.TaskEvent.Create().SetTaskID(t.ID).SetCreatedAt(t.UpdatedAt).SetSequence(t.Sequence).
		SetStep(t.LastStep.String()).SetStatus(t.Status.String()).SetLevel(t.Level).
		SetTotal(t.Total).SetFound(t.Found).SetNotFound(t.NotFound).SetComplete(t.Complete).SetNillableReviewLevel(t.ReviewLevel).Exec(ctx)
	if err == nil && t.ProjectID != nil {
		err = s.db.Announce(ctx, *t.ProjectID)
	}
	return cmp.Or(err, s.db.Announce(ctx, t.ID), s.emit(ctx, t))
}

// WatchTask sends the task's progress now and after every later step, in order, until ctx
// ends or the caller may no longer see it. Each comes with a context that holds the caller's
// rights as they are then.
func (s *Service) WatchTask(ctx context.Context, taskID string, send func(context.Context, *TaskProgress)) error {
	sent := 0
	// It takes no rights, which are most of the cost of a look, and it tells the caller nothing.
	isBehind := func() bool {
		var sequence int
		err := s.db.ScanRow(system.Context(ctx), "SELECT coalesce(max(sequence), 0) FROM tasks WHERE id = $1", []any{taskID}, &sequence)
		return err == nil && sequence != sent
	}
	return s.watch(ctx, taskID, isBehind, func(since time.Time) (more bool, err error) {
		sent, err = s.sendProgress(ctx, taskID, sent, since, send)
		return true, err
	})
}

// watch calls look now, and whenever the topic or the caller's rights may have changed, while it asks for more.
// Now and then it also looks unprompted, if isBehind is nil or says so. Once it has begun, it outlasts an outage.
// Look is given the moment of the change, after which any read will do, also one that was made for another subscriber.
func (s *Service) watch(ctx context.Context, topic string, isBehind func() bool, look func(since time.Time) (more bool, err error)) error {
	changed, stop := s.db.Watch(append(tenancy.RightsTopics(ctx), topic)...)
	defer stop()
	since := time.Now()
	for begun, due := false, true; ; begun = true {
		if due {
			if more, err := look(since); (err != nil || !more) && (!begun || !store.IsPassing(err)) {
				return err
			}
		}
		select {
		case since = <-changed:
			due = true
		case <-time.After(rereadInterval + rand.N(rereadInterval)): // Else all who reconnected together would read together for ever.
			due = isBehind == nil || isBehind()
			since = time.Now()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// taskSince reads a task once for all subscribers with the same view. Each gets a copy, in which to load what it has selected.
func (s *Service) taskSince(ctx context.Context, taskID string, since time.Time) (*ent.Task, error) {
	view, err := viewOn(ctx, taskID)
	if err != nil {
		return nil, err
	}
	shared, err := s.watchedTasks.Since(ctx, view, since, func() (*ent.Task, error) { return s.db.Task.Get(ctx, taskID) })
	if err != nil {
		return nil, err
	}
	own := new(*shared)
	relay.Link([]*ent.Task{own})
	return own, nil
}

// view is one subject of a subscription, with all that decides which tasks a subscriber sees. It has nothing of the person, since a task's rule has not.
type view struct{ subjectID, rights string }

func viewOn(ctx context.Context, subjectID string) (view, error) {
	v := viewer.From(ctx)
	var scopes []viewer.Scope
	for _, holding := range v.HoldingsOf(permission.TasksRead) {
		scopes = append(scopes, holding.Scope)
	}
	rights, err := json.Marshal([]any{v.TenantID, scopes})
	return view{subjectID, string(rights)}, err
}

// sendProgress sends what came after a sequence number, and returns the last one that it sent.
func (s *Service) sendProgress(ctx context.Context, taskID string, sent int, since time.Time, send func(context.Context, *TaskProgress)) (int, error) {
	for {
		current, err := s.tenancy.WithCurrentRights(ctx)
		if err != nil {
			return sent, err
		}
		t, err := s.taskSince(current, taskID, since)
		switch {
		case ent.IsNotFound(err):
			return sent, fault.Missing("task")
		case err != nil, t.Sequence == sent:
			return sent, err
		case sent == 0, t.Sequence == sent+1:
			send(current, ProgressOf(t))
			return t.Sequence, nil
		}
		events, err := s.db.TaskEvent.Query().
			Where(taskevent.TaskID(taskID), taskevent.SequenceGT(sent), taskevent.SequenceLTE(t.Sequence)).
			Order(taskevent.BySequence()).Limit(eventsPerRead).All(current)
		for _, event := range events {
			send(current, progressAfter(event, t))
			sent = event.Sequence
		}
		if err != nil || len(events) < eventsPerRead {
			return sent, err
		}
	}
}
