package fieldwork

import (
	"cmp"
	"context"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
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

func (input *VerifyEquipmentInput) check() error {
	validate.BlankToNil(&input.SerialNumber)
	faults := validate.Struct(input)
	if input.Result == verification.ResultPENDING {
		faults.Add("result", "must be FOUND or NOT_FOUND")
	}
	if input.Result == verification.ResultNOT_FOUND && input.SerialNumber != nil {
		faults.Add("serialNumber", "must be left out for equipment that was not found")
	}
	return faults.Err()
}

// VerifyEquipment records a result. Until the task is DONE, a later one corrects an earlier one.
func (s *Service) VerifyEquipment(ctx context.Context, input VerifyEquipmentInput) (*ent.Verification, error) {
	_, err := viewer.Require(ctx, working...)
	if err := cmp.Or(err, input.check()); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, input, func(ctx context.Context) (*ent.Verification, error) {
		item, err := s.db.Verification.Get(ctx, input.VerificationID)
		if err != nil {
			return nil, err
		}
		_, err = s.step(ctx, item.TaskID, task.LastStepVERIFY, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
			// Read again under the task's lock: a teammate may have been quicker.
			if item, err = s.db.Verification.Lock(ctx, item.ID); err != nil {
				return err
			}
			distance, err := s.judge(ctx, t, item, *input.Fix)
			if err == nil {
				item, err = settle(ctx, t, update, item, finding{input.Result, input.SerialNumber, input.Fix, distance, personOf(viewer.From(ctx))})
			}
			return err
		})
		return item, err
	})
}

// judge returns the fix's distance from the site, if the result may be recorded.
func (s *Service) judge(ctx context.Context, t *ent.Task, item *ent.Verification, fix geo.Fix) (float64, error) {
	if item.Result != verification.ResultPENDING {
		if err := s.requireRight(ctx, t, stored.Correct); err != nil {
			return 0, err
		}
	}
	site, err := s.db.Site.Get(ctx, item.SiteID)
	if err != nil {
		return 0, err
	}
	rules, err := s.FixRulesAt(ctx, site)
	if err != nil {
		return 0, err
	}
	return rules.admit(fix, site)
}

// personOf returns the user's id, or nil for an API key.
func personOf(v *viewer.Viewer) *string {
	if v.UserID == "" {
		return nil
	}
	return &v.UserID
}

type finding struct {
	result         verification.Result
	serialNumber   *string
	fix            *geo.Fix
	distanceMeters float64
	userID         *string
}

// settle makes a finding the item's result, and counts it into the task's update.
func settle(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne, item *ent.Verification, f finding) (*ent.Verification, error) {
	counts := map[verification.Result]int{verification.ResultFOUND: t.Found, verification.ResultNOT_FOUND: t.NotFound}
	counts[item.Result]--
	counts[f.result]++
	found, notFound := counts[verification.ResultFOUND], counts[verification.ResultNOT_FOUND]
	if update.SetFound(found).SetNotFound(notFound); found+notFound == t.Total {
		update.SetStatus(task.StatusDONE)
	}
	result := item.Update().SetResult(f.result).SetNillableSerialNumber(f.serialNumber).
		SetFix(f.fix).SetDistanceMeters(f.distanceMeters).SetVerifiedAt(time.Now()).SetNillableVerifiedByID(f.userID)
	if f.serialNumber == nil {
		result.ClearSerialNumber()
	}
	if f.userID == nil {
		result.ClearVerifiedByID()
	}
	return result.Save(ctx)
}
