package fieldwork

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/internal/relay"
)

// PhotosOf returns the photos that were taken for a finding, whether or not they count.
func (s *Service) PhotosOf(ctx context.Context, f *ent.Finding) ([]*ent.Photo, error) {
	byFinding, err := relay.Shared(ctx, f, "photos taken for it", s.photosByFinding)
	return orEmpty(byFinding[f.ID]), relay.Masked(err)
}

// itemKey is the same for all the evidence of one item, also while the item is not on the checklist.
func (e *evidence) itemKey() string {
	if e.unplanned != nil {
		return e.taskID + " " + e.unplanned.Key
	}
	return relay.Deref(e.verificationID)
}

func (s *Service) photosByFinding(ctx context.Context, wanted []*ent.Finding) (map[string][]*ent.Photo, error) {
	itemIDs := relay.Distinct(wanted, func(f *ent.Finding) string { return relay.Deref(f.VerificationID) })
	taskIDs := relay.Distinct(filter(wanted, func(f *ent.Finding) bool { return f.Unplanned != nil }), func(f *ent.Finding) string { return f.TaskID })
	ofSameItems := relay.Holds("verification_id = ANY(?) OR task_id = ANY(?) AND unplanned IS NOT NULL", itemIDs, taskIDs)

	findings, err := s.db.Finding.Query().Where(ofSameItems).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the items' findings: %w", err)
	}
	photos, err := s.db.Photo.Query().Where(ofSameItems).Order(photo.ByID()).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the items' photos: %w", err)
	}
	relay.Link(photos)

	findingsByItem := map[string][]*ent.Finding{}
	for _, f := range findings {
		key := evidenceOfFinding(f).itemKey()
		findingsByItem[key] = append(findingsByItem[key], f)
	}
	photosByItem := map[string][]*ent.Photo{}
	for _, p := range photos {
		key := evidenceOfPhoto(p).itemKey()
		photosByItem[key] = append(photosByItem[key], p)
	}
	byFinding := map[string][]*ent.Photo{}
	for key, ofItem := range photosByItem {
		for _, p := range ofItem {
			takenFor := resultPhotographed(p, findingsByItem[key], ofItem)
			if takenFor != nil {
				byFinding[takenFor.ID] = append(byFinding[takenFor.ID], p)
			}
		}
	}
	return byFinding, nil
}
