package fieldwork

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/relay"
)

// rowsPerRecheck keeps a task's lock short.
const rowsPerRecheck = 200

// recheckPhotos sorts the photos of the items that a migration has marked, which were stored when every photo of an item counted.
// That changes no result and leaves no item incomplete, so it is not a step of the task.
func (s *Service) recheckPhotos(ctx context.Context) error {
	for {
		taskIDs, err := s.db.Verification.Query().Where(verification.NeedsRecheck(true)).Limit(1).Select(verification.FieldTaskID).Strings(ctx)
		if err != nil {
			return fmt.Errorf("look for photos to recheck: %w", err)
		}
		if len(taskIDs) == 0 {
			return nil
		}
		err = s.db.InTx(ctx, func(ctx context.Context) error { return s.recheckPhotosOf(ctx, taskIDs[0]) })
		if err != nil {
			return fmt.Errorf("recheck the photos of %s: %w", taskIDs[0], err)
		}
	}
}

func (s *Service) recheckPhotosOf(ctx context.Context, taskID string) error {
	t, err := s.db.Task.Lock(ctx, taskID)
	if err != nil {
		return err
	}
	rowIDs, err := s.db.Verification.Query().Where(verification.TaskID(taskID), verification.NeedsRecheck(true)).Limit(rowsPerRecheck).IDs(ctx)
	if err != nil {
		return err
	}
	list, err := s.loadChecklist(ctx, t, rowIDs, nil)
	if err != nil {
		return err
	}
	for _, r := range list.rows {
		r.sortPhotos()
	}
	if err := s.saveEvidenceStates(ctx, list); err != nil {
		return err
	}
	return s.db.Verification.Update().Where(relay.AnyOf(verification.FieldID, rowIDs)).SetNeedsRecheck(false).Exec(ctx)
}
