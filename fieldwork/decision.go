package fieldwork

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/evidencedecision"
	"github.com/teleops/teleops/ent/evidenceflag"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// decision is one decision on a finding or a photo, under its task's lock. It changes memory, and finish writes the outcome.
type decision struct {
	*Service
	task *ent.Task
	list *checklist
	// row is nil for equipment that is not on the checklist.
	row     *row
	subject *evidence
	reason  *string
	// resultBefore is the item's result in words, for those who have approved it.
	resultBefore string
	// attached is the evidence that this decision gives its row.
	attached []*evidence
	recordID string
}

// outcome is what a decision came to.
type outcome struct {
	kind     evidencedecision.Kind
	step     task.LastStep
	replaced *ent.Finding
	before   *stored.BeforeDecision
}

// beginDecision loads all the evidence of the subject's item. It also returns a context in which the caller may change that.
func (s *Service) beginDecision(ctx context.Context, subject evidenceOnTask, reason *string) (context.Context, *decision, error) {
	writing, err := s.overWholeTask(ctx, subject.task, permission.TasksManage)
	if err != nil {
		return nil, nil, err
	}
	var keys []string
	if subject.unplanned != nil {
		keys = []string{subject.unplanned.Key}
	}
	list, err := s.loadChecklist(ctx, subject.task, []string{relay.Deref(subject.verificationID)}, keys)
	if err != nil {
		return nil, nil, err
	}
	if subject.unplanned != nil {
		if err := s.trackUnlisted(ctx, list, subject.unplanned.Key); err != nil {
			return nil, nil, err
		}
	}

	d := &decision{Service: s, task: subject.task, list: list, reason: reason}
	d.subject = relay.Index(list.tracked, func(e *evidence) string { return e.id })[subject.id]
	if len(list.rows) > 0 {
		d.row = list.rows[0]
	}
	d.resultBefore = resultInWords(d.row)
	return writing, d, nil
}

// trackUnlisted loads the evidence of unplanned equipment that no row has yet.
func (s *Service) trackUnlisted(ctx context.Context, list *checklist, key string) error {
	ctx = system.Context(ctx)
	unlisted := relay.Holds("task_id = ? AND verification_id IS NULL AND unplanned->>'key' = ?", list.task.ID, key)
	findings, err := s.db.Finding.Query().Where(unlisted).All(ctx)
	if err != nil {
		return fmt.Errorf("load the findings of unplanned equipment: %w", err)
	}
	photos, err := s.db.Photo.Query().Where(unlisted).All(ctx)
	if err != nil {
		return fmt.Errorf("load the photos of unplanned equipment: %w", err)
	}
	for _, f := range findings {
		list.track(evidenceOfFinding(f))
	}
	for _, p := range photos {
		list.track(evidenceOfPhoto(p))
	}
	return nil
}

// decided returns the subject and, if asked, the photos that were taken for it and are held.
func (d *decision) decided(withPhotos bool) []*evidence {
	decided := []*evidence{d.subject}
	if !withPhotos || d.subject.finding == nil {
		return decided
	}
	var (
		findings []*ent.Finding
		photos   []*ent.Photo
	)
	for _, e := range d.list.tracked {
		if e.photo != nil {
			photos = append(photos, e.photo)
		} else {
			findings = append(findings, e.finding)
		}
	}
	for _, e := range d.list.tracked {
		if e.photo == nil || e.senderID != d.subject.senderID {
			continue
		}
		// A held result that was discarded took its photos with it, so they come back with it.
		discardedTogether := *e.status == stored.Rejected && *d.subject.status == stored.Rejected && e.heldBecause != nil
		if (*e.status == stored.Held || discardedTogether) && resultPhotographed(e.photo, findings, photos) == d.subject.finding {
			decided = append(decided, e)
		}
	}
	return decided
}

func (d *decision) snapshot(decided []*evidence) *stored.BeforeDecision {
	before := &stored.BeforeDecision{Evidence: map[string]stored.EvidenceState{}}
	before.AddedItem = d.row == nil || IsWithdrawn(d.row.Verification) && d.row.current() == nil
	for _, e := range decided {
		before.Evidence[e.id] = e.state()
	}
	return before
}

// attach gives the row evidence that was held while its equipment was not on the checklist.
func (d *decision) attach(e *evidence) {
	if e.verificationID != nil {
		return
	}
	e.verificationID = &d.row.ID
	d.row.attach(e)
	d.attached = append(d.attached, e)
}

// resortPhotos marks the row as changed if other photos count for it now.
func (d *decision) resortPhotos() {
	if d.row == nil {
		return
	}
	d.row.sortPhotos()
	d.row.changed = slices.ContainsFunc(d.list.tracked, func(e *evidence) bool {
		return e.photo != nil && (*e.status == stored.Current) != (d.list.storedStates[e.id].Status == stored.Current)
	})
}

// finish writes the decision into the task's history. If it changed the item, it is also a step of the task, and the levels that had approved are told.
func (d *decision) finish(ctx context.Context, o outcome) error {
	if d.row == nil || !d.row.changed {
		if err := d.saveEvidenceStates(ctx, d.list); err != nil {
			return err
		}
		return d.record(ctx, o, false)
	}

	approvers, err := d.approversOf(ctx, d.task)
	if err != nil {
		return err
	}
	_, err = d.advance(ctx, d.task, o.step, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		if err := d.saveChecklist(ctx, d.list); err != nil {
			return err
		}
		if err := d.saveAttachments(ctx); err != nil {
			return err
		}
		return d.recount(ctx, t, update)
	})
	if err != nil {
		return err
	}
	if err := d.record(ctx, o, len(approvers) > 0); err != nil {
		return err
	}
	return d.notifyApprovers(ctx, approvers)
}

func (d *decision) saveAttachments(ctx context.Context) error {
	for _, e := range d.attached {
		var err error
		if e.photo != nil {
			err = d.db.Photo.UpdateOneID(e.id).SetVerificationID(d.row.ID).Exec(ctx)
		} else {
			err = d.db.Finding.UpdateOneID(e.id).SetVerificationID(d.row.ID).Exec(ctx)
		}
		if err != nil {
			return fmt.Errorf("give evidence its item: %w", err)
		}
		err = d.db.EvidenceFlag.Update().Where(evidenceflag.Or(evidenceflag.FindingID(e.id), evidenceflag.PhotoID(e.id))).
			SetVerificationID(d.row.ID).Exec(system.Context(ctx))
		if err != nil {
			return fmt.Errorf("give flags their item: %w", err)
		}
	}
	return nil
}

func (d *decision) record(ctx context.Context, o outcome, afterApproval bool) error {
	create := d.db.EvidenceDecision.Create().
		SetTenantID(d.task.TenantID).SetTaskID(d.task.ID).SetSiteID(d.subject.siteID).SetNillableVerificationID(d.subject.verificationID).
		SetDeciderID(viewer.From(ctx).TenantID).SetNillableDecidedByID(personOf(ctx)).
		SetKind(o.kind).SetNillableReason(d.reason).SetAfterApproval(afterApproval)
	if d.subject.photo != nil {
		create.SetPhotoID(d.subject.id)
	} else {
		create.SetFindingID(d.subject.id)
	}
	if o.replaced != nil {
		create.SetReplacedID(o.replaced.ID)
	}
	if o.before != nil {
		create.SetBefore(o.before)
	}
	recorded, err := create.Save(system.Context(ctx))
	if err != nil {
		return fmt.Errorf("record the decision: %w", err)
	}
	d.recordID = recorded.ID
	return nil
}
