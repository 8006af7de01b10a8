package fieldwork

import (
	"context"
	"fmt"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/evidencedecision"
	"github.com/teleops/teleops/ent/finding"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// ReviewEvidenceInput is a decision on evidence that is held, or has lost a conflict.
type ReviewEvidenceInput struct {
	IdempotencyKey *string `validate:"omitnil,line,max=200"`
	EvidenceID     string
	Accept         bool
	WithPhotos     bool
	Reason         *string `validate:"omitnil,line,max=500"`
}

// ReviewEvidence returns the evidence's item, or nil if it has none.
func (s *Service) ReviewEvidence(ctx context.Context, input ReviewEvidenceInput) (*ent.Verification, error) {
	validate.BlankToNil(&input.Reason)
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*ent.Verification, error) {
		e, err := s.lockEvidence(ctx, input.EvidenceID)
		if err != nil {
			return nil, err
		}
		if err := s.evidenceActions().Require(ctx, "reviewEvidence", e); err != nil {
			return nil, err
		}
		if *e.status == stored.Rejected && (!input.Accept || input.Reason == nil) {
			return nil, errNotUndecided(*e.status)
		}

		writing, d, err := s.beginDecision(ctx, e, input.Reason)
		if err != nil {
			return nil, err
		}
		if input.Accept {
			err = d.accept(writing, input.WithPhotos)
		} else {
			err = d.discard(writing, input.WithPhotos)
		}
		if err != nil {
			return nil, err
		}
		return s.itemOf(ctx, d.subject)
	})
}

// itemOf returns nil for evidence of equipment that is not on the checklist.
func (s *Service) itemOf(ctx context.Context, e *evidence) (item *ent.Verification, err error) {
	if e.verificationID == nil {
		return item, nil
	}
	return s.db.Verification.Get(ctx, *e.verificationID)
}

// lockEvidence returns a finding or a photo as it stands once its task is locked.
func (s *Service) lockEvidence(ctx context.Context, id string) (evidenceOnTask, error) {
	e, err := s.getEvidence(ctx, id)
	if err != nil {
		return evidenceOnTask{}, err
	}
	t, err := s.db.Task.Lock(ctx, e.taskID)
	if err != nil {
		return evidenceOnTask{}, err
	}
	e, err = s.getEvidence(ctx, id) // Someone else may have been quicker.
	return evidenceOnTask{e, t}, err
}

func (s *Service) getEvidence(ctx context.Context, id string) (*evidence, error) {
	if ids.Is(id, "photo") {
		p, err := s.db.Photo.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		return evidenceOfPhoto(p), nil
	}
	f, err := s.db.Finding.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return evidenceOfFinding(f), nil
}

// accept makes the evidence count, as if it had been captured now.
func (d *decision) accept(ctx context.Context, withPhotos bool) error {
	decided := d.decided(withPhotos)
	before := d.snapshot(decided)
	if d.row == nil {
		added, err := d.unplannedRow(system.Context(ctx), d.task, d.subject.unplanned)
		if err != nil {
			return fmt.Errorf("add the equipment to the checklist: %w", err)
		}
		d.row = added
		d.list.add(added)
	}

	replaced := d.row.current()
	for _, e := range decided {
		d.attach(e)
		d.row.accept(e, false)
	}
	if d.subject.photo != nil {
		d.subject.photo.Pinned = true
		replaced = nil
	}
	if replaced != nil {
		replaced.Replacement = new(finding.ReplacementDECISION)
	}
	return d.finish(ctx, outcome{kind: evidencedecision.KindACCEPT, step: task.LastStepADMIT_EVIDENCE, replaced: replaced, before: before})
}

// discard sets the evidence aside. The item changes only if that takes a photo out of those that count.
func (d *decision) discard(ctx context.Context, withPhotos bool) error {
	decided := d.decided(withPhotos)
	before := d.snapshot(decided)
	for _, e := range decided {
		e.restore(stored.EvidenceState{Status: stored.Rejected})
	}
	d.resortPhotos()
	return d.finish(ctx, outcome{kind: evidencedecision.KindDISCARD, step: task.LastStepDISCARD_EVIDENCE, before: before})
}

// UndoEvidenceDecisionInput names a decision that was a mistake.
type UndoEvidenceDecisionInput struct {
	IdempotencyKey string `validate:"line,max=200"`
	DecisionID     string
	Reason         string `validate:"line,max=500"`
}

// UndoEvidenceDecision puts the evidence and its item back as they were, and returns the entry that records that.
func (s *Service) UndoEvidenceDecision(ctx context.Context, input UndoEvidenceDecisionInput) (*ent.EvidenceDecision, error) {
	validate.Trim(&input.Reason)
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, func(ctx context.Context) (*ent.EvidenceDecision, error) {
		mistake, err := s.db.EvidenceDecision.Get(ctx, input.DecisionID)
		if err != nil {
			return nil, err
		}
		e, err := s.lockEvidence(ctx, evidenceIDOf(mistake))
		if err != nil {
			return nil, err
		}
		if err := s.mayUndo(ctx, e.task, mistake); err != nil {
			return nil, err
		}

		writing, d, err := s.beginDecision(ctx, e, &input.Reason)
		if err != nil {
			return nil, err
		}
		if err := d.undo(writing, mistake); err != nil {
			return nil, err
		}
		return s.db.EvidenceDecision.Get(ctx, d.recordID)
	})
}

func (d *decision) undo(ctx context.Context, mistake *ent.EvidenceDecision) error {
	if err := mistake.Update().SetUndoneAt(time.Now()).Exec(system.Context(ctx)); err != nil {
		return fmt.Errorf("mark the decision as undone: %w", err)
	}
	for _, e := range d.list.tracked {
		state, wasDecided := mistake.Before.Evidence[e.id]
		if wasDecided && *e.status != stored.SentBack {
			e.restore(state)
		}
	}
	if mistake.Kind == evidencedecision.KindACCEPT {
		d.row.restoreResult(mistake, d.subject.finding != nil)
	} else {
		d.resortPhotos()
	}
	return d.finish(ctx, outcome{kind: evidencedecision.KindUNDO, step: task.LastStepUNDO_DECISION})
}

// restoreResult gives the row the result that it had before evidence was accepted for it.
func (r *row) restoreResult(acceptance *ent.EvidenceDecision, ofFinding bool) {
	r.changed = true
	for _, f := range r.findings {
		if f.ID == relay.Deref(acceptance.ReplacedID) {
			r.adopt(f, time.Now())
			return
		}
	}
	if ofFinding {
		r.clearResult()
	}
	if acceptance.Before.AddedItem && r.current() == nil {
		r.withdraw()
	}
}
