package fieldwork

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lib/pq"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/evidenceflag"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/picture"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

const (
	// A camera's position can be old, and is often a cell tower's.
	embeddedSlackMeters = 500
	travelSlackMeters   = 1000
	// Within an hour nobody is faster than a road, and after it than a plane.
	roadMetersPerHour, airMetersPerHour = 200_000, 1_000_000
	photoCandidates                     = 5000
	// A device may report a fix that it took a little earlier.
	earlyCaptureSlack = time.Hour
)

func (s *Service) newFlag(t *ent.Task, siteID string, kind evidenceflag.Kind, message string) *ent.EvidenceFlagCreate {
	return s.db.EvidenceFlag.Create().SetTenantID(t.TenantID).SetTaskID(t.ID).SetSiteID(siteID).SetKind(kind).SetMessage(message)
}

// flagSerials flags each new serial number that the task's owner has at another site, or twice in
// this task. An earlier task that found it at the same site found the same equipment.
func (s *Service) flagSerials(ctx context.Context, list *checklist) error {
	ctx = system.Context(ctx)
	var changed, known []string
	for _, r := range list.rows {
		if relay.Deref(r.SerialKey) != r.storedSerial {
			if changed = append(changed, r.ID); r.storedSerial != "" {
				known = append(known, r.ID)
			}
		}
	}
	if known != nil {
		_, err := s.db.EvidenceFlag.Delete().Where(evidenceflag.KindEQ(evidenceflag.KindDUPLICATE_SERIAL),
			evidenceflag.Or(relay.AnyOf(evidenceflag.FieldVerificationID, known), relay.AnyOf(evidenceflag.FieldOtherID, known))).Exec(ctx)
		if err != nil {
			return err
		}
	}
	if changed == nil {
		return nil
	}
	var doubled, others pq.StringArray
	err := s.db.ScanRow(ctx, `SELECT array_agg(v.id), array_agg(other.id) FROM verifications v, LATERAL (
		SELECT o.id FROM verifications o WHERE o.tenant_id = v.tenant_id AND o.serial_key = v.serial_key AND o.id <> v.id
			AND (o.site_id <> v.site_id OR o.task_id = v.task_id) LIMIT 1) other WHERE v.id = ANY($1)`, []any{changed}, &doubled, &others)
	if err != nil {
		return err
	}
	flags := make([]*ent.EvidenceFlagCreate, len(doubled))
	for i, id := range doubled {
		flags[i] = s.newFlag(list.task, list.byID[id].SiteID, evidenceflag.KindDUPLICATE_SERIAL, "This serial number is recorded for other equipment too.").
			SetVerificationID(id).SetOtherID(others[i])
	}
	return s.db.EvidenceFlag.CreateBulk(flags...).Exec(ctx)
}

// flagEvidence looks at what has just been stored. It compares with other clients' work too, so
// no message has a figure or a name that comes from the other side.
func (st *sitting) flagEvidence(ctx context.Context) error {
	var flags []*ent.EvidenceFlagCreate
	flag := func(c *capture, kind evidenceflag.Kind, message string) *ent.EvidenceFlagCreate {
		create := st.newFlag(st.list.task, c.evidence.siteID, kind, message).SetNillableVerificationID(c.evidence.verificationID)
		if flags = append(flags, create); c.upload != nil {
			return create.SetPhotoID(c.evidence.id)
		}
		return create.SetFindingID(c.evidence.id)
	}
	tooFast, err := st.impossibleTravel(ctx)
	if err != nil {
		return err
	}
	for _, c := range st.fresh {
		if c.fix.Mocked {
			flag(c, evidenceflag.KindMOCK_LOCATION, "The device said that an app had set its location.")
		}
		if tooFast[c] {
			flag(c, evidenceflag.KindIMPOSSIBLE_TRAVEL, "The same person was too far from here too shortly before or after.")
		}
		if c.at.Before(st.list.task.CreatedAt.Add(-earlyCaptureSlack)) {
			flag(c, evidenceflag.KindCAPTURED_BEFORE_TASK, "This was captured before its task was created.")
		}
		if c.upload == nil {
			continue
		}
		if own := c.upload.Location; own != nil {
			distance := c.fix.Point().MetersFrom(geo.Point{Latitude: own.Latitude, Longitude: own.Longitude})
			if distance > embeddedSlackMeters+c.fix.AccuracyMeters+*cmp.Or(own.AccuracyMeters, new(0.0)) {
				flag(c, evidenceflag.KindEMBEDDED_LOCATION_FAR, fmt.Sprintf("The file says that it was taken %.1f km from the device's fix.", distance/1000)).
					SetDistanceMeters(toTenths(distance))
			}
		}
		same, err := st.samePicture(ctx, c)
		if err != nil {
			return err
		}
		if same != nil {
			flag(c, evidenceflag.KindREUSED_PHOTO, "This picture was sent before: for other equipment, or as one that was to be taken again.").SetNillableOtherID(same.VerificationID)
		}
	}
	for batch := range slices.Chunk(flags, rowsPerInsert) {
		err = cmp.Or(err, st.db.EvidenceFlag.CreateBulk(batch...).Exec(ctx))
	}
	return err
}

