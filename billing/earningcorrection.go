package billing

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/earning"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// Earnings at a rate for each item once counted equipment that a technician had added and then withdrawn. A migration has corrected
// the approvals' counts. An issued invoice cannot be migrated, so either party has such an earning credited and recorded again.

// rightWorth is what an earning should have been, with the task and the handover that it is for.
type rightWorth struct {
	worth
	task     *ent.Task
	handover *ent.Handover
}

// rightWorths returns it for each of the earnings that is for more than its approval is worth, by the earning's id.
func (s *Service) rightWorths(ctx context.Context, earnings []*ent.Earning) (map[string]*rightWorth, error) {
	ctx = system.Context(ctx)
	taskIDs := relay.Distinct(earnings, func(e *ent.Earning) string { return relay.Deref(e.TaskID) })
	paidByItem := relay.Holds("terms_id IN (SELECT id FROM relationship_terms WHERE per = ?)", stored.PerItem)
	tasks, err := s.db.Task.Query().Where(relay.AnyOf(task.FieldID, taskIDs), task.HasHandoversWith(paidByItem)).
		WithSites().
		WithHandovers(func(q *ent.HandoverQuery) { q.Order(handover.ByID()).WithTerms() }).
		All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the tasks that are paid by the item: %w", err)
	}
	taskByID := relay.Index(tasks, (*ent.Task).NodeID)

	byEarning := map[string]*rightWorth{}
	for _, e := range earnings {
		t := taskByID[relay.Deref(e.TaskID)]
		if t == nil || e.Status == earning.StatusREVERSED || e.RateRelationshipID != nil {
			continue
		}
		h := relay.Index(t.Edges.Handovers, (*ent.Handover).NodeID)[e.HandoverID]
		if h == nil || h.ApprovedAt == nil || !h.ApprovedAt.Equal(e.ApprovedAt) {
			continue // The approval was taken back, and a job is about to reverse the earning.
		}
		w, err := s.worthOf(ctx, t, h, h.ApprovedItems)
		if err != nil {
			return nil, fmt.Errorf("work out what %s is worth: %w", h.ID, err)
		}
		if w.amount.MinorUnits < e.AmountMinor-e.CreditedMinor {
			byEarning[e.ID] = &rightWorth{w, t, h}
		}
	}
	return byEarning, nil
}

// OverstatedBy returns how much too much an earning is for, after its credit notes, or nil if it is right.
func (s *Service) OverstatedBy(ctx context.Context, e *ent.Earning) (excess *money.Money, err error) {
	byEarning, err := relay.Shared(ctx, e, "right worth", s.rightWorths)
	if err != nil || byEarning[e.ID] == nil {
		return nil, err
	}
	excess = new(byEarning[e.ID].amount)
	excess.MinorUnits = e.AmountMinor - e.CreditedMinor - excess.MinorUnits
	return excess, nil
}

func (s *Service) earningActions() actions.Table[*ent.Earning] {
	return actions.Table[*ent.Earning]{
		{Mutation: "correctEarning", Check: actions.All(requireCorrector, s.requireOverstated)},
	}
}

// EarningActions returns the mutations that the caller can run on an earning now.
func (s *Service) EarningActions(ctx context.Context, e *ent.Earning) ([]string, error) {
	return s.earningActions().Available(ctx, e)
}

func requireCorrector(ctx context.Context, e *ent.Earning) (err error) {
	switch viewer.From(ctx).TenantID {
	case e.SellerID:
		_, err = viewer.Require(ctx, permission.BillingManage)
	case relay.Deref(e.PayerID):
		_, err = viewer.Require(ctx, permission.BillingApprove)
	default:
		err = fault.New(fault.Forbidden, "EARNING_NOT_YOURS", "only the vendor or its client can correct an earning")
	}
	return err
}

func (s *Service) requireOverstated(ctx context.Context, e *ent.Earning) error {
	excess, err := s.OverstatedBy(ctx, e)
	if err != nil {
		return err
	}
	if excess == nil {
		return errEarningIsRight()
	}
	return nil
}

func errEarningIsRight() error {
	return fault.New(fault.Conflict, "EARNING_IS_RIGHT", "this earning is not for more than the approved work is worth")
}

// CorrectEarningInput names an earning that is overstated.
type CorrectEarningInput struct {
	Keyed
	EarningID string
}

// CorrectEarning reverses the earning, which credits its line of an invoice, and returns the one that takes its place.
func (s *Service) CorrectEarning(ctx context.Context, input CorrectEarningInput) (*ent.Earning, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.Earning, error) {
		e, err := s.lockEarning(ctx, input.EarningID)
		if err != nil {
			return nil, err
		}
		if err := s.earningActions().Require(ctx, "correctEarning", e); err != nil {
			return nil, err
		}
		byEarning, err := relay.Shared(ctx, e, "right worth", s.rightWorths)
		if err != nil {
			return nil, err
		}
		right := byEarning[e.ID]
		if right == nil {
			return nil, errEarningIsRight()
		}

		// The description is kept, since the vendor may have lost sight of the task and of its sites' present codes.
		asSystem := system.Context(ctx)
		if err := s.reverse(asSystem, e, "The work was invoiced with equipment that had been withdrawn."); err != nil {
			return nil, fmt.Errorf("reverse the earning: %w", err)
		}
		if err := s.recordForTask(asSystem, right.task, right.handover, right.worth, e.Description); err != nil {
			return nil, fmt.Errorf("record the earning again: %w", err)
		}
		return s.db.Earning.Query().Where(earning.HandoverID(e.HandoverID), earning.StatusNEQ(earning.StatusREVERSED)).Only(ctx)
	})
}

// lockEarning returns an earning that the caller sees, once nothing else is working out the earnings of its task.
func (s *Service) lockEarning(ctx context.Context, id string) (*ent.Earning, error) {
	e, err := s.db.Earning.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := s.lockEarnings(ctx, e.ProjectID, relay.Deref(e.TaskID)); err != nil {
		return nil, err
	}
	return s.db.Earning.Get(ctx, id)
}
