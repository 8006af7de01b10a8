package billing

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/billing/credits"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/noticedelivery"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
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

var unaffordableNotices = store.Limit{Refusal: fault.Because("ALREADY_NOTIFIED", "the sender was told of its credits today"), Tries: 1, Window: 24 * time.Hour}

// NoteUnaffordable implements notices.Books. An invoice that has gone to nobody does not count as sent.
func (s *Service) NoteUnaffordable(ctx context.Context, n *ent.NoticeDelivery) error {
	if n.Kind == stored.InvoiceNotice {
		if err := s.db.AdvisoryLock(ctx, lock.Deliveries.Of(*n.InvoiceID)); err != nil {
			return err
		}
		went, err := s.db.NoticeDelivery.Query().Where(noticedelivery.TenantID(n.TenantID), noticedelivery.InvoiceID(*n.InvoiceID), noticedelivery.Kind(n.Kind),
			noticedelivery.StatusNotIn(noticedelivery.StatusSKIPPED, noticedelivery.StatusFAILED)).Exist(ctx)
		if err == nil && !went {
			err = s.db.Invoice.UpdateOneID(*n.InvoiceID).ClearSentAt().Exec(ctx)
		}
		if err != nil {
			return err
		}
	}
	if err := s.db.Try(ctx, unaffordableNotices, n.TenantID); fault.Is(err, fault.RateLimited) {
		return nil
	} else if err != nil {
		return err
	}
	return s.tellTenant(ctx, n.TenantID, n.TenantID, letter{
		kind: stored.LowCreditsNotice, subject: "Your notices are not being sent",
		text: "You have too few credits for them. Once you have more, you can retry those that were skipped from the delivery log. You hear of this once a day at most.",
	})
}

// adviseOfSkipped is for a tenant's account with the platform.
func (d *desk) adviseOfSkipped(ctx context.Context, status *BillingStatus) error {
	const daysLookedAt = 7
	if !d.account.Platform {
		return nil
	}
	skipped, err := d.db.NoticeDelivery.Query().Where(noticedelivery.TenantID(*d.account.PayerID), noticedelivery.StatusEQ(noticedelivery.StatusSKIPPED),
		noticedelivery.ReasonCode(notices.TooFewCredits), noticedelivery.DueAtGT(d.now.AddDate(0, 0, -daysLookedAt))).Count(ctx)
	if skipped > 0 {
		status.alert("NOTICES_SKIPPED", true, "Notices that were not sent in the last week, for want of credits: %d.", skipped)
	}
	return err
}
