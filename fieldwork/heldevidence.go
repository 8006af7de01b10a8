package fieldwork

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/heldevidence"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/store"
)

const (
	// clockSlack allows for a device whose clock is a little fast.
	clockSlack  = 5 * time.Minute
	heldPerItem = 20
)

// ReviewEvidenceInput is a client's decision on held evidence.
type ReviewEvidenceInput struct {
	EvidenceID string
	Accept     bool
}

// lateEvidence sets the idempotency keys of this request apart from those of verifyEquipment.
type lateEvidence VerifyEquipmentInput

// SubmitLateEvidence keeps, for review, a result that was captured while the caller's tenant had
// the task. The caller may no longer see the task, so this checks the id by itself.
func (s *Service) SubmitLateEvidence(ctx context.Context, input VerifyEquipmentInput) (*ent.HeldEvidence, error) {
	v, err := viewer.Require(ctx, working...)
	if err != nil {
		return nil, err
	}
	item, under, err := s.onceHanded(system.Context(ctx), input.VerificationID, v.TenantID)
	if err := cmp.Or(err, input.check()); err != nil {
		return nil, err
	}
	if _, err := access.InScope(ctx, placesOf(item.Edges.Task.ProjectID, item.Edges.Site), working...); err != nil {
		return nil, err
	}
	if input.Fix.CapturedAt.After(cmp.Or(under.AccessEndedAt, new(time.Now())).Add(clockSlack)) {
		return nil, fault.At(fault.Forbidden, "fix.capturedAt", "is after the time in which you had the task")
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, lateEvidence(input), func(ctx context.Context) (*ent.HeldEvidence, error) {
		ctx = system.Context(ctx)
		sent, err := s.db.HeldEvidence.Query().Where(heldevidence.VerificationID(item.ID), heldevidence.SenderID(v.TenantID)).Count(ctx)
		if err != nil || sent >= heldPerItem {
			return nil, cmp.Or[error](err, fault.OverLimit("heldEvidence", heldPerItem, "a vendor can send at most %d late results for one item", heldPerItem))
		}
		return s.db.HeldEvidence.Create().SetTenantID(item.TenantID).SetTaskID(item.TaskID).SetVerificationID(item.ID).SetHandoverID(under.ID).
			SetSenderID(v.TenantID).SetNillableCapturedByID(personOf(v)).SetFound(input.Result == verification.ResultFOUND).
			SetNillableSerialNumber(input.SerialNumber).SetFix(input.Fix).SetDistanceMeters(distanceOf(*input.Fix, item.Edges.Site)).
			SetStatus(heldevidence.StatusHELD).Save(ctx)
	})
}

// onceHanded returns an item and the tenant's latest handover of its task.
func (s *Service) onceHanded(ctx context.Context, verificationID, tenantID string) (*ent.Verification, *ent.Handover, error) {
	var under *ent.Handover
	item, err := s.db.Verification.Query().Where(verification.ID(verificationID)).WithTask().WithSite().Only(ctx)
	if err == nil {
		under, err = s.db.Handover.Query().Where(handover.TaskID(item.TaskID), handover.VendorID(tenantID)).Order(ent.Desc(handover.FieldID)).First(ctx)
	}
	if ent.IsNotFound(err) {
		err = fault.At(fault.NotFound, "verificationID", "is in no task that was handed to you")
	}
	return item, under, err
}

// ReviewEvidence is for a client above the sender that still has the task. Accepting makes the
// evidence its item's result.
func (s *Service) ReviewEvidence(ctx context.Context, input ReviewEvidenceInput) (*ent.HeldEvidence, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.HeldEvidence, error) {
		held, err := s.db.HeldEvidence.Lock(ctx, input.EvidenceID)
		if err != nil {
			return nil, err
		}
		sentThrough, err := held.QueryHandover().QueryRelationship().Only(system.Context(ctx))
		switch {
		case err != nil:
			return nil, err
		case !slices.Contains(sentThrough.ClientPath, viewer.From(ctx).TenantID):
			return nil, fault.New(fault.Forbidden, "only a client above its sender reviews held evidence")
		case held.Status != heldevidence.StatusHELD:
			return nil, fault.New(fault.Conflict, "this evidence is %s already", held.Status).With("status", held.Status)
		case !input.Accept:
			return held.Update().SetStatus(heldevidence.StatusREJECTED).Save(ctx)
		}
		_, err = s.step(ctx, held.TaskID, task.LastStepADMIT_EVIDENCE, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
			item, err := s.db.Verification.Get(ctx, held.VerificationID)
			if err != nil {
				return err
			}
			result := map[bool]verification.Result{true: verification.ResultFOUND, false: verification.ResultNOT_FOUND}[held.Found]
			_, err = settle(ctx, t, update, item, finding{result, held.SerialNumber, held.Fix, held.DistanceMeters, held.CapturedByID})
			return err
		})
		if err != nil {
			return nil, err
		}
		return held.Update().SetStatus(heldevidence.StatusACCEPTED).Save(ctx)
	})
}
