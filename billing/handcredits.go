package billing

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/schema/stored"
)

// A credit note that a person gave on a period's invoice holds however that period is rated later.
// The period costs its price less the credit, and never less than nothing.
//
// Take a month of 310 with 200 credited, which is paused after ten days of 31. The pause would give 210
// back, but only 110 is left of the invoice. The other 100 is noted as unused credit. When the month is
// resumed and its last 21 days are invoiced, that 100 is credited on the new invoice.

const unusedCreditReason = "The rest of a credit that was given for these days."

// lineRefund is an amount that a bill takes off a line which billed a period earlier.
type lineRefund struct {
	period *ent.SubscriptionPeriod
	billed *stored.Billed
	amount int64
}

// noteUnusedCredits notes in the periods, without saving them, what the refunds cannot give back because a person has credited it.
func (d *desk) noteUnusedCredits(ctx context.Context, refunds []lineRefund) error {
	for _, refund := range refunds {
		if refund.amount == 0 {
			continue
		}
		_, left, err := d.leftOfLine(ctx, refund.billed)
		if err != nil {
			return err
		}
		unused := max(refund.amount-left, 0)
		refund.billed.UnusedCredit += unused
		refund.period.UnusedCreditMinor += unused
	}
	return nil
}

// leftOfLine returns the invoice of a billed line, and what credit notes have left of the line.
func (d *desk) leftOfLine(ctx context.Context, billed *stored.Billed) (*ent.Invoice, int64, error) {
	inv, err := d.db.Invoice.Get(ctx, billed.InvoiceID)
	if err != nil {
		return nil, 0, fmt.Errorf("load invoice %s: %w", billed.InvoiceID, err)
	}
	left, err := uncredited(ctx, inv)
	if err != nil {
		return nil, 0, fmt.Errorf("add up the credit notes of %s: %w", inv.ID, err)
	}
	return inv, left[billed.Line], nil
}

// useUnusedCredits credits them on whatever else has been billed for the same days.
func (d *desk) useUnusedCredits(ctx context.Context) error {
	ofAccount := subscriptionperiod.AccountID(d.account.ID)
	holders, err := d.db.SubscriptionPeriod.Query().Where(ofAccount, subscriptionperiod.UnusedCreditMinorGT(0)).Order(subscriptionperiod.ByID()).All(ctx)
	if err != nil {
		return fmt.Errorf("load the periods with unused credit: %w", err)
	}
	for _, holder := range holders {
		overlapping, err := d.db.SubscriptionPeriod.Query().
			Where(ofAccount, subscriptionperiod.StartsOnLT(holder.PlannedEnd), subscriptionperiod.PlannedEndGT(holder.StartsOn)).
			Order(subscriptionperiod.ByID()).All(ctx)
		if err != nil {
			return fmt.Errorf("load the periods that overlap %s: %w", holder.ID, err)
		}
		if err := d.useCreditOf(ctx, holder, overlapping); err != nil {
			return err
		}
	}
	return nil
}

func (d *desk) useCreditOf(ctx context.Context, holder *ent.SubscriptionPeriod, overlapping []*ent.SubscriptionPeriod) error {
	before := holder.UnusedCreditMinor
	for _, credit := range holder.Billed {
		for _, line := range d.linesInPlaceOf(holder, credit, overlapping) {
			used, err := d.creditLine(ctx, line, credit.UnusedCredit)
			if err != nil {
				return err
			}
			credit.UnusedCredit -= used
			holder.UnusedCreditMinor -= used
		}
	}
	if holder.UnusedCreditMinor == before {
		return nil
	}
	return holder.Update().SetBilled(holder.Billed).SetUnusedCreditMinor(holder.UnusedCreditMinor).Exec(ctx)
}

// linesInPlaceOf returns the lines that bill what a credited line was for: the same charge of the
// same subscription or, after a change of plan, the other plan's charges that have no meter.
func (d *desk) linesInPlaceOf(holder *ent.SubscriptionPeriod, credited *stored.Billed, periods []*ent.SubscriptionPeriod) []*stored.Billed {
	var lines []*stored.Billed
	own := d.subscription(holder.SubscriptionID)
	for _, p := range periods {
		other := d.subscription(p.SubscriptionID)
		if d.originalOf(other) != d.originalOf(own) {
			continue
		}
		for _, line := range p.Billed {
			replacesFee := other.PlanID != own.PlanID && !isMetered(own, credited.Part) && !isMetered(other, line.Part)
			if line.Part == credited.Part || replacesFee {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// originalOf returns the first of the subscriptions that took each other's place up to this one.
func (d *desk) originalOf(sub *ent.PlanSubscription) *ent.PlanSubscription {
	for _, earlier := range d.subscriptions {
		if sub.PreviousID != nil && earlier.ID == *sub.PreviousID {
			return d.originalOf(earlier)
		}
	}
	return sub
}

func isMetered(sub *ent.PlanSubscription, chargeKey string) bool {
	charge := termsOf(sub).Charge(chargeKey)
	return charge != nil && charge.Meter != nil
}

// creditLine takes up to an amount off a billed line, and returns how much it took.
func (d *desk) creditLine(ctx context.Context, line *stored.Billed, most int64) (int64, error) {
	if most == 0 {
		return 0, nil
	}
	inv, left, err := d.leftOfLine(ctx, line)
	if err != nil {
		return 0, err
	}
	if left == 0 || inv.Status == invoice.StatusVOID {
		return 0, nil
	}
	amount := min(most, left)
	return amount, d.takeBack(ctx, inv.ID, map[int]int64{line.Line: amount}, unusedCreditReason)
}
