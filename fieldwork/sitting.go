package fieldwork

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

// Limits on what one tenant can send.
const (
	findingsPerItem  = 100
	photosPerItem    = 50
	unplannedPerTask = 1000
)

// sitting takes in one caller's captures for one task, under its lock. It decides on each in
// memory, so one that is refused has written nothing, and then writes the rest in a few statements.
type sitting struct {
	*Service
	caller *viewer.Viewer
	list   *checklist
	sites  map[string]*ent.Site
	// closed is why the caller cannot work on the task now, and cannotCorrect why they cannot replace a result.
	closed        error
	cannotCorrect func() error
	// lost is the handover through which the caller's tenant had the task, if it no longer sees the task.
	lost *ent.Handover
	// byKey has the evidence that the caller has sent with the same keys.
	byKey     map[string]*evidence
	fresh     []*capture
	unplanned int
}

func (s *Service) sit(ctx context.Context, taskID string, captures []*capture) error {
	writing, t, closed := s.lockToVerify(ctx, taskID)
	if t == nil {
		return closed
	}
	st := &sitting{
		Service: s, caller: viewer.From(ctx), closed: closed,
		cannotCorrect: sync.OnceValue(func() error { return s.requireRight(ctx, t, stored.Correct) }),
	}
	if err := st.load(ctx, t, captures); err != nil {
		return err
	}
	if closed != nil {
		lost, err := s.lostHandoverOf(ctx, t, st.caller.TenantID)
		if err != nil {
			return err
		}
		st.lost = lost
	}
	for _, c := range captures {
		if c.err = st.take(ctx, c); c.err != nil && !isRefusal(c.err) {
			return c.err
		}
	}
	if err := st.store(writing, t); err != nil {
		return err
	}
	// What a device has queued is never refused for want of room: it may be the only copy.
	if slices.ContainsFunc(st.fresh, func(c *capture) bool { return c.upload != nil && !c.queued }) {
		return s.claimStorage(ctx, t.TenantID)
	}
	return nil
}

func (s *Service) claimStorage(ctx context.Context, ownerID string) error {
	err := s.tenancy.Plans.Claim(ctx, ownerID, tenancy.MeterStorage)
	if fault.Is(err, fault.LimitExceeded) && ownerID != viewer.From(ctx).TenantID { // A vendor is not told its client's plan.
		return fault.New(fault.LimitExceeded, "OWNER_STORAGE_FULL", "the task's owner has no room for more photos").With("limit", tenancy.MeterStorage)
	}
	return err
}

func (st *sitting) store(ctx context.Context, t *ent.Task) error {
	if !slices.ContainsFunc(st.list.rows, func(r *row) bool { return r.changed }) {
		return st.storeEvidence(ctx)
	}
	_, err := st.advance(ctx, t, task.LastStepVERIFY, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		return cmp.Or(st.saveChecklist(ctx, st.list), st.storeEvidence(ctx), st.recount(ctx, t, update))
	})
	return err
}

// lockToVerify returns the task and a context to write in, unless it fails. If the caller cannot
// work on the task now, it also returns why, and the context is for held evidence alone.
func (s *Service) lockToVerify(ctx context.Context, taskID string) (writing context.Context, t *ent.Task, closed error) {
	t, err := s.db.Task.Lock(system.Context(ctx), taskID)
	if err != nil {
		return nil, nil, err
	}
	// Only under the lock is it certain that the task was not recalled a moment ago.
	if _, closed = s.db.Task.Lock(ctx, taskID); closed == nil {
		writing, closed = s.mayTake(ctx, t, task.LastStepVERIFY)
	} else if isRefusal(closed) {
		closed = fault.New(fault.NotFound, "TASK_NO_LONGER_YOURS", "the task is no longer with you")
	}
	switch {
	case closed == nil:
		return writing, t, nil
	case isRefusal(closed):
		return system.Context(ctx), t, closed
	}
	return nil, nil, closed
}

