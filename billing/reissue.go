package billing

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/earning"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/settlementitem"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
)

// An issued invoice never changes. To correct its parties or its tax, it is cancelled and a replacement is issued: with the
// same lines under the same numbers, and with today's details and rates. All that pointed to the original then points to the replacement.

// ReissueInvoice cancels an invoice, unless it is void already, and returns its replacement.
func (s *Service) ReissueInvoice(ctx context.Context, input InvoiceReasonInput) (*ent.Invoice, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.Invoice, error) {
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		return s.reissue(ctx, input.InvoiceID, input.Reason)
	})
}

func (s *Service) reissue(ctx context.Context, invoiceID, reason string) (*ent.Invoice, error) {
	replacement, err := onInvoice(ctx, s, invoiceID, "reissueInvoice", func(ctx context.Context, d *desk, original *ent.Invoice) (*ent.Invoice, error) {
		return d.reissue(ctx, original, reason)
	})
	if err != nil {
		return nil, err
	}
	return s.reloadInvoice(ctx, replacement)
}

// reissuePlan is what a replacement is made from.
type reissuePlan struct {
	lines []*stored.InvoiceLine
	// periods are those that the original billed, each with its subscription.
	periods []*ent.SubscriptionPeriod
	// skipsApproval is set where the original skipped it too, because a payer waits for the invoice.
	skipsApproval bool
}

func (d *desk) planReissue(ctx context.Context, original *ent.Invoice) (reissuePlan, error) {
	left, err := uncredited(ctx, original)
	if err != nil {
		return reissuePlan{}, err
	}
	periods, err := d.periodsBilledOn(ctx, original)
	if err != nil {
		return reissuePlan{}, err
	}
	if original.Status == invoice.StatusVOID {
		if err := limitToWhatPeriodsCost(original, periods, left); err != nil {
			return reissuePlan{}, err
		}
	}

	lines := copyLines(original.Lines)
	for i, line := range lines {
		line.Discount.MinorUnits += line.Amount.MinorUnits - left[i]
		line.Amount.MinorUnits = left[i]
	}
	isConfirmed := func(p *ent.SubscriptionPeriod) bool { return !p.Edges.Subscription.Unconfirmed }
	startsPlans := len(periods) > 0 && !slices.ContainsFunc(periods, isConfirmed)
	return reissuePlan{lines: lines, periods: periods, skipsApproval: startsPlans || original.Origin == invoice.OriginCREDITS}, nil
}

// periodsBilledOn also finds those of the circles that a corporate's invoice has lines for.
func (d *desk) periodsBilledOn(ctx context.Context, inv *ent.Invoice) ([]*ent.SubscriptionPeriod, error) {
	if inv.Origin != invoice.OriginSUBSCRIPTION {
		return nil, nil
	}
	accountIDs := relay.Distinct(inv.Lines, func(line *stored.InvoiceLine) string { return relay.Deref(line.CircleAccountID) })
	periods, err := d.db.SubscriptionPeriod.Query().Where(
		relay.AnyOf(subscriptionperiod.FieldAccountID, append(accountIDs, inv.AccountID)),
		relay.Holds("billed @> jsonb_build_array(jsonb_build_object('invoiceID', ?::text))", inv.ID),
	).WithSubscription().All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the periods that %s billed: %w", inv.ID, err)
	}
	return periods, nil
}

// limitToWhatPeriodsCost lowers the lines whose period was cut short after the invoice was voided, when no credit note could follow.
func limitToWhatPeriodsCost(inv *ent.Invoice, periods []*ent.SubscriptionPeriod, left []int64) error {
	for _, p := range periods {
		for _, billed := range p.Billed {
			if billed.InvoiceID != inv.ID {
				continue
			}
			cost, err := money.Round(billed.Exact.Mul(billed.Rate), inv.Currency)
			if err != nil {
				return fmt.Errorf("price period %s: %w", p.ID, err)
			}
			left[billed.Line] = min(left[billed.Line], cost.MinorUnits)
		}
	}
	return nil
}

func (d *desk) reissue(ctx context.Context, original *ent.Invoice, reason string) (*ent.Invoice, error) {
	plan, err := d.planReissue(ctx, original)
	if err != nil {
		return nil, err
	}
	replacement, err := d.draftReplacement(ctx, original, plan.lines)
	if err != nil {
		return nil, err
	}
	if replacement.TotalMinor == 0 {
		return nil, fault.New(fault.Conflict, "NOTHING_LEFT_TO_REISSUE", "nothing is left to bill of what the invoice was for")
	}
	if err := movePeriods(ctx, plan.periods, original, replacement); err != nil {
		return nil, err
	}
	if err := d.moveOtherLinks(ctx, original, replacement); err != nil {
		return nil, err
	}
	if err := d.cancelOriginal(ctx, original, reason); err != nil {
		return nil, err
	}
	return replacement, d.submit(ctx, replacement, plan.skipsApproval)
}

