package fieldwork

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/evidencedecision"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

// evidenceOnTask is a finding or a photo, with its task. The task is one that the caller may write to.
type evidenceOnTask struct {
	*evidence
	task *ent.Task
}

func (s *Service) evidenceActions() actions.Table[evidenceOnTask] {
	return actions.Table[evidenceOnTask]{
		{Mutation: "reviewEvidence", Check: s.mayReview},
		{Mutation: "removePhoto", Check: s.mayRemove},
	}
}

// FindingActions returns the mutations that the caller can run on a finding now.
func (s *Service) FindingActions(ctx context.Context, f *ent.Finding) ([]string, error) {
	t, err := writableTaskOf(ctx, s, f, func(f *ent.Finding) string { return f.TaskID })
	if err != nil || t == nil {
		return []string{}, err
	}
	return s.evidenceActions().Available(ctx, evidenceOnTask{evidenceOfFinding(f), t})
}

// PhotoActions returns the mutations that the caller can run on a photo now.
func (s *Service) PhotoActions(ctx context.Context, p *ent.Photo) ([]string, error) {
	t, err := writableTaskOf(ctx, s, p, func(p *ent.Photo) string { return p.TaskID })
	if err != nil || t == nil {
		return []string{}, err
	}
	return s.evidenceActions().Available(ctx, evidenceOnTask{evidenceOfPhoto(p), t})
}

// DecisionActions returns the mutations that the caller can run on a decision now.
func (s *Service) DecisionActions(ctx context.Context, d *ent.EvidenceDecision) ([]string, error) {
	t, err := writableTaskOf(ctx, s, d, func(d *ent.EvidenceDecision) string { return d.TaskID })
	if err != nil || t == nil {
		return []string{}, err
	}
	mayUndo := func(ctx context.Context, d *ent.EvidenceDecision) error { return s.mayUndo(ctx, t, d) }
	return actions.Table[*ent.EvidenceDecision]{{Mutation: "undoEvidenceDecision", Check: mayUndo}}.Available(ctx, d)
}

// writableTaskOf returns a row's task, or nil if the caller could not lock it.
func writableTaskOf[T relay.Row[T]](ctx context.Context, s *Service, row T, taskID func(T) string) (*ent.Task, error) {
	byID, err := relay.Shared(ctx, row, "writable task", func(ctx context.Context, rows []T) (map[string]*ent.Task, error) {
		tasks, err := s.db.Task.Query().Where(relay.AnyOf(task.FieldID, relay.Distinct(rows, taskID))).All(access.Writing(ctx))
		if err != nil && !isRefusal(err) {
			return nil, fmt.Errorf("load the tasks of evidence: %w", err)
		}
		relay.Link(tasks)
		return relay.Index(tasks, (*ent.Task).NodeID), nil
	})
	return byID[taskID(row)], err
}

func errNotUndecided(status stored.EvidenceStatus) error {
	return fault.New(fault.Conflict, "EVIDENCE_ALREADY_DECIDED", "this evidence is {status}, and not held or superseded", status).With("status", status)
}

// mayReview also allows discarded evidence, which can be accepted after all. That overrules whoever discarded it, as an undoing would.
func (s *Service) mayReview(ctx context.Context, e evidenceOnTask) error {
	if _, err := s.mayTake(ctx, e.task, task.LastStepADMIT_EVIDENCE); err != nil {
		return err
	}
	if *e.status == stored.Current || *e.status == stored.SentBack {
		return errNotUndecided(*e.status)
	}
	if *e.status != stored.Rejected {
		return s.mayDecideOnWorkOf(ctx, e.task, e.senderID)
	}
	last, err := s.lastDecisionOn(ctx, e.evidence)
	if err != nil {
		return err
	}
	if last == nil || last.Kind != evidencedecision.KindDISCARD {
		return s.mayDecideOnWorkOf(ctx, e.task, e.senderID) // Such as a photo that the team removed.
	}
	return s.mayDecideOnWorkOf(ctx, e.task, e.senderID, last.DeciderID)
}

// mayDecideOnWorkOf keeps a vendor from changing what it has already passed up, from overruling a tenant that is not below it,
// and from letting in by review what its client would not let it record.
func (s *Service) mayDecideOnWorkOf(ctx context.Context, t *ent.Task, tenantIDs ...string) error {
	caller := viewer.From(ctx).TenantID
	if caller == t.TenantID {
		return nil
	}
	handovers, err := s.handoversOf(ctx, t)
	if err != nil {
		return err
	}
	at := slices.IndexFunc(handovers, func(h *ent.Handover) bool { return h.VendorID == caller && h.AccessEndedAt == nil })
	if at < 0 {
		return fault.Missing("task")
	}
	own := handovers[at]
	passedUp := t.Status == done && *t.ReviewLevel <= own.Level && *t.ReviewLevel < t.Level
	if t.Status == approved || t.Status == cancelled || passedUp {
		return fault.New(fault.Forbidden, "EVIDENCE_PAST_YOUR_REVIEW", "the task has passed your review, so only a client above you can decide on its evidence")
	}

	line, err := s.lineOf(ctx, t)
	if err != nil {
		return err
	}
	if err := s.requireWorking(ctx, t, line[:own.Level]); err != nil {
		return err
	}
	for _, tenantID := range tenantIDs {
		isBelow := slices.ContainsFunc(handovers, func(h *ent.Handover) bool {
			return h.VendorID == tenantID && slices.Contains(h.Edges.Relationship.ClientPath, caller)
		})
		if tenantID != caller && !isBelow {
			return fault.New(fault.Forbidden, "EVIDENCE_NOT_YOURS_TO_DECIDE", "evidence is decided on by its sender's tenant, or a client above that")
		}
	}
	return tenancy.RequireRight(own.Edges.Relationship, stored.Correct)
}

