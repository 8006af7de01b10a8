package fieldwork

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/finding"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// SerialKey makes serial numbers the same that differ in case or spacing.
func SerialKey(serial string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToUpper(r)
	}, norm.NFKC.String(serial))
}

// newRow returns a pending row, with its own copy of its category's rules. A model brings its category.
func newRow(siteID string, equipment *string, model *ent.EquipmentModel, category *ent.EquipmentCategory) *ent.Verification {
	v := &ent.Verification{
		ID: ids.New("verification"), SiteID: siteID, Equipment: relay.Deref(equipment), Planned: true,
		SerialPolicy: stored.SerialOptional, Result: verification.ResultPENDING,
	}
	if model != nil {
		v.ModelID, v.Equipment, category = &model.ID, cmp.Or(v.Equipment, model.Name), model.Edges.Category
	}
	if category != nil {
		v.CategoryID, v.SerialPolicy = &category.ID, category.SerialPolicy
		v.PhotosIfFound, v.PhotosIfNotFound = category.PhotosIfFound, category.PhotosIfNotFound
	}
	return v
}

// row is an item with all its evidence. Its methods change memory alone; saveChecklist writes.
type row struct {
	*ent.Verification
	findings []*ent.Finding
	photos   []*ent.Photo
	changed  bool
	// storedSerial is the key of its serial number in the database.
	storedSerial string
}

func (r *row) current() *ent.Finding {
	if at := slices.IndexFunc(r.findings, func(f *ent.Finding) bool { return f.Status == stored.Current }); at >= 0 {
		return r.findings[at]
	}
	return nil
}

// losesTo reports whether a finding was captured after what decided the row. A tie goes by what
// both devices chose, so that the order of arrival never matters.
func (r *row) losesTo(f *ent.Finding) bool {
	if r.DecidedAt == nil {
		return true
	}
	order := f.CapturedAt.Compare(*r.DecidedAt)
	if rival := r.current(); order == 0 && rival != nil {
		order = cmp.Or(cmp.Compare(f.Key, rival.Key), cmp.Compare(relay.Deref(f.CapturedByID), relay.Deref(rival.CapturedByID)))
	}
	return order > 0
}

// adopt makes one of the row's findings its result. Only what is captured after the moment can replace that.
func (r *row) adopt(f *ent.Finding, decidedAt time.Time) {
	if old := r.current(); old != nil {
		old.Status = stored.Superseded
		if samePerson(old.CapturedByID, f.CapturedByID) {
			old.Replacement = new(finding.ReplacementCORRECTION)
		}
	}
	f.Status, r.Result, r.VerifiedAt = stored.Current, verification.ResultNOT_FOUND, &f.CapturedAt
	if f.Found {
		r.Result = verification.ResultFOUND
	}
	r.show(f, decidedAt)
	r.DistanceMeters = new(distanceFromSite(f))
}

// clearResult leaves the row pending.
func (r *row) clearResult() {
	r.show(&ent.Finding{}, time.Now())
	r.Result, r.VerifiedAt, r.DistanceMeters = verification.ResultPENDING, nil, nil
}

// withdraw takes unplanned equipment that has no result off the checklist. The row stays, so that devices learn of it.
func (r *row) withdraw() {
	r.clearResult()
	r.Result, r.NotFoundReason, r.VerifiedAt = verification.ResultNOT_FOUND, new(stored.Absent), r.DecidedAt
}

// IsWithdrawn reports whether an item is unplanned equipment that was taken back. It is then in no count.
func IsWithdrawn(v *ent.Verification) bool {
	return !v.Planned && v.Result == verification.ResultNOT_FOUND
}

// reopen makes the row pending again.
func (r *row) reopen(reason string, retakePhotos bool) {
	if old := r.current(); old != nil {
		old.Status = stored.SentBack
	}
	r.clearResult()
	r.ReworkReason = &reason
	if !retakePhotos {
		return
	}
	r.PhotosVoidAt = r.DecidedAt
	for _, p := range r.photos {
		if p.Status == stored.Current || p.Status == stored.Superseded {
			p.Status = stored.SentBack
		}
	}
}

