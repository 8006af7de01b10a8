package billing

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/earning"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// An e-invoice has no more.
const linesPerInvoice = 1000

var (
	// It is a Monday, and the first day of a quarter.
	earningsAnchor    = civil.Date{Year: 2024, Month: time.January, Day: 1}
	earningsIntervals = map[stored.EarningsSchedule]calendar.Interval{stored.Weekly: {Days: 7}, stored.Monthly: {Months: 1}, stored.Quarterly: {Months: 3}}
)

// earningsDay is when what is earned today is to be invoiced.
func (d *desk) earningsDay() civil.Date {
	if interval, periodic := earningsIntervals[*cmp.Or(d.account.EarningsSchedule, d.seller.EarningsSchedule)]; periodic {
		return interval.Around(earningsAnchor, d.today).End
	}
	return d.today
}

func (d *desk) pendingEarnings() *ent.EarningQuery {
	return d.db.Earning.Query().Where(earning.AccountID(d.account.ID), earning.StatusEQ(earning.StatusPENDING))
}

func (d *desk) wakeForEarnings(ctx context.Context) error {
	next, err := d.pendingEarnings().Where(earning.BillsOnNotNil()).Order(earning.ByBillsOn()).First(ctx)
	if next != nil {
		d.wakeOn(next.BillsOn)
	}
	return ent.MaskNotFound(err)
}

func (d *desk) invoiceDueEarnings(ctx context.Context) error {
	_, err := d.invoiceEarnings(ctx, earning.BillsOnLTE(d.today))
	return err
}

// InvoiceEarnings invoices all that an account has pending, without waiting for its day.
func (s *Service) InvoiceEarnings(ctx context.Context, input InvoiceEarningsInput) (*ent.BillingAccount, error) {
	return onceAtDesk(ctx, s, input, input.AccountID, managing, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) {
		made, err := d.invoiceEarnings(ctx)
		if err == nil && made == 0 {
			err = fault.New(fault.Conflict, "NO_EARNINGS_TO_INVOICE", "the account has no earnings that wait for an invoice")
		}
		return d.account, err
	})
}

// InvoiceEarningsInput names the account.
type InvoiceEarningsInput struct {
	Keyed
	AccountID string
}

// invoiceEarnings makes an invoice for each relationship, and returns how many.
func (d *desk) invoiceEarnings(ctx context.Context, which ...predicate.Earning) (made int, err error) {
	pending, err := d.pendingEarnings().Where(which...).Order(earning.ByApprovedAt(), earning.ByID()).All(ctx)
	for _, id := range relay.Distinct(pending, func(e *ent.Earning) string { return e.RelationshipID }) {
		for batch := range slices.Chunk(slices.DeleteFunc(slices.Clone(pending), func(e *ent.Earning) bool { return e.RelationshipID != id }), linesPerInvoice) {
			if made++; err == nil {
				err = d.invoiceWork(ctx, batch)
			}
		}
	}
	return made, err
}

func (d *desk) invoiceWork(ctx context.Context, earnings []*ent.Earning) error {
	payer, err := d.kin(ctx, *cmp.Or(d.account.BilledToID, &d.account.ID))
	if err != nil {
		return err
	}
	lines := make([]*stored.InvoiceLine, len(earnings))
	for i, e := range earnings {
		part := pricing.Part{
			Description: e.Description + ", approved " + calendar.Words(d.dayOf(e.ApprovedAt)), Quantity: decimal.NewFromInt(int64(e.Quantity)), Gross: e.Amount().Amount(),
			Discount: d.money(e.CreditedMinor).Amount(), // It has been credited only if it was on an invoice that was reissued, and then voided.
		}
		if lines[i], err = part.Line(decimal.NewFromInt(1), e.Currency); err != nil {
			return err
		}
		lines[i].TaskID, lines[i].CircleAccountID = e.TaskID, d.idUnless(payer)
	}
	inv, err := payer.draft(ctx, d.db.Invoice.Create().SetOrigin(invoice.OriginWORK).SetAcceptance(invoice.AcceptanceAWAITED).
		SetDueDays(*d.seller.EarningsDueDays).SetExchangeRates([]*stored.AppliedRate{}), lines)
	for i, e := range earnings {
		if err == nil {
			err = e.Update().SetStatus(earning.StatusINVOICED).SetInvoiceID(inv.ID).SetLine(i + 1).ClearBillsOn().Exec(ctx)
		}
	}
	if err != nil {
		return err
	}
	return payer.submit(ctx, inv, false)
}

