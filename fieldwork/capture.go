package fieldwork

import (
	"cmp"
	"context"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

// FindingInput is what a technician found.
type FindingInput struct {
	Result         verification.Result
	SerialNumber   *string `validate:"omitnil,line,max=100"`
	Condition      *stored.Condition
	NotFoundReason *stored.NotFoundReason
	Note           *string `validate:"omitnil,max=2000"`
}

// PhotoInput is a file and what it shows.
type PhotoInput struct {
	Kind stored.PhotoKind
	File graphql.Upload
}

func (f *FindingInput) check() fault.Fields {
	validate.BlankToNil(&f.SerialNumber)
	validate.BlankToNil(&f.Note)
	faults := validate.Struct(f)
	switch f.Result {
	case verification.ResultPENDING:
		faults.Add("result", "RESULT_REQUIRED", "must be FOUND or NOT_FOUND")
	case verification.ResultFOUND:
		if f.NotFoundReason != nil {
			faults.Add("notFoundReason", "ONLY_WHEN_NOT_FOUND", "must be left out for equipment that was found")
		}
	case verification.ResultNOT_FOUND:
		if f.SerialNumber != nil {
			faults.Add("serialNumber", "ONLY_WHEN_FOUND", "must be left out for equipment that was not found")
		}
		if f.Condition != nil {
			faults.Add("condition", "ONLY_WHEN_FOUND", "must be left out for equipment that was not found")
		}
		if f.NotFoundReason = cmp.Or(f.NotFoundReason, new(stored.Absent)); *f.NotFoundReason == stored.OtherReason && f.Note == nil {
			faults.Add("note", "OTHER_REASON_NEEDS_NOTE", "must say what the other reason is")
		}
	}
	return faults
}

func (f *FindingInput) meets(policy stored.SerialPolicy) error {
	switch {
	case f.Result == verification.ResultFOUND && policy == stored.SerialRequired && f.SerialNumber == nil:
		return fault.Invalid("serialNumber", "SERIAL_NUMBER_REQUIRED", "is required for equipment of this category")
	case policy == stored.SerialAbsent && f.SerialNumber != nil:
		return fault.Invalid("serialNumber", "SERIAL_NUMBER_NOT_TAKEN", "must be left out: equipment of this category has none")
	}
	return nil
}

// capture is one result or one photo on its way in.
type capture struct {
	key            string
	verificationID string
	unplanned      *stored.Unplanned
	fix            geo.Fix
	// One of these is set.
	result *FindingInput
	upload *upload
	// at is when it was captured, by the server's clock.
	at time.Time
	// queued is set for what a device has stored. It goes by its time, and is held for review where
	// a person who is waiting for the answer would be refused.
	queued bool

	task *ent.Task
	// What became of it: an error, or the evidence that keeps it.
	err      error
	evidence *evidence
	repeated bool
}

// evidence is what a finding and a photo have in common. Status points into one of them.
type evidence struct {
	id, taskID, siteID string
	verificationID     *string
	unplanned          *stored.Unplanned
	senderID           string
	status             *stored.EvidenceStatus
	heldBecause        *string
	heldCauses         []*stored.Cause
	distanceMeters     float64
	withheld           *stored.WithheldFromSender
	requestHash        []byte
	finding            *ent.Finding
	photo              *ent.Photo
}

func evidenceOfFinding(f *ent.Finding) *evidence {
	return &evidence{
		id: f.ID, taskID: f.TaskID, siteID: f.SiteID, verificationID: f.VerificationID, unplanned: f.Unplanned, senderID: f.SenderID,
		status: &f.Status, heldBecause: f.HeldBecause, heldCauses: f.HeldCauses, distanceMeters: f.DistanceMeters, requestHash: f.RequestHash, finding: f,
	}
}

func evidenceOfPhoto(p *ent.Photo) *evidence {
	return &evidence{
		id: p.ID, taskID: p.TaskID, siteID: p.SiteID, verificationID: p.VerificationID, unplanned: p.Unplanned, senderID: p.SenderID,
		status: &p.Status, heldBecause: p.HeldBecause, heldCauses: p.HeldCauses, distanceMeters: p.DistanceMeters, requestHash: p.RequestHash, photo: p,
	}
}

func (c *capture) keyName() string {
	if c.queued {
		return "id"
	}
	return "idempotencyKey"
}

// check returns the faults of the input, apart from those of a file.
func (c *capture) check() fault.Fields {
	var faults fault.Fields
	if err := validate.Line(200)(c.key); err != nil {
		faults.AddError(c.keyName(), err)
	}
	faults.Include("fix", validate.Struct(c.fix))
	if c.result != nil {
		faults = append(faults, c.result.check()...)
	}
	if u := c.unplanned; u != nil {
		validate.BlankToNil(&u.Equipment)
		if faults = append(faults, validate.Struct(u)...); u.Equipment == nil && u.ModelID == nil {
			faults.Add("equipment", "MODEL_OR_NAME_REQUIRED", "is needed, unless there is a modelID")
		}
	}
	return faults
}

// correctClock moves the capture's time by how far the device's clock is behind. Nothing was
// captured later than it was sent, so no date in the future can stand over what comes after it.
func (c *capture) correctClock(behind time.Duration, sent time.Time) {
	if c.at = c.fix.CapturedAt.Add(behind); c.at.After(sent) {
		c.at = sent
	}
	c.at = c.at.Truncate(time.Microsecond)
}

// requireCapturer refuses anyone who can send no evidence at all.
func (s *Service) requireCapturer(ctx context.Context) error {
	if _, err := viewer.Require(ctx, working...); err != nil {
		return err
	}
	return s.tenancy.RequireLocationConsent(ctx)
}

// locate finds the task of each capture, among those that the caller's tenant has or once had.
func (s *Service) locate(ctx context.Context, captures []*capture) error {
	tenantID, ctx := viewer.From(ctx).TenantID, system.Context(ctx)
	rows, err := s.db.Verification.Query().Where(relay.AnyOf(verification.FieldID, relay.Distinct(captures, func(c *capture) string { return c.verificationID }))).
		Select(verification.FieldTaskID).All(ctx)
	if err != nil {
		return err
	}
	rowByID := relay.Index(rows, (*ent.Verification).NodeID)
	taskOf := func(c *capture) string {
		if c.unplanned != nil {
			return c.unplanned.TaskID
		}
		return cmp.Or(rowByID[c.verificationID], &ent.Verification{}).TaskID
	}
	tasks, err := s.db.Task.Query().Where(relay.AnyOf(task.FieldID, relay.Distinct(captures, taskOf)),
		task.Or(task.TenantID(tenantID), task.HasHandoversWith(handover.VendorID(tenantID)))).All(ctx)
	taskByID := relay.Index(tasks, (*ent.Task).NodeID)
	for _, c := range captures {
		if c.task = taskByID[taskOf(c)]; c.task == nil && c.err == nil {
			c.err = fault.New(fault.NotFound, "TASK_NEVER_YOURS", "this is in no task that your tenant has or once had")
		}
	}
	return err
}

// receive stores captures, each task's in one transaction, and notes in each what became of it.
func (s *Service) receive(ctx context.Context, captures []*capture) error {
	if err := s.locate(ctx, captures); err != nil {
		return err
	}
	var order []string
	byTask := map[string][]*capture{}
	// Reading pictures may take half of the request's time, so that what was read can still be stored.
	deadline, bounded := ctx.Deadline()
	lastStart := time.Now().Add(time.Until(deadline) / 2)
	for _, c := range captures {
		if lockedAt := viewer.From(ctx).LockedAt; c.err == nil && lockedAt != nil && c.at.After(*lockedAt) {
			c.err = viewer.ErrLocked()
		}
		if c.err == nil && c.upload != nil && bounded && time.Now().After(lastStart) {
			c.err = fault.New(fault.Unavailable, "PHOTO_OUT_OF_TIME", "there was no time left for this photo: send it again")
		}
		if c.err == nil && c.upload != nil {
			c.err = s.stage(ctx, c.task.TenantID, c.upload)
			defer s.settleUpload(ctx, c)
		}
		if c.err == nil {
			if byTask[c.task.ID] == nil {
				order = append(order, c.task.ID)
			}
			byTask[c.task.ID] = append(byTask[c.task.ID], c)
		}
	}
	for _, taskID := range order {
		if err := s.db.InTx(ctx, func(ctx context.Context) error { return s.sit(ctx, taskID, byTask[taskID]) }); err != nil {
			for _, c := range byTask[taskID] {
				c.err = err
			}
		}
	}
	return nil
}
