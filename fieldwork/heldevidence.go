package fieldwork

import (
	"cmp"
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/evidenceflag"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// ReviewEvidenceInput is a decision on evidence that is held, or has lost a conflict.
type ReviewEvidenceInput struct {
	EvidenceID string
	Accept     bool
}

// ReviewEvidence returns the evidence's item, or nil if it has none.
func (s *Service) ReviewEvidence(ctx context.Context, input ReviewEvidenceInput) (*ent.Verification, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (item *ent.Verification, err error) {
		e, err := s.getEvidence(ctx, input.EvidenceID)
		if err != nil {
			return nil, err
		}
		t, err := s.db.Task.Lock(ctx, e.taskID)
		if err != nil {
			return nil, err
		}
		if ctx, err = s.mayTake(ctx, t, task.LastStepADMIT_EVIDENCE); err != nil {
			return nil, err
		}
		if e, err = s.getEvidence(ctx, e.id); err != nil { // Someone else may have been quicker.
			return nil, err
		}
		if err := s.mayDecideOn(ctx, t, e); err != nil {
			return nil, err
		}
		if input.Accept {
			_, err = s.advance(ctx, t, task.LastStepADMIT_EVIDENCE, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
				return cmp.Or(s.admit(ctx, t, e), s.recount(ctx, t, update))
			})
		} else {
			err = s.file(ctx, e, stored.Rejected)
		}
		if err != nil || e.verificationID == nil {
			return item, err
		}
		return s.db.Verification.Get(ctx, *e.verificationID)
	})
}

func (s *Service) getEvidence(ctx context.Context, id string) (*evidence, error) {
	if ids.Is(id, "photo") {
		p, err := s.db.Photo.Get(ctx, id)
		return evidenceOfPhoto(cmp.Or(p, &ent.Photo{})), err
	}
	f, err := s.db.Finding.Get(ctx, id)
	return evidenceOfFinding(cmp.Or(f, &ent.Finding{})), err
}

// mayDecideOn keeps a vendor from changing what it has already passed up, and from letting in
// by review what its client would not let it record.
func (s *Service) mayDecideOn(ctx context.Context, t *ent.Task, e *evidence) error {
	caller := viewer.From(ctx).TenantID
	if *e.status != stored.Held && *e.status != stored.Superseded {
		return fault.New(fault.Conflict, "EVIDENCE_ALREADY_DECIDED", "this evidence is {status}, and not held or superseded", *e.status).With("status", *e.status)
	}
	if caller == t.TenantID {
		return nil
	}
	standing, err := s.standingHandovers(ctx, t.ID)
	own := slices.IndexFunc(standing, func(h *ent.Handover) bool { return h.VendorID == caller })
	switch {
	case err != nil || own < 0:
		return cmp.Or[error](err, fault.Missing("task"))
	case t.Status == approved, t.Status == cancelled, t.Status == done && *t.ReviewLevel <= standing[own].Level && *t.ReviewLevel < t.Level:
		return fault.New(fault.Forbidden, "EVIDENCE_PAST_YOUR_REVIEW", "the task has passed your review, so only a client above you can decide on its evidence")
	}
	line, err := s.lineOf(ctx, t)
	if err != nil {
		return err
	}
	if err := s.tenancy.RequireWorking(ctx, line[:own+1]); err != nil {
		return err
	}
	sentBelow, err := t.QueryHandovers().Where(handover.VendorID(e.senderID)).QueryRelationship().
		Where(relay.Holds("jsonb_exists(client_path, ?)", caller)).Exist(system.Context(ctx))
	if err == nil && !sentBelow && e.senderID != caller {
		err = fault.New(fault.Forbidden, "EVIDENCE_NOT_YOURS_TO_DECIDE", "evidence is decided on by its sender's tenant, or a client above that")
	}
	return cmp.Or(err, tenancy.RequireRight(line[own], stored.Correct))
}

// admit makes the evidence count, as if it had been captured now.
func (s *Service) admit(ctx context.Context, t *ent.Task, e *evidence) error {
	list, err := s.loadChecklist(ctx, t, []string{relay.Deref(e.verificationID)}, []string{cmp.Or(e.unplanned, &stored.Unplanned{}).Key})
	if err != nil {
		return err
	}
	if len(list.rows) == 0 {
		r, err := s.unplannedRow(system.Context(ctx), t, e.unplanned)
		if err != nil {
			return err
		}
		list.add(r)
	}
	r := list.rows[0]
	r.accept(e, false)
	r.attach(e)
	delete(list.storedStatus, e.id) // file writes that, once the row exists.
	e.verificationID = &r.ID
	return cmp.Or(s.saveChecklist(ctx, list), s.file(ctx, e, stored.Current),
		s.db.EvidenceFlag.Update().Where(evidenceflag.Or(evidenceflag.FindingID(e.id), evidenceflag.PhotoID(e.id))).SetVerificationID(r.ID).Exec(system.Context(ctx)))
}

func (s *Service) file(ctx context.Context, e *evidence, status stored.EvidenceStatus) error {
	if e.photo != nil {
		return e.photo.Update().SetStatus(status).SetNillableVerificationID(e.verificationID).Exec(ctx)
	}
	return e.finding.Update().SetStatus(status).SetNillableVerificationID(e.verificationID).Exec(ctx)
}

// UnplannedEquipment returns what a device said of equipment that was not on the checklist.
func UnplannedEquipment(f *ent.Finding) *string {
	return cmp.Or(f.Unplanned, &stored.Unplanned{}).Equipment
}