// mayRemove lets the team take a photo off an item for as long as it could add one. Removing a teammate's is a correction.
func (s *Service) mayRemove(ctx context.Context, e evidenceOnTask) error {
	if e.photo == nil {
		return fault.Missing("photo")
	}
	if _, err := s.mayTake(ctx, e.task, task.LastStepVERIFY); err != nil {
		return err
	}
	if *e.status != stored.Current && *e.status != stored.Superseded {
		return fault.New(fault.Conflict, "PHOTO_DOES_NOT_COUNT", "this photo is {status}, so it does not count already", *e.status)
	}
	if samePerson(e.photo.CapturedByID, personOf(ctx)) {
		return nil
	}
	return s.requireRight(ctx, e.task, stored.Correct)
}

// mayUndo allows the last decision on some evidence, while the evidence still stands as that decision left it.
func (s *Service) mayUndo(ctx context.Context, t *ent.Task, d *ent.EvidenceDecision) error {
	if _, err := s.mayTake(ctx, t, task.LastStepUNDO_DECISION); err != nil {
		return err
	}
	lastByEvidence, err := lastDecisionsBeside(ctx, s, d, func(d *ent.EvidenceDecision) string { return d.TaskID })
	if err != nil {
		return err
	}
	last := lastByEvidence[evidenceIDOf(d)]
	if last == nil || last.ID != d.ID {
		return fault.New(fault.Conflict, "DECISION_NOT_LAST", "only the last decision on some evidence can be undone, and only once")
	}
	e := evidenceDecidedOn(last)
	leftAs := stored.Rejected
	if d.Kind == evidencedecision.KindACCEPT {
		leftAs = stored.Current
	}
	if *e.status != leftAs {
		return fault.New(fault.Conflict, "DECISION_OVERTAKEN", "the item has changed since this decision, so it can no longer be undone")
	}
	return s.mayDecideOnWorkOf(ctx, t, e.senderID, d.DeciderID)
}

// lastDecisionOn returns the last decision that stands on a finding or a photo, or nil if there is none.
func (s *Service) lastDecisionOn(ctx context.Context, e *evidence) (*ent.EvidenceDecision, error) {
	if e.photo != nil {
		byEvidence, err := lastDecisionsBeside(ctx, s, e.photo, func(p *ent.Photo) string { return p.TaskID })
		return byEvidence[e.id], err
	}
	byEvidence, err := lastDecisionsBeside(ctx, s, e.finding, func(f *ent.Finding) string { return f.TaskID })
	return byEvidence[e.id], err
}

// lastDecisionsBeside loads lastDecisions once for a row and all that were read with it.
func lastDecisionsBeside[T relay.Row[T]](ctx context.Context, s *Service, row T, taskID func(T) string) (map[string]*ent.EvidenceDecision, error) {
	return relay.Shared(ctx, row, "last decisions", func(ctx context.Context, rows []T) (map[string]*ent.EvidenceDecision, error) {
		return s.lastDecisions(ctx, relay.Distinct(rows, taskID))
	})
}

// lastDecisions returns the last one that stands on each finding and photo of the tasks, with that evidence.
func (s *Service) lastDecisions(ctx context.Context, taskIDs []string) (map[string]*ent.EvidenceDecision, error) {
	standing, err := s.db.EvidenceDecision.Query().
		Where(relay.AnyOf(evidencedecision.FieldTaskID, taskIDs), evidencedecision.UndoneAtIsNil(), evidencedecision.KindNEQ(evidencedecision.KindUNDO)).
		WithFinding().WithPhoto().Order(evidencedecision.ByID()).All(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("load the decisions on evidence: %w", err)
	}
	return relay.Index(standing, evidenceIDOf), nil
}

func evidenceIDOf(d *ent.EvidenceDecision) string {
	if d.PhotoID != nil {
		return *d.PhotoID
	}
	return relay.Deref(d.FindingID)
}

// evidenceDecidedOn takes a decision that was loaded with its finding and its photo.
func evidenceDecidedOn(d *ent.EvidenceDecision) *evidence {
	if d.Edges.Photo != nil {
		return evidenceOfPhoto(d.Edges.Photo)
	}
	return evidenceOfFinding(d.Edges.Finding)
}
