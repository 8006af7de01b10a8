package fieldwork

import (
	"context"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// VerifyEquipmentInput is what a technician found, and where they stood.
type VerifyEquipmentInput struct {
	IdempotencyKey string `validate:"line,max=200"`
	VerificationID string
	Result         verification.Result
	SerialNumber   *string `validate:"omitnil,line,max=100"`
	Fix            *geo.Fix
}

// VerifyEquipment records a result. Until the task is DONE, a later one corrects an earlier one.
func (s *Service) VerifyEquipment(ctx context.Context, input VerifyEquipmentInput) (*ent.Verification, error) {
	if _, err := viewer.Require(ctx, permission.TasksPerform, permission.TasksManage); err != nil {
		return nil, err
	}
	validate.BlankToNil(&input.SerialNumber)
	faults := validate.Struct(input)
	if input.Result == verification.ResultPENDING {
		faults.Add("result", "must be FOUND or NOT_FOUND")
	}
	if input.Result == verification.ResultNOT_FOUND && input.SerialNumber != nil {
		faults.Add("serialNumber", "must be left out for equipment that was not found")
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, input, func(ctx context.Context) (*ent.Verification, error) {
		item, err := s.db.Verification.Get(ctx, input.VerificationID)
		if err != nil {
			return nil, err
		}
		_, err = s.step(ctx, item.TaskID, task.LastStepVERIFY, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
			// Read again under the task's lock: a teammate may have been quicker.
			before, err := s.db.Verification.Get(ctx, item.ID)
			if err != nil {
				return err
			}
			recount(t, update, before.Result, input.Result)
			item, err = s.record(ctx, before, input)
			return err
		})
		return item, err
	})
}

func (s *Service) record(ctx context.Context, item *ent.Verification, input VerifyEquipmentInput) (*ent.Verification, error) {
	site, err := s.db.Site.Get(ctx, item.SiteID)
	if err != nil {
		return nil, err
	}
	rules, err := s.FixRulesAt(ctx, site)
	if err != nil {
		return nil, err
	}
	distance, err := rules.admit(*input.Fix, site)
	if err != nil {
		return nil, err
	}
	update := item.Update().SetResult(input.Result).SetNillableSerialNumber(input.SerialNumber).
		SetFix(input.Fix).SetDistanceMeters(distance).SetVerifiedAt(time.Now()).SetVerifiedByID(viewer.From(ctx).UserID)
	if input.SerialNumber == nil {
		update.ClearSerialNumber()
	}
	return update.Save(ctx)
}

func recount(t *ent.Task, update *ent.TaskUpdateOne, before, after verification.Result) {
	counts := map[verification.Result]int{verification.ResultFOUND: t.Found, verification.ResultNOT_FOUND: t.NotFound}
	counts[before]--
	counts[after]++
	found, notFound := counts[verification.ResultFOUND], counts[verification.ResultNOT_FOUND]
	update.SetFound(found).SetNotFound(notFound)
	if found+notFound == t.Total {
		update.SetStatus(task.StatusDONE)
	}
}
