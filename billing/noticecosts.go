package billing

import (
	"context"
	"slices"
	"strings"

	"github.com/teleops/teleops/billing/credits"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/internal/relay"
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

// atPlatformDesk does nothing for a tenant that has no account with the platform.
func (s *Service) atPlatformDesk(ctx context.Context, tenantID string, step func(context.Context, *desk) error) error {
	account, err := s.db.BillingAccount.Query().Where(billingaccount.Platform(true), billingaccount.PayerID(tenantID)).Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return s.work(ctx, account, step)
}

func costOf(n *ent.NoticeDelivery) string { return "Notice " + n.ID }

// ChargeNotice implements notices.Books. It goes by the first of the sender's plans with the platform that has a cost for the channel.
func (s *Service) ChargeNotice(ctx context.Context, n *ent.NoticeDelivery) (taken int, err error) {
	plans, err := s.db.Plan.Query().Where(plan.Platform(true), relay.Holds("id IN (SELECT plan_id FROM plan_subscriptions WHERE payer_id = ? AND ended_at IS NULL)", n.TenantID)).
		Order(plan.ByID()).All(ctx)
	for _, p := range plans {
		for _, cost := range p.Terms.NoticeCosts {
			if cost.Channel == n.Channel {
				return cost.Quantity, s.atPlatformDesk(ctx, n.TenantID, func(ctx context.Context, d *desk) error {
					return d.spend(ctx, credits.Kind{Type: cost.Type, Channel: new(strings.ToLower(string(n.Channel)))}, cost.Quantity, new(costOf(n)))
				})
			}
		}
	}
	return 0, err
}

// UnchargeNotice implements notices.Books.
func (s *Service) UnchargeNotice(ctx context.Context, n *ent.NoticeDelivery) error {
	return s.atPlatformDesk(ctx, n.TenantID, func(ctx context.Context, d *desk) error { return d.purse().Unspend(ctx, costOf(n)) })
}
