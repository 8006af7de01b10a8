package fieldwork

import (
	"cmp"
	"context"
	"crypto/rand"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// VerifyEquipmentInput is what a technician found, and where they stood.
type VerifyEquipmentInput struct {
	IdempotencyKey, VerificationID string
	FindingInput
	Fix *geo.Fix
}

// AddEquipmentInput is equipment that was found, and not planned.
type AddEquipmentInput struct {
	IdempotencyKey, TaskID, SiteID string
	ModelID, CategoryID, Equipment *string
	SerialNumber, Note             *string
	Condition                      *stored.Condition
	Fix                            *geo.Fix
}

// VerifyEquipment records a result, in place of any earlier one.
func (s *Service) VerifyEquipment(ctx context.Context, input VerifyEquipmentInput) (*ent.Verification, error) {
	return s.recordResult(viewer.PastLock(ctx), &capture{key: input.IdempotencyKey, verificationID: input.VerificationID, fix: *input.Fix, result: &input.FindingInput})
}

// AddEquipment adds a row to the checklist, with its result.
func (s *Service) AddEquipment(ctx context.Context, input AddEquipmentInput) (*ent.Verification, error) {
	return s.recordResult(ctx, &capture{
		key: input.IdempotencyKey, fix: *input.Fix,
		unplanned: &stored.Unplanned{
			Key: rand.Text(), TaskID: input.TaskID, SiteID: input.SiteID, ModelID: input.ModelID, CategoryID: input.CategoryID, Equipment: input.Equipment,
		},
		result: &FindingInput{Result: verification.ResultFOUND, SerialNumber: input.SerialNumber, Condition: input.Condition, Note: input.Note},
	})
}

func (s *Service) recordResult(ctx context.Context, c *capture) (*ent.Verification, error) {
	faults := c.check()
	if err := cmp.Or(s.requireCapturer(ctx), faults.Err()); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, c.key, func(ctx context.Context) (*ent.Verification, error) {
		if err := s.receiveOne(ctx, c); err != nil {
			return nil, err
		}
		return s.db.Verification.Get(ctx, relay.Deref(c.evidence.verificationID))
	})
}

// receiveOne is for a person who waits for the answer.
func (s *Service) receiveOne(ctx context.Context, c *capture) error {
	c.correctClock(0, time.Now())
	if err := s.receive(ctx, []*capture{c}); err != nil {
		return err
	}
	return c.err
}