func (r *row) show(f *ent.Finding, decidedAt time.Time) {
	r.changed, r.DecidedAt, r.VerifiedByID = true, &decidedAt, f.CapturedByID
	r.SerialNumber, r.Condition, r.NotFoundReason, r.Note = f.SerialNumber, f.Condition, f.NotFoundReason, f.Note
}

// photosNeeded returns the kinds that the row's result needs.
func (r *row) photosNeeded() []stored.PhotoKind {
	return map[verification.Result][]stored.PhotoKind{verification.ResultFOUND: r.PhotosIfFound, verification.ResultNOT_FOUND: r.PhotosIfNotFound}[r.Result]
}

// derive works out what follows from the row's result and photos.
func (r *row) derive() {
	r.SerialKey, r.SerialMatches = nil, nil
	if r.SerialNumber != nil {
		if r.SerialKey = new(SerialKey(*r.SerialNumber)); r.PlannedSerialNumber != nil {
			r.SerialMatches = new(*r.SerialKey == SerialKey(*r.PlannedSerialNumber))
		}
	}
	r.sortFindings()
	r.sortPhotos()
	r.MissingPhotos = slices.DeleteFunc(slices.Clone(r.photosNeeded()), func(kind stored.PhotoKind) bool {
		return slices.ContainsFunc(r.photos, func(p *ent.Photo) bool { return p.Kind == kind && p.Status == stored.Current })
	})
	r.Complete = r.Result != verification.ResultPENDING && len(r.MissingPhotos) == 0
}

// checklist is some rows of a task that is locked.
type checklist struct {
	task        *ent.Task
	rows        []*row
	byID, byKey map[string]*row
	// tracked is the findings and photos that are in the database, and storedStates how each stands there.
	tracked      []*evidence
	storedStates map[string]stored.EvidenceState
}

func (list *checklist) add(r *row) {
	list.rows, list.byID[r.ID] = append(list.rows, r), r
	if r.UnplannedKey != nil {
		list.byKey[*r.UnplannedKey] = r
	}
}

// loadChecklist reads the task's rows that have the ids or the unplanned keys. Its caller checks the scope of each.
func (s *Service) loadChecklist(ctx context.Context, t *ent.Task, rowIDs, keys []string) (*checklist, error) {
	ctx = system.Context(ctx)
	list := &checklist{task: t, byID: map[string]*row{}, byKey: map[string]*row{}, storedStates: map[string]stored.EvidenceState{}}
	rows, err := s.db.Verification.Query().
		Where(verification.TaskID(t.ID), verification.Or(relay.AnyOf(verification.FieldID, rowIDs), relay.AnyOf(verification.FieldUnplannedKey, keys))).All(ctx)
	if err != nil {
		return nil, err
	}
	for _, v := range rows {
		list.add(&row{Verification: v, storedSerial: relay.Deref(v.SerialKey)})
	}
	ofRows := relay.AnyOf(finding.FieldVerificationID, relay.Distinct(rows, (*ent.Verification).NodeID))
	findings, findingsErr := s.db.Finding.Query().Where(ofRows).All(ctx)
	for _, f := range findings {
		r := list.byID[*f.VerificationID]
		r.findings = append(r.findings, f)
		list.track(evidenceOfFinding(f))
	}
	photos, err := s.db.Photo.Query().Where(ofRows).All(ctx)
	for _, p := range photos {
		r := list.byID[*p.VerificationID]
		r.photos = append(r.photos, p)
		list.track(evidenceOfPhoto(p))
	}
	return list, cmp.Or(findingsErr, err)
}

