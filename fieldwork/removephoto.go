package fieldwork

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// RemovePhotoInput names a photo by its id, or by the id of the operation that the caller sent it with.
type RemovePhotoInput struct {
	IdempotencyKey string `validate:"line,max=200"`
	PhotoID        *string
	OperationID    *string `validate:"omitnil,line,max=200"`
}

// RemovePhoto takes a photo off its item. The photo is kept for reviewers. It returns nil if the operation never arrived.
func (s *Service) RemovePhoto(ctx context.Context, input RemovePhotoInput) (*ent.Photo, error) {
	v, err := viewer.Require(ctx, working...)
	if err != nil {
		return nil, err
	}
	faults := validate.Struct(input)
	if (input.PhotoID == nil) == (input.OperationID == nil) {
		faults.Add("photoID", "PHOTO_NOT_NAMED", "or else operationID must be given")
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}

	return store.Once(ctx, s.db, input.IdempotencyKey, func(ctx context.Context) (removed *ent.Photo, err error) {
		id := relay.Deref(input.PhotoID)
		if input.OperationID != nil {
			id, err = s.db.Photo.Query().Where(photo.CapturedByID(v.UserID), photo.SenderID(v.TenantID), photo.Key(*input.OperationID)).OnlyID(ctx)
			if err != nil {
				return nil, ent.MaskNotFound(err)
			}
		}
		if err := s.removePhoto(ctx, id); err != nil {
			return nil, err
		}
		return s.db.Photo.Get(ctx, id)
	})
}

func (s *Service) removePhoto(ctx context.Context, id string) error {
	e, err := s.lockEvidence(ctx, id)
	if err != nil {
		return err
	}
	if err := s.evidenceActions().Require(ctx, "removePhoto", e); err != nil {
		return err
	}
	_, err = s.step(ctx, e.taskID, task.LastStepVERIFY, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		list, err := s.loadChecklist(ctx, t, []string{relay.Deref(e.verificationID)}, nil)
		if err != nil {
			return fmt.Errorf("load the photo's item: %w", err)
		}
		if len(list.rows) == 0 {
			return fault.Missing("photo")
		}
		list.rows[0].changed = true
		for _, tracked := range list.tracked {
			if tracked.id == id {
				tracked.restore(stored.EvidenceState{Status: stored.Rejected})
			}
		}
		if err := s.saveChecklist(ctx, list); err != nil {
			return err
		}
		return s.recount(ctx, t, update)
	})
	return err
}
