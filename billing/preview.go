package billing

import (
	"cmp"
	"context"
	"fmt"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/exchange"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// InvoicePreview is an invoice as it would be with no further usage.
type InvoicePreview struct {
	IssuesOn civil.Date
	*pricing.Totals
}

// A trial, and then a first period in arrears, are billing days with no invoice.
const billingDaysPreviewed = 3

// NextInvoice stores nothing. It returns nil if no invoice is to come. For a consolidated circle it has that circle's part.
func (s *Service) NextInvoice(ctx context.Context, accountID string) (*InvoicePreview, error) {
	ctx, d, err := s.read(ctx, accountID)
	if err != nil {
		return nil, err
	}
	members, err := d.circles(ctx)
	if err != nil {
		return nil, err
	}
	payer, err := d.kin(ctx, *cmp.Or(d.account.BilledToID, &accountID))
	if err != nil {
		return nil, err
	}
	for range billingDaysPreviewed {
		day, b := payer.nextBillingDay(), payer.newBill()
		if day == nil {
			break
		}
		for _, member := range append(members, d) {
			if err := member.foresee(ctx, b, *day); err != nil {
				return nil, err
			}
		}
		if len(b.lines) > 0 {
			_, totals, err := payer.taxed(b.lines)
			return &InvoicePreview{calendar.Later(*day, d.today), totals}, err
		}
		if payer.account.BillsOn = nil; payer != d || len(members) > 0 {
			payer.account.BillsOn = new(payer.consolidationDayAfter(*day))
			_, err = payer.pretendToRoll(ctx, *day)
		}
	}
	return nil, err
}

func (d *desk) foresee(ctx context.Context, b *bill, day civil.Date) error {
	periods, storedErr := d.unsettled().All(ctx)
	coming, err := d.pretendToRoll(ctx, day)
	err = cmp.Or(storedErr, err)
	for _, p := range append(periods, coming...) {
		err = cmp.Or(err, d.collect(ctx, b, p, day))
	}
	return cmp.Or(err, d.collectFees(ctx, b))
}

// pretendToRoll is roll in memory. It returns all the periods that the desk has pretended to open.
func (d *desk) pretendToRoll(ctx context.Context, until civil.Date) ([]*ent.SubscriptionPeriod, error) {
	var coming []*ent.SubscriptionPeriod
	for _, sub := range d.subscriptions {
		for isRunning(sub) && !sub.RenewsOn.After(until) {
			if endAtRenewal(sub) != "" {
				sub.RenewsOn = nil
				break
			}
			p, err := d.periodFrom(ctx, sub, *sub.RenewsOn)
			if err != nil {
				return nil, err
			}
			for _, pretended := range sub.Edges.Periods {
				p.Number, p.First = pretended.Number+1, false
			}
			sub.RenewsOn, sub.Edges.Periods = &p.EndsOn, append(sub.Edges.Periods, p)
		}
		coming = append(coming, sub.Edges.Periods...)
	}
	return coming, nil
}

// QuotePlanInput is a period of a plan, with some usage.
type QuotePlanInput struct {
	PlanID   string
	Cycle    *calendar.Cycle
	Usage    []*MeterQuantityInput `validate:"max=30"`
	AddOns   []*AddOnInput         `validate:"max=30,dive"`
	Segments []string              `validate:"max=10"`
	Country  *string               `validate:"omitnil,iso3166_1_alpha2"`
	Tax      *pricing.QuoteTaxInput
}

// MeterQuantityInput is what a meter comes to.
type MeterQuantityInput struct {
	Meter    string
	Quantity decimal.Decimal
}

// QuotePlan prices the first full period of a plan that the caller may see.
func (s *Service) QuotePlan(ctx context.Context, input QuotePlanInput) (*pricing.Totals, error) {
	p, err := s.db.Plan.Get(ctx, input.PlanID)
	if err != nil {
		return nil, err
	}
	return s.quote(ctx, p, input)
}

// QuoteDraftInput is a plan that is not saved, and how it would be used.
type QuoteDraftInput struct {
	Currency string
	Terms    *stored.PlanTerms
	Cycle    *calendar.Cycle
	Usage    []*MeterQuantityInput
	AddOns   []*AddOnInput
}

// QuoteDraft checks the terms as a price list would.
func (s *Service) QuoteDraft(ctx context.Context, input QuoteDraftInput) (*pricing.Totals, error) {
	if _, err := viewer.Require(ctx, permission.CatalogManage); err != nil {
		return nil, err
	}
	pricing.Normalize(input.Terms)
	faults := validate.Struct(input)
	money.NoteCurrency(&faults, "currency", &input.Currency)
	if faults == nil {
		faults.Include("terms", pricing.CheckTerms(input.Terms))
		faults.Include("terms", pricing.CheckMeters(input.Terms))
	}
	if faults != nil {
		return nil, faults.Err()
	}
	return s.quote(ctx, &ent.Plan{Currency: input.Currency, Terms: input.Terms}, QuotePlanInput{Cycle: input.Cycle, Usage: input.Usage, AddOns: input.AddOns})
}

func (s *Service) quote(ctx context.Context, p *ent.Plan, input QuotePlanInput) (*pricing.Totals, error) {
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	var faults fault.Fields
	input.Tax.Check(&faults)
	today := civil.DateOf(clock.Now(ctx).UTC())
	whole := pricing.Whole(p.Terms, cycleOf(p, input.Cycle, &faults), today, 1)
	whole.Segments, whole.Usage, whole.AddOns = input.Segments, map[string]decimal.Decimal{}, takeAddOns(p.Terms, nil, input.AddOns, today, &faults)
	for _, taken := range whole.AddOns {
		taken.BilledFrom = today
	}
	for i, used := range input.Usage {
		if _, twice := whole.Usage[used.Meter]; twice || p.Terms.Meter(used.Meter) == nil {
			faults.Add(fmt.Sprint("usage.", i, ".meter"), "METER_UNKNOWN", "must be one of the plan's meters, and be given once")
		}
		pricing.NotNegative(&faults, fmt.Sprint("usage.", i, ".quantity"), &used.Quantity)
		whole.Usage[used.Meter] = used.Quantity
	}
	currency := p.Currency
	if input.Country != nil {
		currency = exchange.CurrencyOf(*input.Country)
	}
	rate, err := exchange.Rate(ctx, s.db, p.Currency, currency, today)
	if err := cmp.Or(faults.Err(), err); err != nil {
		return nil, err
	}
	parts := whole.Rate()
	for i := range parts {
		parts[i].Period = calendar.Period{}
	}
	return input.Tax.Quote(parts, rate, currency)
}