// noteCredited keeps an invoice's earnings in line with what a credit note takes off each of its lines.
func (d *desk) noteCredited(ctx context.Context, inv *ent.Invoice, amounts []int64) (err error) {
	for at, amount := range amounts {
		if err == nil && amount > 0 && inv.Origin == invoice.OriginWORK {
			err = d.db.Earning.Update().Where(earning.InvoiceID(inv.ID), earning.Line(at+1)).AddCreditedMinor(amount).Exec(ctx)
		}
	}
	return err
}

// releaseEarnings lets the work of a void invoice be invoiced again, when its seller has mended what was wrong.
func (d *desk) releaseEarnings(ctx context.Context, inv *ent.Invoice) error {
	return d.db.Earning.Update().Where(earning.InvoiceID(inv.ID), earning.StatusEQ(earning.StatusINVOICED)).
		SetStatus(earning.StatusPENDING).ClearInvoiceID().ClearLine().Exec(ctx)
}

func awaitsPayer(inv *ent.Invoice) bool {
	return inv.Acceptance == invoice.AcceptanceAWAITED || inv.Acceptance == invoice.AcceptanceDISPUTED
}

// AcceptInvoice is the payer's approval, within the approver's spending limit. The wallet can then pay it.
func (s *Service) AcceptInvoice(ctx context.Context, input InvoiceInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, "acceptInvoice", func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		if err := cmp.Or(keep(ctx, inv, inv.Update().SetAcceptance(invoice.AcceptanceACCEPTED)), d.emitInvoice(ctx, stored.InvoiceAccepted, inv)); err != nil {
			return err
		}
		return d.drawWholly(ctx, inv)
	})
}

// DisputeInvoice is the payer's objection. The seller answers with a credit note, or by voiding it.
func (s *Service) DisputeInvoice(ctx context.Context, input InvoiceReasonInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, "disputeInvoice", func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		return cmp.Or(keep(ctx, inv, inv.Update().SetAcceptance(invoice.AcceptanceDISPUTED).SetDisputeReason(input.Reason)), d.emitInvoice(ctx, stored.InvoiceDisputed, inv),
			d.tell(ctx, stored.DisputeNotice, inv.ID, "Invoice "+*inv.Number+" is disputed", "The reason: "+input.Reason))
	})
}

// MarginFilter picks earnings.
type MarginFilter struct {
	From, Until       *time.Time
	ProjectID, TaskID *string
}

// Margin is what approved work brought in and cost, before tax, in one currency.
type Margin struct{ Earned, Owed, Margin money.Money }

const marginQuery = `
SELECT coalesce(jsonb_agg(sums ORDER BY currency), '[]') FROM (
	SELECT currency, coalesce(sum(amount_minor - credited_minor) FILTER (WHERE seller_id = $1), 0) earned,
		coalesce(sum(amount_minor - credited_minor) FILTER (WHERE payer_id = $1), 0) owed
	FROM earnings WHERE (seller_id = $1 OR payer_id = $1) AND status <> 'REVERSED'
		AND approved_at >= coalesce($2::timestamptz, '-infinity') AND approved_at < coalesce($3::timestamptz, 'infinity')
		AND ($4::text IS NULL OR project_id = $4) AND ($5::text IS NULL OR task_id = $5) GROUP BY currency) sums`

// Margins returns the caller's, one for each currency. The filter may be nil.
func (s *Service) Margins(ctx context.Context, where *MarginFilter) (margins []*Margin, err error) {
	v, err := viewer.Require(ctx, permission.BillingRead)
	if err != nil {
		return nil, err
	}
	var (
		packed []byte
		sums   []struct {
			Currency     string
			Earned, Owed int64
		}
	)
	where = cmp.Or(where, &MarginFilter{})
	if err := s.db.ScanRow(ctx, marginQuery, []any{v.TenantID, where.From, where.Until, where.ProjectID, where.TaskID}, &packed); err != nil {
		return nil, err
	}
	err = json.Unmarshal(packed, &sums)
	for _, sum := range sums {
		of := func(minorUnits int64) money.Money { return money.Money{MinorUnits: minorUnits, Currency: sum.Currency} }
		margins = append(margins, &Margin{of(sum.Earned), of(sum.Owed), of(sum.Earned - sum.Owed)})
	}
	return margins, err
}
