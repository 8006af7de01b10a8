package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/schema/stored"
)

// tellOfRenewals warns of a trial's end, and of a paid period that is about to begin.
func (d *desk) tellOfRenewals(ctx context.Context) (err error) {
	for _, sub := range d.running() {
		name, day, days := sub.Edges.Plan.Name, *sub.RenewsOn, *d.seller.RenewalNoticeDays
		kind, subject, text := stored.RenewalNotice, name+" renews on "+calendar.Words(day), "Change or cancel it before then, if you do not want it to."
		if isInTrial(sub) {
			kind, days, subject = stored.TrialNotice, trialWarningDays, "Your trial of "+name+" ends on "+calendar.Words(day.AddDays(-1))
			text = "From the next day it is billed, unless you cancel it."
		}
		if endAtRenewal(sub) == plansubscription.StatusEXPIRED {
			subject, text = name+" ends on "+calendar.Words(day.AddDays(-1)), "It does not renew by itself."
		}
		// A period that is no longer than the warning gets none.
		isLong := wholePeriodOn(sub, day.AddDays(-1)).Days() > days
		if days > 0 && isLong && !sub.Edges.Plan.Free && sub.CancelsOn == nil && day.After(d.today) && d.hasCome(day.AddDays(-days)) {
			err = cmp.Or(err, d.tell(ctx, kind, sub.ID+" "+day.String(), subject, text))
		}
	}
	return err
}

// warnOfWallet tells a payer whose wallet has paid for a period that it will not pay for another such. A deposit has a warning of its own.
func (d *desk) warnOfWallet(ctx context.Context, inv *ent.Invoice) error {
	if sub := d.internet(); sub != nil && termsOf(sub).Internet.Prepaid && !sub.Unconfirmed && inv.Origin == invoice.OriginSUBSCRIPTION && inv.DueMinor > 0 {
		return d.tellOfUnpaidRenewal(ctx, sub, inv)
	}
	hasDeposit := slices.ContainsFunc(d.running(), func(sub *ent.PlanSubscription) bool { return termsOf(sub).Deposit != nil })
	if inv.Origin != invoice.OriginSUBSCRIPTION || inv.Status != invoice.StatusPAID || d.available() >= inv.TotalMinor || hasDeposit || len(d.running()) == 0 {
		return nil
	}
	left := d.money(d.available())
	return d.tellOfAmount(ctx, stored.LowWalletNotice, d.today.String(), left, "Your wallet is running low",
		"It has "+left.Display()+" available, which is less than your last invoice of "+inv.Total().Display()+". Top it up to have the next one paid from it.")
}

func (d *desk) tellOfUnpaidRenewal(ctx context.Context, sub *ent.PlanSubscription, inv *ent.Invoice) error {
	if charging, err := inv.QueryCheckouts().Where(chargeUnderWay).Exist(ctx); charging || err != nil {
		return err
	}
	left := d.money(d.available())
	return d.send(ctx, letter{
		kind: stored.LowWalletNotice, occasion: inv.ID, invoice: inv, amount: &left, subject: "Your wallet could not pay for " + sub.Edges.Plan.Name,
		text: "It has " + left.Display() + " available, and " + inv.Due().Display() + " is due. Pay the invoice, or top the wallet up, to stay connected.",
	})
}

// afterSpending buys credits where the payer has asked for that, and warns once for each grant that runs low.
func (d *desk) afterSpending(ctx context.Context) error {
	if err := d.buyAutomatically(ctx); err != nil {
		return err
	}
	low, err := d.purse().Low(ctx, lowCreditsPercent)
	for _, b := range low {
		err = cmp.Or(err, d.tell(ctx, stored.LowCreditsNotice, b.GrantID, fmt.Sprintf("Your %s credits are running low", b.Kind), fmt.Sprintf("%d are left.", b.Available)))
	}
	return err
}
