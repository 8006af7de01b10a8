package billing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/earning"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

type earnJob struct {
	TaskID string `json:"taskID"`
}

func (earnJob) Kind() string { return "earn_for_task" }

// Earn has a job look at a task, if the context's transaction commits.
func (s *Service) Earn(ctx context.Context, taskID string) error {
	return s.db.Enqueue(ctx, earnJob{taskID})
}

// EarnNow brings each level's earnings in line with its client's approval. It can run any number of times, and in any order.
func (s *Service) EarnNow(ctx context.Context, taskID string) error {
	ctx = system.Context(ctx)
	handoverIDs, err := s.db.Handover.Query().Where(handover.TaskID(taskID)).Order(ent.Desc(handover.FieldID)).IDs(ctx)
	for _, id := range handoverIDs {
		// A transaction for each, since each level has its own family of accounts, and one that fails must leave no other unpaid.
		err = errors.Join(err, s.db.InTx(ctx, func(ctx context.Context) error { return s.earnAtLevel(ctx, taskID, id) }))
	}
	return err
}

func (s *Service) earnAtLevel(ctx context.Context, taskID, handoverID string) error {
	owner, err := s.db.Task.Query().Where(task.ID(taskID)).Select(task.FieldProjectID).Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err) // Its owner has been purged.
	}
	if err := s.lockEarnings(ctx, owner.ProjectID, taskID); err != nil {
		return err
	}
	t, err := s.db.Task.Query().Where(task.ID(taskID)).WithProject().WithSites(func(q *ent.SiteQuery) { q.Order(site.ByCode()) }).
		WithHandovers(func(q *ent.HandoverQuery) { q.Order(handover.ByID()).WithTerms() }).Only(ctx)
	if err != nil {
		return err
	}
	h := relay.Index(t.Edges.Handovers, (*ent.Handover).NodeID)[handoverID]
	if isPerProject(h) {
		return s.earnForProject(ctx, t.Edges.Project, h.RelationshipID)
	}
	standing, err := s.db.Earning.Query().
		Where(earning.TaskID(taskID), earning.SellerID(h.VendorID), earning.PayerID(h.ClientID), earning.StatusNEQ(earning.StatusREVERSED)).Only(ctx)
	switch {
	case ent.IsNotFound(err):
	case err != nil, standing.HandoverID != h.ID, h.ApprovedAt != nil && h.ApprovedAt.Equal(standing.ApprovedAt):
		return err
	default:
		if err := s.reverse(ctx, standing, approvalTakenBack); err != nil {
			return err
		}
	}
	if h.ApprovedAt == nil {
		return nil
	}
	w, err := s.worthOf(ctx, t, h, h.ApprovedItems)
	if err != nil {
		return err
	}
	return s.recordForTask(ctx, t, h, w, describeTask(t))
}

// lockEarnings is held while the earnings of a task are worked out. The tasks of a project share it, since they can share a rate.
func (s *Service) lockEarnings(ctx context.Context, projectID *string, taskID string) error {
	return s.db.AdvisoryLock(ctx, lock.Earnings.Of(*cmp.Or(projectID, &taskID)))
}

func (s *Service) recordForTask(ctx context.Context, t *ent.Task, h *ent.Handover, w worth, description string) error {
	return s.record(ctx, h, w, s.db.Earning.Create().SetTaskID(t.ID).SetNillableProjectID(t.ProjectID).SetDescription(description).SetApprovedAt(*h.ApprovedAt))
}

func describeTask(t *ent.Task) string {
	const sitesNamed = 3
	codes := relay.Distinct(t.Edges.Sites, func(s *ent.Site) string { return s.Code })
	if more := len(codes) - sitesNamed; more > 0 {
		codes = append(codes[:sitesNamed], fmt.Sprintf("and %d more", more))
	}
	return fmt.Sprintf("%s (%s)", t.Title, strings.Join(codes, ", "))
}

// earnForProject pays its rate once. Tasks that are added later do not undo that, and a reversed approval of one that it covered does.
func (s *Service) earnForProject(ctx context.Context, p *ent.Project, relationshipID string) error {
	standing, err := s.db.Earning.Query().
		Where(earning.ProjectID(p.ID), earning.RelationshipID(relationshipID), earning.TaskIDIsNil(), earning.StatusNEQ(earning.StatusREVERSED)).Only(ctx)
	if standing != nil {
		undone, err := s.db.Handover.Query().Where(handover.RelationshipID(relationshipID), handover.HasTaskWith(task.ProjectID(p.ID)),
			handover.CreatedAtLT(standing.ApprovedAt), handover.HasTermsWith(relationshipterms.Per(stored.PerProject)),
			relay.Holds("EXISTS (SELECT FROM reviews WHERE handover_id = handovers.id AND decision = 'REVERSED' AND created_at > ?)", standing.ApprovedAt)).Exist(ctx)
		if err != nil || !undone {
			return err
		}
		if err := s.reverse(ctx, standing, approvalTakenBack); err != nil {
			return err
		}
	}
	held, heldErr := s.projectHandovers(relationshipID, p.ID).WithTerms().All(ctx)
	if err := cmp.Or(ent.MaskNotFound(err), heldErr); err != nil || len(held) == 0 || slices.ContainsFunc(held, func(h *ent.Handover) bool { return h.ApprovedAt == nil }) {
		return err
	}
	last := slices.MaxFunc(held, func(a, b *ent.Handover) int { return a.ApprovedAt.Compare(*b.ApprovedAt) })
	return s.record(ctx, held[0], worth{amount: *tenancy.Rate(held[0].Edges.Terms), quantity: 1},
		s.db.Earning.Create().SetProjectID(p.ID).SetDescription("Project "+p.Name).SetApprovedAt(*last.ApprovedAt))
}

// record stores an earning in the vendor's account with its client, which it opens if need be.
func (s *Service) record(ctx context.Context, h *ent.Handover, w worth, create *ent.EarningCreate) error {
	account, err := s.accountWith(ctx, h.VendorID, h.ClientID, &w.amount.Currency)
	if err != nil {
		return err
	}
	return s.work(ctx, account, func(ctx context.Context, d *desk) error {
		parties.Of(d.account, create).SetHandoverID(h.ID).SetRelationshipID(h.RelationshipID).SetAmountMinor(w.amount.MinorUnits).SetQuantity(w.quantity).
			SetNillableRateRelationshipID(w.rateRelationshipID).SetRatePartMinor(w.ratePart).SetStatus(earning.StatusINVOICED)
		if w.amount.MinorUnits > 0 {
			create.SetStatus(earning.StatusPENDING).SetBillsOn(d.earningsDay())
		}
		e, err := create.Save(ctx)
		if err != nil {
			return err
		}
		return cmp.Or(d.emitEarning(ctx, stored.EarningRecorded, e), d.invoiceDueEarnings(ctx))
	})
}

const approvalTakenBack = "The approval of the work was taken back."

// reverse credits an earning at its own level, and no other. The reason goes on the credit note.
func (s *Service) reverse(ctx context.Context, e *ent.Earning, reason string) error {
	account, err := s.db.BillingAccount.Get(ctx, e.AccountID)
	if err != nil {
		return err
	}
	return s.work(ctx, account, func(ctx context.Context, d *desk) error {
		err := cmp.Or(keep(ctx, e, e.Update().SetStatus(earning.StatusREVERSED).ClearBillsOn()), d.emitEarning(ctx, stored.EarningReversed, e))
		if err != nil || e.InvoiceID == nil {
			return err
		}
		return d.takeBack(ctx, *e.InvoiceID, map[int]int64{*e.Line - 1: e.AmountMinor}, reason)
	})
}