func (d *desk) draftReplacement(ctx context.Context, original *ent.Invoice, lines []*stored.InvoiceLine) (*ent.Invoice, error) {
	// The rates that priced the lines stay. Issuing adds the rate from the invoice's currency to the rupee anew.
	rates := slices.DeleteFunc(slices.Clone(original.ExchangeRates), func(rate *stored.AppliedRate) bool { return rate.From == original.Currency })
	create := d.db.Invoice.Create().SetReplacesID(original.ID).SetOrigin(original.Origin).
		SetDueDays(original.DueDays).SetNillableNote(original.Note).SetExchangeRates(rates)
	if original.Purchase != nil {
		create.SetPurchase(original.Purchase)
	}
	_, totals, err := d.taxed(lines)
	if err != nil {
		return nil, err
	}
	return d.draft(ctx, create.SetAcceptance(acceptanceOfReplacement(original, totals.Total.MinorUnits)), lines)
}

// acceptanceOfReplacement asks the payer again, unless it has accepted at least that much.
func acceptanceOfReplacement(original *ent.Invoice, total int64) invoice.Acceptance {
	accepted := original.Acceptance == invoice.AcceptanceACCEPTED && total <= original.TotalMinor-original.CreditedMinor
	if accepted || original.Acceptance == invoice.AcceptanceNOT_NEEDED {
		return original.Acceptance
	}
	return invoice.AcceptanceAWAITED
}

// movePeriods has later corrections of the periods made on the replacement.
func movePeriods(ctx context.Context, periods []*ent.SubscriptionPeriod, original, replacement *ent.Invoice) error {
	for _, p := range periods {
		for _, billed := range p.Billed {
			if billed.InvoiceID == original.ID {
				billed.InvoiceID = replacement.ID
			}
		}
		update := p.Update().SetBilled(p.Billed)
		if relay.Deref(p.InvoiceID) == original.ID {
			update.SetInvoiceID(replacement.ID)
		}
		if err := update.Exec(ctx); err != nil {
			return fmt.Errorf("move period %s to its new invoice: %w", p.ID, err)
		}
	}
	return nil
}

// moveOtherLinks moves the approved work, the platform's fees and the bought credits that the original was for.
func (d *desk) moveOtherLinks(ctx context.Context, original, replacement *ent.Invoice) error {
	err := d.db.Earning.Update().Where(earning.InvoiceID(original.ID), earning.StatusEQ(earning.StatusINVOICED)).SetInvoiceID(replacement.ID).Exec(ctx)
	if err != nil {
		return fmt.Errorf("move earnings to their new invoice: %w", err)
	}
	err = d.db.SettlementItem.Update().Where(settlementitem.FeeInvoiceID(original.ID)).SetFeeInvoiceID(replacement.ID).Exec(ctx)
	if err != nil {
		return fmt.Errorf("move fees to their new invoice: %w", err)
	}
	// Nothing else changes this column, so ent has no setter for it. Paying the replacement finds the grant, and makes no second one.
	_, err = d.db.ExecContext(ctx, "UPDATE credit_grants SET invoice_id = $2 WHERE invoice_id = $1", original.ID, replacement.ID)
	if err != nil {
		return fmt.Errorf("move bought credits to their new invoice: %w", err)
	}
	return nil
}

// cancelOriginal voids an invoice if it can. Otherwise it credits all that is left, which puts what was paid in the wallet.
func (d *desk) cancelOriginal(ctx context.Context, original *ent.Invoice, reason string) error {
	if original.Status == invoice.StatusVOID {
		return nil
	}
	if original.PaidMinor+original.CreditedMinor == 0 {
		return d.void(ctx, original, reason)
	}
	open, err := loadCreditable(ctx, original)
	if err != nil {
		return err
	}
	_, _, err = d.bookCreditNote(ctx, open, open.ofLines(open.left), reason)
	return err
}

// What an invoice's last credit note moved to the wallet, and the withheld tax that it released.
const releasedByLastNote = `
SELECT coalesce(sum(amount_minor) FILTER (WHERE credit IN ('WALLET', 'BONUS')), 0), coalesce(sum(amount_minor) FILTER (WHERE credit = 'WITHHELD_TAX'), 0)
FROM ledger_entries WHERE invoice_id = $1 AND debit = 'RECEIVABLE' AND created_at >= (SELECT max(created_at) FROM credit_notes WHERE invoice_id = $1)`

// carryPaymentsOver gives a replacement that has just been issued what had paid its original, also where that pays only part of it.
func (d *desk) carryPaymentsOver(ctx context.Context, replacement *ent.Invoice) error {
	if replacement.ReplacesID == nil {
		return nil
	}
	var paid, withheld int64
	if err := d.db.ScanRow(ctx, releasedByLastNote, []any{*replacement.ReplacesID}, &paid, &withheld); err != nil {
		return fmt.Errorf("add up what had paid the original: %w", err)
	}

	withheld = min(withheld, replacement.DueMinor)
	if withheld > 0 {
		err := d.post(ctx, "Tax withheld on invoice "+*replacement.Number, &replacement.ID, ledger.Move{Debit: stored.Withheld, Credit: stored.Receivable, Amount: withheld})
		if err != nil {
			return err
		}
		if err := d.apply(ctx, replacement, paydown{paid: withheld, withheld: withheld}); err != nil {
			return err
		}
	}
	// While the replacement waited for approval, the wallet may have paid other invoices.
	paid = min(paid, d.available(), replacement.DueMinor)
	if paid == 0 {
		return nil
	}
	return d.draw(ctx, replacement, paid)
}
