package fieldwork

import (
	"context"
	"encoding/json"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/finding"
	"github.com/teleops/teleops/ent/importrun"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/picture"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// whereabouts is all that says where a device was. It is stored sealed, and its tags are a stored format.
type whereabouts struct {
	Fix      *geo.Fix          `json:"fix"`
	Embedded *picture.Location `json:"embedded,omitempty"`
	// OriginalKey opens a photo's original, whose metadata may say it too.
	OriginalKey string `json:"originalKey,omitempty"`
}

// SealedColumns is what rotating the installation's keys must seal again.
var SealedColumns = []store.SealedColumn{
	{Table: finding.Table, Column: finding.FieldSealedWhereabouts},
	{Table: photo.Table, Column: photo.FieldSealedWhereabouts},
	{Table: photo.Table, Column: photo.FieldSealedKey},
	{Table: importrun.Table, Column: importrun.FieldSealedKey},
}

// open returns nothing once they are erased.
func (s *Service) open(id string, sealed []byte) (w whereabouts, err error) {
	if len(sealed) == 0 {
		return w, nil
	}
	packed, err := s.keys.Open(sealed, id)
	if err != nil {
		return w, err
	}
	err = json.Unmarshal(packed, &w)
	return w, err
}

// FixOfFinding returns nil after the retention period.
func (s *Service) FixOfFinding(f *ent.Finding) (*geo.Fix, error) {
	w, err := s.open(f.ID, f.SealedWhereabouts)
	return w.Fix, err
}

// FixOfPhoto returns nil after the retention period.
func (s *Service) FixOfPhoto(p *ent.Photo) (*geo.Fix, error) {
	w, err := s.open(p.ID, p.SealedWhereabouts)
	return w.Fix, err
}

// EmbeddedLocation returns what the file's own metadata says, or nil.
func (s *Service) EmbeddedLocation(p *ent.Photo) (*picture.Location, error) {
	w, err := s.open(p.ID, p.SealedWhereabouts)
	return w.Embedded, err
}

// FixOf returns that of the item's current finding, or nil.
func (s *Service) FixOf(ctx context.Context, item *ent.Verification) (*geo.Fix, error) {
	byItem, err := relay.Shared(ctx, item, "current finding", func(ctx context.Context, items []*ent.Verification) (map[string]*ent.Finding, error) {
		current, err := s.db.Finding.Query().
			Where(relay.AnyOf(finding.FieldVerificationID, relay.Distinct(items, (*ent.Verification).NodeID)), finding.StatusEQ(stored.Current)).All(ctx)
		return relay.Index(current, func(f *ent.Finding) string { return *f.VerificationID }), relay.Masked(err)
	})
	if err != nil || item.VerifiedAt == nil {
		return nil, err
	}
	f := byItem[item.ID]
	if f == nil || !f.CapturedAt.Equal(*item.VerifiedAt) { // The item is a repeated request's first answer, and has changed since.
		f, err = s.db.Finding.Query().Where(finding.VerificationID(item.ID), finding.CapturedAt(*item.VerifiedAt)).Order(finding.ByID()).First(ctx)
	}
	if err != nil {
		return nil, relay.Masked(ent.MaskNotFound(err))
	}
	return s.FixOfFinding(f)
}
