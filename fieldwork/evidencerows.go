package fieldwork

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

// evidenceMutation is what creating a finding and creating a photo have in common.
type evidenceMutation interface {
	SetID(string)
	SetTenantID(string)
	SetTaskID(string)
	SetSiteID(string)
	SetVerificationID(string)
	SetUnplanned(*stored.Unplanned)
	SetSenderID(string)
	SetCapturedByID(string)
	SetKey(string)
	SetRequestHash([]byte)
	SetStatus(stored.EvidenceStatus)
	SetHeldBecause(string)
	SetHeldCauses([]*stored.Cause)
	SetWithheld(*stored.WithheldFromSender)
	SetCapturedAt(time.Time)
	SetSealedWhereabouts([]byte)
	SetDistanceMeters(float64)
	SetAccuracyMeters(float64)
}

func (st *sitting) describe(m evidenceMutation, c *capture, w whereabouts) error {
	e := c.evidence
	m.SetID(e.id)
	m.SetTenantID(st.list.task.TenantID)
	m.SetTaskID(e.taskID)
	m.SetSiteID(e.siteID)
	if e.verificationID != nil {
		m.SetVerificationID(*e.verificationID)
	} else {
		m.SetUnplanned(e.unplanned)
	}
	m.SetSenderID(e.senderID)
	m.SetCapturedByID(st.caller.UserID)
	m.SetKey(c.key)
	m.SetRequestHash(e.requestHash)
	m.SetStatus(*e.status)
	if e.heldBecause != nil {
		m.SetHeldBecause(*e.heldBecause)
		m.SetHeldCauses(e.heldCauses)
	}
	if e.withheld != nil {
		m.SetWithheld(e.withheld)
	}
	m.SetCapturedAt(c.at)
	m.SetDistanceMeters(e.distanceMeters)
	m.SetAccuracyMeters(c.fix.AccuracyMeters)
	packed, err := json.Marshal(w)
	m.SetSealedWhereabouts(st.keys.Seal(packed, e.id))
	return err
}

// storeEvidence writes the new findings and photos, and the flags on them.
func (st *sitting) storeEvidence(ctx context.Context) (err error) {
	if len(st.fresh) == 0 {
		return nil
	}
	var (
		findings []*ent.FindingCreate
		photos   []*ent.PhotoCreate
	)
	for _, c := range st.fresh {
		if f := c.evidence.finding; f != nil {
			create := st.db.Finding.Create().SetFound(f.Found).SetNillableSerialNumber(f.SerialNumber).
				SetNillableCondition(f.Condition).SetNillableNotFoundReason(f.NotFoundReason).SetNillableNote(f.Note).SetNillableReplacement(f.Replacement)
			findings, err = append(findings, create), cmp.Or(err, st.describe(create.Mutation(), c, whereabouts{Fix: &c.fix}))
			continue
		}
		u, bands := c.upload, c.upload.Fingerprint.Bands()
		create := st.db.Photo.Create().SetKind(u.kind).SetFormat(photo.Format(u.Format)).SetWidth(u.Width).SetHeight(u.Height).
			SetSizeBytes(int64(len(u.original))).SetSha256(u.sha256).SetNillableEmbeddedTime(u.TakenAt).SetSealedKey(st.keys.Seal([]byte(u.copiesKey), u.id)).
			SetFingerprint(u.Fingerprint).SetBand0(bands[0]).SetBand1(bands[1]).SetBand2(bands[2]).SetBand3(bands[3])
		photos, err = append(photos, create), cmp.Or(err, st.describe(create.Mutation(), c, whereabouts{&c.fix, u.Location, u.originalKey}))
	}
	if err := cmp.Or(err, st.db.Finding.CreateBulk(findings...).Exec(ctx), st.db.Photo.CreateBulk(photos...).Exec(ctx)); err != nil {
		return err
	}
	return st.flagEvidence(system.Context(ctx))
}
