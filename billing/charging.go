package billing

import (
	"cmp"
	"context"
	"maps"
	"math"
	"reflect"
	"slices"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/settlementitem"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

// bill is the differences between what periods cost and what they have been billed.
type bill struct {
	// payer is whose invoice it goes on.
	payer     *desk
	invoiceID string
	lines     []*stored.InvoiceLine
	rates     []*stored.AppliedRate
	dueDays   int
	// awaited is set if all of it is for plans that a payer waits to start.
	awaited bool
	// feeItemIDs are the online payments whose fees it has.
	feeItemIDs []string
	// refunds has, for earlier invoices, the minor units to take off their lines.
	refunds map[string]map[int]int64
	// lineRefunds has the same amounts, each with the period that it is for.
	lineRefunds []lineRefund
}

func (d *desk) newBill() *bill {
	return &bill{payer: d, awaited: true, invoiceID: ids.New("invoice"), rates: []*stored.AppliedRate{}, refunds: map[string]map[int]int64{}}
}

func (b *bill) rateFrom(ctx context.Context, currency string) (decimal.Decimal, error) {
	if at := slices.IndexFunc(b.rates, func(r *stored.AppliedRate) bool { return r.From == currency }); at >= 0 {
		return b.rates[at].Rate, nil
	}
	rate, err := b.payer.rateFrom(ctx, currency)
	if to := b.payer.account.Currency; to != currency {
		b.rates = append(b.rates, &stored.AppliedRate{From: currency, To: to, Rate: rate})
	}
	return rate, err
}

// stretch gathers what a period is rated by, apart from its usage.
func (d *desk) stretch(ctx context.Context, sub *ent.PlanSubscription, p *ent.SubscriptionPeriod) (pricing.Stretch, error) {
	s := pricing.Stretch{
		Terms: termsOf(sub), Cycle: sub.Cycle, Period: calendar.Period{Start: p.StartsOn, End: p.EndsOn}, WholeDays: p.WholeDays,
		ChargedUntil: p.ChargedUntil, Number: p.Number, First: p.First, Segments: p.Segments, AddOns: sub.AddOns, Usage: map[string]decimal.Decimal{},
	}
	var err error
	s.OwnPrices, err = d.pricesFor(ctx, sub.Edges.Plan)
	return s, err
}

// collect adds what is due for a period by a day, and notes it in the period's row without saving that.
func (d *desk) collect(ctx context.Context, b *bill, p *ent.SubscriptionPeriod, day civil.Date) error {
	sub, over := d.subscription(p.SubscriptionID), !p.EndsOn.After(day)
	terms := termsOf(sub)
	if p.Settled = over; p.Trial || p.PaidElsewhere || terms.Timing == stored.ByHand || p.StartsOn.After(day) || !over && terms.Timing == stored.Arrears {
		return nil
	}
	s, err := d.stretch(ctx, sub, p)
	if err == nil && over {
		err = d.addUsage(ctx, &s, sub, p, day)
	}
	if err != nil {
		return err
	}
	parts := s.Rate()
	for _, earlier := range p.Billed { // An add-on that was dropped on its first day has no part.
		if !slices.ContainsFunc(parts, func(part pricing.Part) bool { return part.Key == earlier.Part }) {
			parts = append(parts, pricing.Part{Key: earlier.Part})
		}
	}
	for _, part := range parts {
		if err == nil && (over || !part.Metered) {
			err = d.reconcile(ctx, b, sub, p, part)
		}
	}
	return err
}

func (d *desk) reconcile(ctx context.Context, b *bill, sub *ent.PlanSubscription, p *ent.SubscriptionPeriod, part pricing.Part) error {
	var billed decimal.Decimal
	for _, earlier := range p.Billed {
		if earlier.Part == part.Key {
			billed = billed.Add(earlier.Exact)
		}
	}
	owed := part.Net().Sub(billed)
	if !owed.IsPositive() {
		return b.refund(p, part.Key, owed.Neg())
	}
	if billed.IsPositive() {
		part.Description, part.Quantity, part.Gross, part.Discount = part.Description+", less what was billed before", decimal.NewFromInt(1), owed, decimal.Zero
	}
	if part.Description = sub.Edges.Plan.Name + ": " + part.Description; d != b.payer {
		part.Description = *d.account.Details.Name + " · " + part.Description
	}
	rate, err := b.rateFrom(ctx, sub.Edges.Plan.Currency)
	if err != nil {
		return err
	}
	line, err := part.Line(rate, b.payer.account.Currency)
	if err != nil || line.Amount.MinorUnits == 0 {
		return err
	}
	line.CircleAccountID = d.idUnless(b.payer)
	p.Billed = append(p.Billed, &stored.Billed{Part: part.Key, InvoiceID: b.invoiceID, Line: len(b.lines), Exact: owed, Rate: rate})
	p.InvoiceID = cmp.Or(p.InvoiceID, &b.invoiceID)
	b.lines, b.dueDays, b.awaited = append(b.lines, line), max(b.dueDays, *termsOf(sub).DueDays), b.awaited && sub.Unconfirmed
	return nil
}

// refund takes an excess off the lines that billed it, the latest first and each at its own rate.
func (b *bill) refund(p *ent.SubscriptionPeriod, part string, excess decimal.Decimal) error {
	for _, earlier := range slices.Backward(p.Billed) {
		if earlier.Part != part || !excess.IsPositive() {
			continue
		}
		taken := decimal.Min(excess, earlier.Exact)
		before, beforeErr := money.Round(earlier.Exact.Mul(earlier.Rate), b.payer.account.Currency)
		earlier.Exact, excess = earlier.Exact.Sub(taken), excess.Sub(taken)
		after, err := money.Round(earlier.Exact.Mul(earlier.Rate), b.payer.account.Currency)
		if err := cmp.Or(beforeErr, err); err != nil {
			return err
		}
		if b.refunds[earlier.InvoiceID] == nil {
			b.refunds[earlier.InvoiceID] = map[int]int64{}
		}
		b.refunds[earlier.InvoiceID][earlier.Line] += before.MinorUnits - after.MinorUnits
		b.lineRefunds = append(b.lineRefunds, lineRefund{period: p, billed: earlier, amount: before.MinorUnits - after.MinorUnits})
	}
	return nil
}

func (d *desk) billNow(ctx context.Context) error { return d.billUntil(ctx, d.today) }

// billUntil makes one invoice of all that is due by a day, for the account and its circles, and credit notes for what was billed too much.
// A circle's own waits for its corporate's.
func (d *desk) billUntil(ctx context.Context, day civil.Date) error {
	circles, err := d.circles(ctx)
	if err != nil || d.account.BilledToID != nil {
		return err
	}
	b, rated := d.newBill(), []*ent.SubscriptionPeriod{}
	members := slices.Concat(circles, []*desk{d})
	for _, member := range members {
		if err := member.roll(ctx, day); err != nil {
			return err
		}
		periods, err := member.unsettled().All(ctx)
		for _, p := range periods {
			err = cmp.Or(err, member.collect(ctx, b, p, day))
		}
		if err := cmp.Or(err, member.collectFees(ctx, b)); err != nil {
			return err
		}
		rated = append(rated, periods...)
	}
	if len(b.lines) > 0 {
		draft, err := d.draft(ctx, d.db.Invoice.Create().SetID(b.invoiceID).SetOrigin(invoice.OriginSUBSCRIPTION).SetDueDays(b.dueDays).SetExchangeRates(b.rates), b.lines)
		if err != nil {
			return err
		}
		if err := d.submit(ctx, draft, b.awaited); err != nil {
			return err
		}
	}
	if len(b.feeItemIDs) > 0 {
		err := d.db.SettlementItem.Update().Where(relay.AnyOf(settlementitem.FieldID, b.feeItemIDs)).SetFeeInvoiceID(b.invoiceID).Exec(ctx)
		if err != nil {
			return err
		}
	}
	if err := d.noteUnusedCredits(ctx, b.lineRefunds); err != nil {
		return err
	}
	for _, p := range rated {
		err := p.Update().SetBilled(p.Billed).SetUnusedCreditMinor(p.UnusedCreditMinor).SetSettled(p.Settled).SetNillableInvoiceID(p.InvoiceID).Exec(ctx)
		if err != nil {
			return err
		}
	}
	return d.issueCredits(ctx, b, members)
}

// issueCredits gives back what a bill found to be billed too much, and then what people's earlier credits have left unused.
func (d *desk) issueCredits(ctx context.Context, b *bill, members []*desk) error {
	for _, id := range slices.Sorted(maps.Keys(b.refunds)) {
		if err := d.takeBack(ctx, id, b.refunds[id], "The period was cut short, or its usage, price or add-ons changed."); err != nil {
			return err
		}
	}
	if len(b.lines) == 0 && len(b.refunds) == 0 {
		return nil
	}
	for _, member := range members {
		if err := member.useUnusedCredits(ctx); err != nil {
			return err
		}
	}
	return nil
}

// nextBillingDay returns nil if nothing is to come.
func (d *desk) nextBillingDay() *civil.Date {
	next := d.account.BillsOn
	for _, sub := range d.running() {
		if next == nil || sub.RenewsOn.Before(*next) {
			next = sub.RenewsOn
		}
	}
	if next == nil {
		return nil
	}
	return new(*next)
}

// catchUp goes through each billing day that has come, in order, so that downtime changes only the invoices' dates.
func (d *desk) catchUp(ctx context.Context) error {
	if d.account.BilledToID != nil {
		return d.roll(ctx, d.today)
	}
	for day := d.nextBillingDay(); day != nil && !day.After(d.today); day = d.nextBillingDay() {
		if err := d.billUntil(ctx, *day); err != nil {
			return err
		}
		if err := d.planBilling(ctx, *day); err != nil {
			return err
		}
	}
	return nil
}

// planBilling sets the next day after the given one that needs an invoice, though none of the account's own periods ends on it.
func (d *desk) planBilling(ctx context.Context, after civil.Date) error {
	circles, err := d.circles(ctx)
	var next *civil.Date
	switch {
	case err != nil, d.account.BilledToID != nil:
	case len(circles) > 0:
		next = new(d.consolidationDayAfter(after))
	case len(d.running()) == 0:
		late, lateErr := d.unsettled().Exist(ctx)
		fees, feesErr := d.owesFees(ctx)
		if err = cmp.Or(lateErr, feesErr); late {
			next = new(after.AddDays(1))
		} else if fees {
			next = new(earningsIntervals[stored.Monthly].Around(earningsAnchor, after).End)
		}
	}
	if err != nil || reflect.DeepEqual(next, d.account.BillsOn) {
		return err
	}
	if next == nil {
		return keep(ctx, d.account, d.account.Update().ClearBillsOn())
	}
	return keep(ctx, d.account, d.account.Update().SetBillsOn(*next))
}

// usualPeriod is a whole period of a plan from today, at the account's prices, past all that is only for the first ones.
func (d *desk) usualPeriod(ctx context.Context, p *ent.Plan, cycle calendar.Cycle) (s pricing.Stretch, err error) {
	s = pricing.Whole(p.Terms, cycle, d.today, math.MaxInt)
	s.Segments, s.Usage = d.account.Segments, map[string]decimal.Decimal{}
	s.OwnPrices, err = d.pricesFor(ctx, p)
	return s, err
}

// perMonth is what a month of a whole period costs, before tax.
func (d *desk) perMonth(ctx context.Context, s pricing.Stretch, p *ent.Plan) (int64, error) {
	days := decimal.NewFromInt(int64(p.Terms.Interval(s.Cycle).NominalDays()))
	return d.convert(ctx, s.Cost().Mul(decimal.NewFromInt(calendar.DaysInMonth)).Div(days), p.Currency)
}

// monthlyMinimum is with no usage and no add-on.
func (d *desk) monthlyMinimum(ctx context.Context, sub *ent.PlanSubscription) (int64, error) {
	s, err := d.usualPeriod(ctx, sub.Edges.Plan, sub.Cycle)
	if err != nil {
		return 0, err
	}
	return d.perMonth(ctx, s, sub.Edges.Plan)
}

// convert returns an amount of a plan's currency in the account's minor units.
func (d *desk) convert(ctx context.Context, amount decimal.Decimal, currency string) (int64, error) {
	if amount.IsZero() {
		return 0, nil
	}
	rate, err := d.rateFrom(ctx, currency)
	if err != nil {
		return 0, err
	}
	line, err := pricing.Part{Description: "the plan", Gross: amount}.Line(rate, d.account.Currency)
	return cmp.Or(line, &stored.InvoiceLine{}).Amount.MinorUnits, err
}