// samePicture looks among the photos of the task's owner, and those that the caller's tenant has sent to anyone.
func (st *sitting) samePicture(ctx context.Context, c *capture) (same *ent.Photo, err error) {
	u, bands := c.upload, c.upload.Fingerprint.Bands()
	candidates, err := st.db.Photo.Query().Where(
		relay.Holds("band0 = ANY(?) OR band1 = ANY(?) OR band2 = ANY(?) OR band3 = ANY(?)",
			picture.Near(bands[0]), picture.Near(bands[1]), picture.Near(bands[2]), picture.Near(bands[3])),
		photo.Or(photo.TenantID(st.list.task.TenantID), photo.SenderID(st.caller.TenantID)), photo.IDNEQ(u.id)).
		Order(ent.Desc(photo.FieldID)).Limit(photoCandidates).
		Select(photo.FieldFingerprint, photo.FieldSha256, photo.FieldKind, photo.FieldStatus, photo.FieldSiteID, photo.FieldVerificationID).All(ctx)
	for _, other := range candidates {
		sameItem := relay.Deref(other.VerificationID) == relay.Deref(c.evidence.verificationID)
		sameView := u.kind == stored.SiteOverview && other.Kind == u.kind && other.SiteID == c.evidence.siteID
		identical := other.Sha256 == u.sha256
		if !sameItem && !sameView && (identical || u.Fingerprint.Resembles(other.Fingerprint)) || identical && other.Status == stored.SentBack {
			same = other
		}
	}
	return same, err
}

// The caller's fixes in a span of time, with the one before it and the one after.
const neighbouringFixes = `
WITH stops AS NOT MATERIALIZED (
	SELECT id, captured_at, sealed_whereabouts FROM findings WHERE captured_by_id = $1 AND sender_id = $2
	UNION ALL SELECT id, captured_at, sealed_whereabouts FROM photos WHERE captured_by_id = $1 AND sender_id = $2)
SELECT * FROM ((SELECT * FROM stops WHERE captured_at < $3 ORDER BY captured_at DESC LIMIT 1)
	UNION ALL (SELECT * FROM stops WHERE captured_at BETWEEN $3 AND $4 ORDER BY captured_at DESC LIMIT 5000)
	UNION ALL (SELECT * FROM stops WHERE captured_at > $4 ORDER BY captured_at LIMIT 1)) near
WHERE sealed_whereabouts IS NOT NULL ORDER BY captured_at, id`

// impossibleTravel returns, of each two fixes in a row that are too far apart, the later one if it is new, or else the earlier.
func (st *sitting) impossibleTravel(ctx context.Context) (map[*capture]bool, error) {
	byTime := func(a, b *capture) int { return a.at.Compare(b.at) }
	rows, err := st.db.QueryContext(ctx, neighbouringFixes, st.caller.UserID, st.caller.TenantID, slices.MinFunc(st.fresh, byTime).at, slices.MaxFunc(st.fresh, byTime).at)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	type stop struct {
		id  string
		at  time.Time
		fix *geo.Fix
	}
	fresh, tooFast := relay.Index(st.fresh, func(c *capture) string { return c.evidence.id }), map[*capture]bool{}
	for last := (stop{}); rows.Next(); {
		var (
			next   stop
			sealed []byte
		)
		if err := rows.Scan(&next.id, &next.at, &sealed); err != nil {
			return nil, err
		}
		w, err := st.open(next.id, sealed)
		if err != nil {
			continue // A lost key must not stop new evidence.
		}
		if next.fix = w.Fix; last.fix != nil && !reachable(*last.fix, *next.fix, next.at.Sub(last.at)) {
			tooFast[cmp.Or(fresh[next.id], fresh[last.id])] = true
		}
		last = next
	}
	return tooFast, rows.Err()
}

func reachable(from, to geo.Fix, within time.Duration) bool {
	reach := travelSlackMeters + from.AccuracyMeters + to.AccuracyMeters + min(within.Hours(), 1)*roadMetersPerHour + max(within.Hours()-1, 0)*airMetersPerHour
	return from.Point().MetersFrom(to.Point()) <= reach
}