func (st *sitting) load(ctx context.Context, t *ent.Task, captures []*capture) (err error) {
	ctx = system.Context(ctx)
	unplannedKeys := relay.Distinct(captures, func(c *capture) string { return cmp.Or(c.unplanned, &stored.Unplanned{}).Key })
	if st.list, err = st.loadChecklist(ctx, t, relay.Distinct(captures, func(c *capture) string { return c.verificationID }), unplannedKeys); err != nil {
		return err
	}
	sites, sitesErr := t.QuerySites().All(ctx)
	st.sites, st.byKey = relay.Index(sites, (*ent.Site).NodeID), map[string]*evidence{}
	sentBefore := relay.Holds("captured_by_id = ? AND sender_id = ? AND key = ANY(?)",
		st.caller.UserID, st.caller.TenantID, relay.Distinct(captures, func(c *capture) string { return c.key }))
	findings, findingsErr := st.db.Finding.Query().Where(sentBefore).All(ctx)
	for _, f := range findings {
		st.byKey[f.Key] = evidenceOfFinding(f)
	}
	photos, err := st.db.Photo.Query().Where(sentBefore).All(ctx)
	for _, p := range photos {
		st.byKey[p.Key] = evidenceOfPhoto(p)
	}
	if err := cmp.Or(sitesErr, findingsErr, err); err != nil || len(unplannedKeys) == 0 {
		return err
	}
	return st.db.ScanRow(ctx, `SELECT (SELECT count(*) FROM verifications WHERE task_id = $1 AND NOT planned)
		+ (SELECT count(*) FROM findings WHERE task_id = $1 AND sender_id = $2 AND verification_id IS NULL)
		+ (SELECT count(*) FROM photos WHERE task_id = $1 AND sender_id = $2 AND verification_id IS NULL)`, []any{t.ID, st.caller.TenantID}, &st.unplanned)
}

func (st *sitting) take(ctx context.Context, c *capture) error {
	if first := st.byKey[c.key]; first != nil {
		if first.requestHash != nil && !c.hasHash(first.requestHash) {
			return fault.At(fault.Conflict, c.keyName(), "IDEMPOTENCY_KEY_REUSED", "was used before, for a different request")
		}
		c.evidence, c.repeated = first, true
		return nil
	}
	if st.closed != nil && !c.queued {
		return st.closed
	}
	r, listed, err := st.rowFor(ctx, c)
	if err != nil {
		return err
	}
	e := st.newEvidence(c, r)
	held, err := st.judge(ctx, c, r, e)
	if err != nil {
		return err
	}
	if !listed {
		st.unplanned++
	}
	if held != nil {
		e.hold(held)
	} else {
		if !listed {
			st.list.add(r)
		}
		r.accept(e, c.queued)
	}
	if held != nil && !listed {
		e.verificationID, e.unplanned = nil, new(*c.unplanned)
		e.unplanned.Equipment = &r.Equipment
	}
	if st.lost != nil {
		st.withholdFromSender(c, e)
	}
	r.attach(e)
	c.evidence, st.byKey[c.key], st.fresh = e, e, append(st.fresh, c)
	return nil
}

// rowFor returns the capture's row if the caller may add to it, and whether the checklist has it yet.
func (st *sitting) rowFor(ctx context.Context, c *capture) (r *row, listed bool, err error) {
	if r = st.list.byID[c.verificationID]; c.unplanned != nil {
		r = st.list.byKey[c.unplanned.Key]
	}
	if listed = r != nil; !listed {
		if st.unplanned >= unplannedPerTask {
			return nil, false, fault.OverLimit("unplanned", unplannedPerTask, "TOO_MANY_UNPLANNED_ITEMS", "a task can take {maximum} unplanned items", unplannedPerTask)
		}
		if st.closed != nil { // The owner's catalogue went out of sight with the task.
			ctx = system.Context(ctx)
		}
		if r, err = st.unplannedRow(ctx, st.list.task, c.unplanned); err != nil {
			return nil, false, err
		}
	}
	at := st.sites[r.SiteID]
	switch {
	case at == nil:
		err = fault.Invalid("siteID", "SITE_NOT_IN_TASK", "must be one of the task's sites")
	case !st.caller.CanAt(placesOf(st.list.task.ProjectID, at), working...):
		err = viewer.OutOfScope(permission.TasksPerform)
	case c.result != nil && countOf(r.findings, func(f *ent.Finding) bool { return f.SenderID == st.caller.TenantID }) >= findingsPerItem:
		err = fault.OverLimit("findings", findingsPerItem, "TOO_MANY_FINDINGS", "an item can take {maximum} results from one tenant", findingsPerItem)
	case c.upload != nil && countOf(r.photos, func(p *ent.Photo) bool { return p.SenderID == st.caller.TenantID }) >= photosPerItem:
		err = fault.OverLimit("photos", photosPerItem, "TOO_MANY_PHOTOS", "an item can take {maximum} photos from one tenant", photosPerItem)
	}
	return r, listed, err
}

