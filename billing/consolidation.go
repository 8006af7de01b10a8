package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
)

// ConsolidateAccountsInput is the whole list of circles' accounts that a corporate's invoice is to cover.
type ConsolidateAccountsInput struct {
	AccountID        string
	CircleAccountIDs []string `validate:"max=200,unique"`
}

// ConsolidateAccounts is for the seller and the corporate. What was invoiced before stays where it is.
func (s *Service) ConsolidateAccounts(ctx context.Context, input ConsolidateAccountsInput) (*ent.BillingAccount, error) {
	return atDesk(ctx, s, input.AccountID, eitherSide, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) {
		if err := cmp.Or(validate.Check(input), d.checkCircles(ctx, input.CircleAccountIDs)); err != nil {
			return nil, err
		}
		if err := requireCirclesFree(ctx, d.facts()); err != nil {
			return nil, err
		}
		if err := d.catchUp(ctx); err != nil {
			return nil, err
		}
		before, err := d.circles(ctx)
		for _, circle := range before {
			if err == nil && !slices.Contains(input.CircleAccountIDs, circle.account.ID) {
				err = circle.separate(ctx)
			}
		}
		for _, id := range input.CircleAccountIDs {
			if err == nil {
				err = d.adopt(ctx, id)
			}
		}
		if err != nil {
			return nil, err
		}
		return d.account, d.measure(ctx, usage.ConsolidatedCircles, true)
	})
}

func (d *desk) checkCircles(ctx context.Context, accountIDs []string) error {
	fitting, err := d.db.BillingAccount.Query().Where(billingaccount.Family(d.account.Family), billingaccount.Currency(d.account.Currency),
		billingaccount.HasPayerWith(tenant.CorporateID(relay.Deref(d.account.PayerID)))).IDs(ctx)
	var faults fault.Fields
	for i, id := range accountIDs {
		if !slices.Contains(fitting, id) {
			faults.Add(fmt.Sprint("circleAccountIDs.", i), "NOT_A_CIRCLE_ACCOUNT", "must be the account of one of this payer's circles, with the same seller and currency")
		}
	}
	return cmp.Or(err, faults.Err())
}

func (d *desk) adopt(ctx context.Context, accountID string) error {
	circle, err := d.kin(ctx, accountID)
	if err != nil {
		return err
	}
	if err := circle.catchUp(ctx); err != nil {
		return err
	}
	return keep(ctx, circle.account, circle.account.Update().SetBilledToID(d.account.ID))
}

// separate bills a circle for whatever was waiting for its corporate's next invoice.
func (d *desk) separate(ctx context.Context) error {
	if err := d.catchUp(ctx); err != nil {
		return err
	}
	if err := keep(ctx, d.account, d.account.Update().ClearBilledToID()); err != nil {
		return err
	}
	return d.billNow(ctx)
}

// idUnless returns the account's id, or nil if it is the one that is invoiced.
func (d *desk) idUnless(invoiced *desk) *string {
	if d == invoiced {
		return nil
	}
	return &d.account.ID
}

// consolidationDayAfter returns the next day on which the circles are invoiced: monthly, from the corporate's own anchor.
func (d *desk) consolidationDayAfter(day civil.Date) civil.Date {
	anchor := civil.Date{Year: day.Year, Month: day.Month, Day: 1}
	if running := d.running(); len(running) > 0 {
		anchor = running[0].Anchor
	}
	return calendar.Monthly.Interval(0).Around(anchor, day).End
}
