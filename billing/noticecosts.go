package billing

import (
	"context"
	"slices"
	"strings"

	"github.com/teleops/teleops/billing/credits"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/schema/stored"
)

var askingForMoney = []stored.NoticeKind{stored.ReminderNotice, stored.OverdueNotice, stored.ChargeFailedNotice, stored.GraceNotice}

// IsStale implements notices.Books.
func (s *Service) IsStale(ctx context.Context, n *ent.NoticeDelivery) (bool, error) {
	if !slices.Contains(askingForMoney, n.Kind) {
		return false, nil
	}
	return s.db.Invoice.Query().Where(invoice.ID(*n.InvoiceID), invoice.DueMinor(0)).Exist(ctx)
}

func costOf(n *ent.NoticeDelivery) string { return "Notice " + n.ID }

// ChargeNotice implements notices.Books. It goes by the first plan that has a cost for the channel, in the platform's account that covers the sender.
func (s *Service) ChargeNotice(ctx context.Context, n *ent.NoticeDelivery) (taken int, err error) {
	account, err := s.platformAccountOf(ctx, n.TenantID)
	if account == nil {
		return 0, err
	}
	plans, err := account.QuerySubscriptions().Where(plansubscription.EndedAtIsNil()).QueryPlan().Order(plan.ByID()).All(ctx)
	for _, p := range plans {
		for _, cost := range p.Terms.NoticeCosts {
			if cost.Channel == n.Channel {
				return cost.Quantity, s.work(ctx, account, func(ctx context.Context, d *desk) error {
					return d.spend(ctx, credits.Kind{Type: cost.Type, Channel: new(strings.ToLower(string(n.Channel)))}, cost.Quantity, new(costOf(n)))
				})
			}
		}
	}
	return 0, err
}

// UnchargeNotice implements notices.Books.
func (s *Service) UnchargeNotice(ctx context.Context, n *ent.NoticeDelivery) error {
	account, err := s.platformAccountOf(ctx, n.TenantID)
	if account == nil {
		return err
	}
	return s.work(ctx, account, func(ctx context.Context, d *desk) error { return d.purse().Unspend(ctx, costOf(n)) })
}