func countOf[T any](all []T, counts func(T) bool) (count int) {
	for _, one := range all {
		if counts(one) {
			count++
		}
	}
	return count
}

// judge applies the rules of the site, the category and the client. It returns why the capture is to be held, or a refusal.
func (st *sitting) judge(ctx context.Context, c *capture, r *row, e *evidence) (held *holdReason, err error) {
	at := st.sites[r.SiteID]
	rules, err := st.FixRulesAt(ctx, at)
	if err != nil {
		return nil, err
	}
	if err = rules.admit(c.fix, at); err == nil && c.result != nil {
		err = c.result.meets(r.SerialPolicy)
	}
	switch changedSince := at.CreatedAt.Before(c.at) && rules.changedAt > c.at.UnixMicro(); {
	case err != nil && st.closed != nil: // Its sender can no longer capture it again.
		return heldBy(st.closed).and("; also, ", err), nil //nolint:nilerr // A refusal is why the evidence is held, and no failure.
	case err != nil && c.queued && changedSince:
		changed := fault.Because("SITE_CHANGED_SINCE_CAPTURE", "the site or its rules have changed since the capture")
		return heldBy(changed).and(", and now ", err), nil
	case st.closed != nil:
		return heldBy(st.closed), nil //nolint:nilerr // A refusal is why the evidence is held, and no failure.
	case err != nil || c.result == nil || r.current() == nil || c.queued && !r.losesTo(e.finding):
		return nil, err
	}
	if err = st.cannotCorrect(); c.queued && isRefusal(err) {
		return heldBy(err), nil
	}
	return nil, err
}

func (st *sitting) newEvidence(c *capture, r *row) (e *evidence) {
	sender, distance := st.caller.TenantID, distanceOf(c.fix, st.sites[r.SiteID])
	if in := c.result; in != nil {
		e = evidenceOfFinding(&ent.Finding{
			ID: ids.New("finding"), Key: c.key, SenderID: sender, CapturedByID: &st.caller.UserID, CapturedAt: c.at, DistanceMeters: distance,
			Found: in.Result == verification.ResultFOUND, SerialNumber: in.SerialNumber, Condition: in.Condition, NotFoundReason: in.NotFoundReason, Note: in.Note,
		})
	} else {
		e = evidenceOfPhoto(&ent.Photo{
			ID: c.upload.id, SenderID: sender, CapturedByID: &st.caller.UserID, CapturedAt: c.at, DistanceMeters: distance, Kind: c.upload.kind,
		})
	}
	e.taskID, e.siteID, e.verificationID, e.requestHash = st.list.task.ID, r.SiteID, &r.ID, c.hash()
	return e
}

// accept lets evidence count. What a device had queued counts only if it is not from before the row's last decision.
func (r *row) accept(e *evidence, queued bool) {
	r.changed = true
	switch {
	case e.photo != nil && queued && r.PhotosVoidAt != nil && e.photo.CapturedAt.Before(*r.PhotosVoidAt):
		*e.status = stored.SentBack
	case e.photo != nil:
		*e.status = stored.Current
	case !queued:
		r.adopt(e.finding, time.Now())
	case r.losesTo(e.finding):
		r.adopt(e.finding, e.finding.CapturedAt)
	default:
		*e.status = stored.Superseded
	}
}

func (r *row) attach(e *evidence) {
	if e.finding != nil {
		r.findings = append(r.findings, e.finding)
	} else {
		r.photos = append(r.photos, e.photo)
	}
}
