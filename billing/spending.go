package billing

import (
	"cmp"
	"context"
	"fmt"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/credits"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditgrant"
	"github.com/teleops/teleops/ent/credittransaction"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// SpendCreditsInput takes credits.
type SpendCreditsInput struct {
	Keyed
	AccountID string
	credits.Kind
	Quantity    int     `validate:"min=1"`
	Description *string `validate:"omitnil,line,max=500"`
}

// GrantCreditsInput gives credits for nothing.
type GrantCreditsInput struct {
	Keyed
	AccountID string
	credits.Kind
	Quantity    int `validate:"min=1"`
	ExpiresOn   *civil.Date
	Description string `validate:"line,max=500"`
}

// WithdrawCreditsInput takes back what is left of a grant.
type WithdrawCreditsInput struct {
	Keyed
	GrantID string
	Reason  string `validate:"line,max=500"`
}

// BuyCreditsInput buys one of the plan's offers, some number of times.
type BuyCreditsInput struct {
	Keyed
	AccountID, Offer string
	Count            int `validate:"min=1,max=1000000"`
}

var recording = role{seller: permission.UsageRecord, payer: permission.UsageRecord}

// CreditBalances returns one for each kind that has credits left.
func (s *Service) CreditBalances(ctx context.Context, accountID string) ([]*credits.Balance, error) {
	ctx, d, err := s.read(ctx, accountID)
	if err != nil {
		return nil, err
	}
	return d.purse().Balances(ctx)
}

// SpendCredits is for either side. It returns what is left, after any automatic purchase.
func (s *Service) SpendCredits(ctx context.Context, input SpendCreditsInput) (*credits.Balance, error) {
	return onceAtDesk(ctx, s, input, input.AccountID, recording, func(ctx context.Context, d *desk) (*credits.Balance, error) {
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		if err := requireUnlocked(ctx, d.facts()); err != nil {
			return nil, err
		}
		if err := d.spend(ctx, input.Kind, input.Quantity, input.Description); err != nil {
			return nil, err
		}
		return d.purse().Balance(ctx, input.Kind)
	})
}

func (d *desk) spend(ctx context.Context, kind credits.Kind, quantity int, description *string) error {
	// A period that has just begun has its credits, though the run has not come round to it.
	if err := inOrder(ctx, d.catchUp, d.grantOwedCredits); err != nil {
		return err
	}
	if err := d.purse().Spend(ctx, kind, int64(quantity), description); err != nil {
		return err
	}
	return d.afterSpending(ctx)
}

// GrantCredits is for the seller.
func (s *Service) GrantCredits(ctx context.Context, input GrantCreditsInput) (*ent.CreditGrant, error) {
	return onceAtDesk(ctx, s, input, input.AccountID, cashier, func(ctx context.Context, d *desk) (*ent.CreditGrant, error) {
		faults := validate.Struct(input)
		if input.ExpiresOn != nil && !input.ExpiresOn.After(d.today) {
			faults.Add("expiresOn", "DATE_NOT_AFTER_TODAY", "must be after today, {today}", d.today)
		}
		if err := faults.Err(); err != nil {
			return nil, err
		}
		return d.purse().Grant(ctx, &ent.CreditGrant{
			Type: input.Type, Channel: input.Channel, Source: creditgrant.SourceSELLER, Quantity: int64(input.Quantity), ExpiresOn: input.ExpiresOn,
		}, input.Description)
	})
}

// WithdrawCredits is for the seller.
func (s *Service) WithdrawCredits(ctx context.Context, input WithdrawCreditsInput) (*ent.CreditGrant, error) {
	seen, err := s.db.CreditGrant.Get(ctx, input.GrantID)
	if err != nil {
		return nil, err
	}
	return onceAtDesk(ctx, s, input, seen.AccountID, cashier, func(ctx context.Context, d *desk) (*ent.CreditGrant, error) {
		g, err := s.db.CreditGrant.Get(ctx, seen.ID)
		if err := cmp.Or(validate.Check(input), err); err != nil {
			return nil, err
		}
		return g, d.purse().Take(ctx, g, credittransaction.KindWITHDRAW, g.Remaining, &input.Reason)
	})
}

// offer returns the credit offer of a running plan, and that plan, or nil.
func (d *desk) offer(key string) (*stored.CreditOffer, *ent.Plan) {
	for _, sub := range d.running() {
		if offer := termsOf(sub).CreditOffer(key); offer != nil {
			return offer, sub.Edges.Plan
		}
	}
	return nil, nil
}

// mayBuy holds a payer to their spending limit, before tax.
func (d *desk) mayBuy(ctx context.Context, path, key string, count int) error {
	offer, p := d.offer(key)
	if offer == nil {
		return fault.Invalid(path, "CREDIT_OFFER_UNKNOWN", "must be the key of one of the creditOffers of a plan that the account has")
	}
	cost, err := d.convert(ctx, offer.Amount.Mul(decimal.NewFromInt(int64(count))), p.Currency)
	switch {
	case err != nil:
		return err
	case cost == 0:
		return fault.Invalid(path, "PURCHASE_TOO_SMALL", "costs less than the currency's smallest unit: buy more at once")
	case d.bySeller(ctx):
		return nil
	}
	return viewer.RequireToSpend(ctx, permission.BillingPay, d.money(cost))
}

// BuyCredits issues an invoice. The credits come when that is paid, which the wallet does at once if it can.
func (s *Service) BuyCredits(ctx context.Context, input BuyCreditsInput) (*ent.Invoice, error) {
	return onceAtDesk(ctx, s, input, input.AccountID, eitherSide, func(ctx context.Context, d *desk) (*ent.Invoice, error) {
		if err := cmp.Or(validate.Check(input), d.mayBuy(ctx, "offer", input.Offer, input.Count)); err != nil {
			return nil, err
		}
		if err := requireOwnInvoices(ctx, d.facts()); err != nil {
			return nil, err
		}
		waiting, err := d.unpaid().Where(invoice.OriginEQ(invoice.OriginCREDITS)).Count(ctx)
		if err != nil || waiting >= mostUnpaidPurchases {
			return nil, cmp.Or[error](err, fault.OverLimit("unpaidPurchases", mostUnpaidPurchases, "TOO_MANY_UNPAID_PURCHASES", "{count} purchases of credits wait for payment already", waiting))
		}
		return d.buy(ctx, input.Offer, input.Count)
	})
}

// Each takes one of the seller's numbers.
const mostUnpaidPurchases = 10

func errConsolidated(path string) error {
	return fault.At(fault.Conflict, path, "BILLED_TO_CORPORATE", "would need an invoice of its own, and the account is billed on its corporate's")
}

func (d *desk) buy(ctx context.Context, key string, count int) (*ent.Invoice, error) {
	offer, p := d.offer(key)
	b, quantity := d.newBill(), decimal.NewFromInt(int64(count))
	rate, err := b.rateFrom(ctx, p.Currency)
	if err != nil {
		return nil, err
	}
	line, err := pricing.Part{Description: offer.Name, Quantity: quantity, Gross: offer.Amount.Mul(quantity)}.Line(rate, d.account.Currency)
	if err != nil {
		return nil, err
	}
	inv, err := d.draft(ctx, d.db.Invoice.Create().SetOrigin(invoice.OriginCREDITS).SetDueDays(*p.Terms.DueDays).SetExchangeRates(b.rates).
		SetPurchase(&stored.CreditPurchase{Offer: offer, Count: count}), []*stored.InvoiceLine{line})
	if err != nil {
		return nil, err
	}
	return inv, d.submit(ctx, inv, true)
}

func (d *desk) deliverCredits(ctx context.Context, inv *ent.Invoice) error {
	offer := inv.Purchase.Offer
	g := &ent.CreditGrant{Type: offer.Type, Channel: offer.Channel, Source: creditgrant.SourcePURCHASE, Quantity: int64(offer.Size) * int64(inv.Purchase.Count), InvoiceID: &inv.ID}
	if offer.ValidDays != nil {
		g.ExpiresOn = new(d.today.AddDays(*offer.ValidDays))
	}
	_, err := d.purse().Grant(ctx, g, offer.Name)
	return err
}

func (d *desk) setAutoPurchases(ctx context.Context, wanted []*stored.AutoPurchase) error {
	for i, auto := range wanted {
		if err := d.mayBuy(ctx, fmt.Sprint("autoPurchases.", i, ".offer"), auto.Offer, auto.Count); err != nil {
			return err
		}
		if d.account.BilledToID != nil {
			return errConsolidated("autoPurchases")
		}
	}
	if err := keep(ctx, d.account, d.account.Update().SetAutoPurchases(wanted)); err != nil {
		return err
	}
	return d.buyAutomatically(ctx)
}

// buyAutomatically buys once for each threshold that is crossed, unless such a purchase still waits for payment.
func (d *desk) buyAutomatically(ctx context.Context) error {
	for _, auto := range d.account.AutoPurchases {
		offer, _ := d.offer(auto.Offer)
		if offer == nil || d.account.BilledToID != nil {
			continue
		}
		balance, balanceErr := d.purse().Balance(ctx, credits.Kind{Type: offer.Type, Channel: offer.Channel})
		waiting, err := d.unpaid().Where(relay.Holds("purchase->'offer'->>'key' = ?", offer.Key)).Exist(ctx)
		if err = cmp.Or(balanceErr, err); err == nil && !waiting && balance.Available < int64(auto.Below) {
			_, err = d.buy(ctx, auto.Offer, auto.Count)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
