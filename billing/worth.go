package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/earning"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

// worth is what the vendor of a handover stands to earn for its task.
type worth struct {
	amount   money.Money
	quantity int
	// These are set where it goes back to a project's rate: that rate's relationship, and the task's part of the rate.
	rateRelationshipID *string
	ratePart           int64
}

func isPerProject(h *ent.Handover) bool {
	return h.Edges.Terms.Per != nil && *h.Edges.Terms.Per == stored.PerProject
}

// clientsHandover returns the one through which a handover's client had the task at the time, or nil.
func clientsHandover(all []*ent.Handover, h *ent.Handover) *ent.Handover {
	for _, above := range slices.Backward(all) {
		if above.ID < h.ID && above.VendorID == h.ClientID {
			return above
		}
	}
	return nil
}

// worthOf goes by the terms that were in force at each handover. The task has its handovers, in order, and their terms.
func (s *Service) worthOf(ctx context.Context, t *ent.Task, h *ent.Handover, items int) (w worth, err error) {
	terms := h.Edges.Terms
	if terms.SharePercent != nil {
		above := clientsHandover(t.Edges.Handovers, h)
		if above == nil {
			return w, fmt.Errorf("handover %s is a share of nothing", h.ID)
		}
		w, err = s.worthOf(ctx, t, above, items)
		w.amount, w.quantity = w.amount.Percent(*terms.SharePercent), 1
		return w, err
	}
	switch w = (worth{amount: *tenancy.Rate(terms), quantity: 1}); *terms.Per {
	case stored.PerSite:
		w.quantity = len(t.Edges.Sites)
	case stored.PerItem:
		w.quantity = items
	case stored.PerProject:
		w.ratePart, err = s.partOfProjectRate(ctx, t, h)
		w.amount.MinorUnits, w.rateRelationshipID = w.ratePart, &h.RelationshipID
		return w, err
	}
	w.amount, err = money.FromMajor(w.amount.Amount().Mul(decimal.NewFromInt(int64(w.quantity))), w.amount.Currency)
	return w, err
}

// projectHandovers lists the tasks that a project's rate is for, oldest first: all that were not taken away unapproved.
func (s *Service) projectHandovers(relationshipID, projectID string) *ent.HandoverQuery {
	return s.db.Handover.Query().Where(handover.RelationshipID(relationshipID), handover.HasTaskWith(task.ProjectID(projectID)),
		handover.HasTermsWith(relationshipterms.Per(stored.PerProject)),
		handover.Or(handover.ApprovedAtNotNil(), handover.And(handover.RecalledAtIsNil(), handover.CancelledAtIsNil()))).Order(handover.ByID())
}

// partOfProjectRate is what a task stands for, to those who take a share of a project's rate. What other tasks
// have not used up is split equally among the rest, so the shares are never of more than the rate.
func (s *Service) partOfProjectRate(ctx context.Context, t *ent.Task, h *ent.Handover) (int64, error) {
	earlier, earlierErr := s.db.Earning.Query().
		Where(earning.RateRelationshipID(h.RelationshipID), earning.ProjectID(*t.ProjectID), earning.StatusNEQ(earning.StatusREVERSED)).All(ctx)
	held, err := s.projectHandovers(h.RelationshipID, *t.ProjectID).All(ctx)
	parts := relay.Index(earlier, func(e *ent.Earning) string { return relay.Deref(e.TaskID) })
	if own := parts[t.ID]; own != nil {
		return own.RatePartMinor, cmp.Or(earlierErr, err)
	}
	left, tasksLeft := *h.Edges.Terms.RateMinorUnits, int64(1)
	for _, e := range parts {
		left -= e.RatePartMinor
	}
	for _, taskID := range relay.Distinct(held, func(h *ent.Handover) string { return *h.TaskID }) {
		if taskID != t.ID && parts[taskID] == nil {
			tasksLeft++
		}
	}
	return money.Share(max(left, 0), 1, tasksLeft), cmp.Or(earlierErr, err)
}