// saveChecklist writes the rows that have changed, and the statuses of the evidence that was loaded with them.
func (s *Service) saveChecklist(ctx context.Context, list *checklist) error {
	var changed []*ent.Verification
	for _, r := range list.rows {
		if r.changed {
			r.derive()
			changed = append(changed, r.Verification)
		}
	}
	if err := s.db.WillChange(ctx, ent.TypeVerification, relay.Distinct(changed, (*ent.Verification).NodeID)); err != nil {
		return err
	}
	if err := s.storeRows(ctx, list.task, list.task.Sequence+1, changed); err != nil {
		return err
	}
	if err := s.saveEvidenceStates(ctx, list); err != nil {
		return err
	}
	return s.flagSerials(ctx, list)
}

// storeRows writes rows as they are, new or not, in a statement for each thousand.
func (s *Service) storeRows(ctx context.Context, t *ent.Task, sequence int, rows []*ent.Verification) error {
	for batch := range slices.Chunk(rows, rowsPerInsert) {
		err := s.db.Verification.MapCreateBulk(batch, func(create *ent.VerificationCreate, i int) {
			v := batch[i]
			create.SetID(v.ID).SetTenantID(t.TenantID).SetTaskID(t.ID).SetSequence(sequence).SetSiteID(v.SiteID).
				SetNillableCategoryID(v.CategoryID).SetNillableModelID(v.ModelID).SetEquipment(v.Equipment).
				SetPlanned(v.Planned).SetNillableUnplannedKey(v.UnplannedKey).SetNillablePlannedSerialNumber(v.PlannedSerialNumber).
				SetSerialPolicy(v.SerialPolicy).SetPhotosIfFound(orEmpty(v.PhotosIfFound)).SetPhotosIfNotFound(orEmpty(v.PhotosIfNotFound)).
				SetResult(v.Result).SetNillableSerialNumber(v.SerialNumber).SetNillableSerialKey(v.SerialKey).SetNillableSerialMatches(v.SerialMatches).
				SetNillableCondition(v.Condition).SetNillableNotFoundReason(v.NotFoundReason).SetNillableNote(v.Note).
				SetNillableDistanceMeters(v.DistanceMeters).SetNillableVerifiedAt(v.VerifiedAt).SetNillableVerifiedByID(v.VerifiedByID).
				SetMissingPhotos(orEmpty(v.MissingPhotos)).SetComplete(v.Complete).SetNillableReworkReason(v.ReworkReason).
				SetNillableDecidedAt(v.DecidedAt).SetNillablePhotosVoidAt(v.PhotosVoidAt)
		}).OnConflict(store.Overwrite(verification.Columns)...).Exec(ctx)
		if err != nil {
			return err
		}
	}
	return nil
}

// unplannedRow returns a row for equipment that is not on the task's checklist. It is not in the list yet.
func (s *Service) unplannedRow(ctx context.Context, t *ent.Task, u *stored.Unplanned) (*row, error) {
	var (
		models     map[string]*ent.EquipmentModel
		categories map[string]*ent.EquipmentCategory
		err        error
	)
	if u.ModelID != nil {
		if models, err = s.modelsOf(ctx, t.TenantID, []string{*u.ModelID}); err == nil && len(models) == 0 {
			err = fault.Invalid("modelID", "NOT_OWN_MODEL", notOwnModel)
		}
	} else if u.CategoryID != nil {
		if categories, err = s.categoriesOf(ctx, t.TenantID, []string{*u.CategoryID}); err == nil && len(categories) == 0 {
			err = fault.Invalid("categoryID", "NOT_OWN_CATEGORY", notOwnCategory)
		}
	}
	v := newRow(u.SiteID, u.Equipment, models[relay.Deref(u.ModelID)], categories[relay.Deref(u.CategoryID)])
	// Marking it not found takes back a slip, and needs no photo.
	v.Planned, v.UnplannedKey, v.PhotosIfNotFound = false, &u.Key, nil
	return &row{Verification: v, changed: true}, err
}
