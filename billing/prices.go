package billing

import (
	"cmp"
	"context"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/accountprice"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/stored"
)

const mostOwnPrices = 1000

// SetAccountPriceInput is an account's own price from a day on. With no price, the plan's holds again.
type SetAccountPriceInput struct {
	AccountID, PlanID, Charge string
	Price                     *stored.Price
	StartsOn                  *civil.Date
}

// ownPrices lists those that hold in a version of a plan, in order of time.
func (d *desk) ownPrices(p *ent.Plan) *ent.AccountPriceQuery {
	return d.db.AccountPrice.Query().Where(accountprice.AccountID(d.account.ID), accountprice.HasPlanWith(plan.ProductID(p.ProductID), plan.Key(p.Key), plan.Currency(p.Currency))).
		Order(accountprice.ByStartsOn())
}

func (d *desk) pricesFor(ctx context.Context, p *ent.Plan) (all []pricing.OwnPrice, err error) {
	own, err := d.ownPrices(p).All(ctx)
	for _, price := range own {
		all = append(all, pricing.OwnPrice{Charge: price.Charge, Price: price.Price, From: price.StartsOn, Until: price.EndsOn})
	}
	return all, err
}

// SetAccountPrice replaces what was set for that day and later. What it changes of billed periods goes on the next invoice.
func (s *Service) SetAccountPrice(ctx context.Context, input SetAccountPriceInput) (*ent.BillingAccount, error) {
	return atDesk(ctx, s, input.AccountID, pricingAccounts, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) {
		p, err := s.db.Plan.Get(ctx, input.PlanID)
		if err != nil {
			return nil, err
		}
		day := *cmp.Or(input.StartsOn, &d.today)
		earlier, err := d.ownPrices(p).Where(accountprice.Charge(input.Charge)).All(ctx)
		if err := cmp.Or(err, d.checkPrice(input, p, day, len(earlier))); err != nil {
			return nil, err
		}
		for _, price := range earlier {
			if !price.StartsOn.Before(day) {
				err = cmp.Or(err, s.db.AccountPrice.DeleteOne(price).Exec(ctx))
			} else if price.EndsOn == nil || price.EndsOn.After(day) {
				err = cmp.Or(err, price.Update().SetEndsOn(day).Exec(ctx))
			}
		}
		if err == nil && input.Price != nil {
			_, rateErr := d.rateFrom(ctx, p.Currency)
			err = cmp.Or(rateErr, parties.Of(d.account, s.db.AccountPrice.Create()).SetPlanID(p.ID).SetCharge(input.Charge).SetPrice(input.Price).SetStartsOn(day).Exec(ctx))
		}
		return d.account, cmp.Or(err, d.reopen(ctx, d.midnight(day)))
	})
}

func (d *desk) checkPrice(input SetAccountPriceInput, p *ent.Plan, day civil.Date, earlier int) error {
	var faults fault.Fields
	switch {
	case p.SellerID != d.account.SellerID:
		faults.Add("planID", "NOT_OWN_PLAN", "must be one of your own plans")
	case p.Terms.Charge(input.Charge) == nil && p.Terms.AddOn(input.Charge) == nil:
		faults.Add("charge", "CHARGE_UNKNOWN", "must be the key of one of the plan's charges or add-ons")
	case earlier >= mostOwnPrices:
		faults.Add("charge", "TOO_MANY_OWN_PRICES", "has {most} prices in this account, which is the limit", mostOwnPrices)
	}
	if input.Price != nil {
		faults.Include("price", pricing.Check(input.Price))
	}
	if charge := p.Terms.Charge(input.Charge); charge != nil && charge.Meter == nil && pricing.NeedsMeter(input.Price) {
		faults.Add("price.model", "OWN_PRICE_NEEDS_METER", "must be FLAT, since the charge has no meter to give a quantity")
	}
	if d.today.DaysSince(day) > mostDaysBack {
		faults.Add("startsOn", "DATE_TOO_LONG_AGO", "must not be more than {days} days ago", mostDaysBack)
	}
	return faults.Err()
}
