package aggregate

import (
	"context"
	"math"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/store"
)

// Tasks counts tasks.
func Tasks(ctx context.Context, db *store.DB, q Question) ([]*Aggregate, error) {
	return list{aggregate: db.Task.Aggregate, groupings: taskGroupings}.answer(ctx, db, q)
}

// Verifications counts checklist rows.
func Verifications(ctx context.Context, db *store.DB, q Question) ([]*Aggregate, error) {
	return list{aggregate: db.Verification.Aggregate, groupings: verificationGroupings}.answer(ctx, db, q)
}

// Sites counts sites.
func Sites(ctx context.Context, db *store.DB, q Question) ([]*Aggregate, error) {
	return list{aggregate: db.Site.Aggregate, groupings: siteGroupings}.answer(ctx, db, q)
}

// Subscribers counts subscribers.
func Subscribers(ctx context.Context, db *store.DB, q Question) ([]*Aggregate, error) {
	return list{aggregate: db.Subscriber.Aggregate, groupings: subscriberGroupings}.answer(ctx, db, q)
}

// InvoiceAggregate is a group of invoices in one currency.
type InvoiceAggregate struct{ *Aggregate }

// Total is the sum of their totals.
func (t InvoiceAggregate) Total() (*money.Money, error) { return t.money(0) }

// Due is the sum of what is still to pay.
func (t InvoiceAggregate) Due() (*money.Money, error) { return t.money(1) }

// Invoices counts invoices, and adds them up.
func Invoices(ctx context.Context, db *store.DB, q Question) ([]*InvoiceAggregate, error) {
	return as[InvoiceAggregate](list{db.Invoice.Aggregate, invoiceGroupings, "currency", []string{"total_minor", "due_minor"}}.answer(ctx, db, q))
}

// PaymentAggregate is a group of payments in one currency.
type PaymentAggregate struct{ *Aggregate }

// Amount is the sum of their amounts.
func (t PaymentAggregate) Amount() (*money.Money, error) { return t.money(0) }

// Refunded is how much of that went back.
func (t PaymentAggregate) Refunded() (*money.Money, error) { return t.money(1) }

// Payments counts payments, and adds them up.
func Payments(ctx context.Context, db *store.DB, q Question) ([]*PaymentAggregate, error) {
	return as[PaymentAggregate](list{db.Payment.Aggregate, paymentGroupings, "currency", []string{"amount_minor", "refunded_minor"}}.answer(ctx, db, q))
}

// UsageAggregate is a group of one meter's events.
type UsageAggregate struct{ *Aggregate }

// Meter is the meter's key.
func (t UsageAggregate) Meter() string { return t.unit }

// Quantity is the sum of their quantities.
func (t UsageAggregate) Quantity() decimal.Decimal { return t.sums[0] }

// UsageEvents counts usage events, and adds them up.
func UsageEvents(ctx context.Context, db *store.DB, q Question) ([]*UsageAggregate, error) {
	return as[UsageAggregate](list{db.UsageEvent.Aggregate, usageEventGroupings, "meter", []string{"quantity"}}.answer(ctx, db, q))
}

func as[T ~struct{ *Aggregate }](aggregates []*Aggregate, err error) ([]*T, error) {
	all := make([]*T, len(aggregates))
	for i, t := range aggregates {
		all[i] = &T{t}
	}
	return all, err
}

func (t *Aggregate) money(sum int) (*money.Money, error) {
	if !t.sums[sum].BigInt().IsInt64() {
		return nil, fault.OverLimit("sum", math.MaxInt, "SUM_TOO_LARGE", "the sum is too large to give: narrow the filter, or group by more")
	}
	return &money.Money{MinorUnits: t.sums[sum].IntPart(), Currency: t.unit}, nil
}
