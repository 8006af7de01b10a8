package fieldwork

import (
	"cmp"
	"context"
	"time"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// clockTolerance is what the network alone can make a clock seem to be off by.
const clockTolerance = 2 * time.Second

// PushOperationsInput is a batch from one device.
type PushOperationsInput struct {
	DeviceTime time.Time
	Operations []*OperationInput `validate:"max=1000"`
}

// OperationInput is one result or one photo.
type OperationInput struct {
	ID             string
	VerificationID *string
	Unplanned      *stored.Unplanned
	Finding        *FindingInput
	Photo          *PhotoInput
	Fix            *geo.Fix
}

// OperationStatus is what became of an operation.
type OperationStatus string

var operationStatuses = map[stored.EvidenceStatus]OperationStatus{
	stored.Current: "APPLIED", stored.Held: "HELD", stored.Superseded: "SUPERSEDED", stored.SentBack: "SUPERSEDED", stored.Rejected: "SUPERSEDED",
}

// OperationOutcome tells a device whether it can forget an operation.
type OperationOutcome struct {
	ID                         string
	Status                     OperationStatus
	Repeated                   bool
	EvidenceID, VerificationID *string
	Message, Code              *string
	Causes                     []*stored.Cause
}

// outcomeOf is for a capture that is stored.
func outcomeOf(c *capture) *OperationOutcome {
	e := c.evidence
	outcome := &OperationOutcome{
		ID: c.key, Status: operationStatuses[*e.status], Repeated: c.repeated, EvidenceID: &e.id, VerificationID: e.verificationID,
		Message: e.heldBecause, Causes: causesOrText(e.heldCauses, e.heldBecause),
	}
	if e.photo != nil && *e.status == stored.Superseded {
		outcome.Status = "APPLIED" // It goes with its result, whose own outcome tells of the conflict.
	}
	return outcome
}

// PushOperations takes each operation on its own merits. Call it outside a transaction.
func (s *Service) PushOperations(ctx context.Context, input PushOperationsInput) ([]*OperationOutcome, error) {
	ctx = viewer.PastLock(ctx)
	if err := cmp.Or(s.requireCapturer(ctx), validate.Check(input)); err != nil {
		return nil, err
	}
	sent := origin.Arrival(ctx)
	behind := sent.Sub(input.DeviceTime)
	if behind.Abs() < clockTolerance {
		behind = 0
	}
	captures := make([]*capture, len(input.Operations))
	for i, operation := range input.Operations {
		captures[i] = operation.capture()
		captures[i].correctClock(behind, sent)
	}
	if err := s.receive(ctx, captures); err != nil {
		return nil, err
	}
	outcomes := make([]*OperationOutcome, len(captures))
	explained := map[string]*fault.Error{} // A failure that a whole task's operations share is logged once.
	for i, c := range captures {
		if c.err == nil {
			outcomes[i] = outcomeOf(c)
			continue
		}
		if explained[c.err.Error()] == nil {
			explained[c.err.Error()] = store.Tell(ctx, s.logger, c.err)
		}
		known := explained[c.err.Error()]
		if outcomes[i] = (&OperationOutcome{ID: c.key, Status: "RETRY", Message: &known.Message, Code: new(string(known.Code)), Causes: known.Causes()}); isRefusal(c.err) && known.Code != fault.PaymentRequired {
			outcomes[i].Status = "REFUSED"
		}
	}
	return outcomes, nil
}

func (o *OperationInput) capture() *capture {
	c := &capture{key: o.ID, verificationID: relay.Deref(o.VerificationID), unplanned: o.Unplanned, fix: *o.Fix, result: o.Finding, queued: true}
	faults := c.check()
	if (o.VerificationID == nil) == (o.Unplanned == nil) {
		faults.Add("verificationID", "ITEM_OR_UNPLANNED_REQUIRED", "or else unplanned must be given")
	}
	if (o.Finding == nil) == (o.Photo == nil) {
		faults.Add("finding", "FINDING_OR_PHOTO_REQUIRED", "or else photo must be given")
	}
	if c.err = faults.Err(); c.err == nil && o.Photo != nil {
		c.upload, c.err = newUpload(*o.Photo)
	}
	return c
}
