package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/schema/stored"
)

// An account with no plan is locked this long after its grace would have begun.
const graceWithoutPlan = 7

// chased lists the invoices that dunning is about, without their contents.
func (d *desk) chased(which ...predicate.Invoice) *ent.InvoiceSelect {
	return d.unpaid().Where(invoice.OriginNEQ(invoice.OriginCREDITS), invoice.AcceptanceNEQ(invoice.AcceptanceDISPUTED)).Where(which...).
		Select(slices.DeleteFunc(slices.Clone(invoice.Columns), func(column string) bool { return column == invoice.FieldLines })...)
}

// dayZero is what dunning counts from: an invoice's last day, an earlier one on which its charge failed, or a later one on which it was due again.
func dayZero(inv *ent.Invoice) civil.Date {
	if inv.ReopenedOn != nil {
		return calendar.Later(*inv.DueOn, *inv.ReopenedOn)
	}
	return calendar.Earlier(*inv.DueOn, *cmp.Or(inv.ChargeFailedOn, inv.DueOn))
}

// graceDays is how long grace lasts for a subscription, or with nil for an account that has none.
func (d *desk) graceDays(sub *ent.PlanSubscription) int {
	switch {
	case *d.seller.SuspendAfterDays > 0:
		return *d.seller.SuspendAfterDays - *d.seller.GraceAfterDays
	case sub == nil:
		return graceWithoutPlan
	}
	return *termsOf(sub).GraceDays
}

// daysToLock counts from day zero.
func (d *desk) daysToLock() int {
	days := d.graceDays(nil)
	for i, sub := range d.honoured() {
		if i == 0 || d.graceDays(sub) < days {
			days = d.graceDays(sub)
		}
	}
	return *d.seller.GraceAfterDays + days
}

func (d *desk) tellOfGrace(ctx context.Context, st standing) error {
	lockDay := calendar.Later(dayZero(st.oldest).AddDays(d.daysToLock()), *cmp.Or(d.account.UnlockedUntil, &d.today))
	return d.tellOfInvoice(ctx, stored.GraceNotice, "", st.oldest, "Invoice "+*st.oldest.Number+" must be paid to keep your account open",
		d.dueInWords(st.oldest)+" Your account will be locked on "+calendar.Words(lockDay)+" unless it is paid.")
}

func (d *desk) dueInWords(inv *ent.Invoice) string {
	amount, day := d.toPayInWords(inv), calendar.Words(*inv.DueOn)
	switch {
	case inv.DueOn.Before(d.today):
		return amount + " was due on " + day + "."
	case inv.ChargeFailedOn != nil:
		return amount + " could not be charged on " + calendar.Words(*inv.ChargeFailedOn) + "."
	}
	return amount + " is due on " + day + "."
}

// reminderDays are in no order. The notice of day 0 goes when that day is over, since the payer has all of it.
func (d *desk) reminderDays(inv *ent.Invoice) (days []civil.Date) {
	zero := dayZero(inv)
	for _, before := range d.seller.RemindBeforeDays {
		if day := inv.DueOn.AddDays(-before); inv.ChargeFailedOn == nil && day.After(*inv.IssuedOn) {
			days = append(days, day)
		}
	}
	for _, after := range d.seller.RemindAfterDays {
		if after > 0 || inv.ChargeFailedOn == nil || inv.ChargeFailedOn.After(zero) {
			days = append(days, zero.AddDays(max(after, 1)))
		}
	}
	for after := 1; *d.seller.RemindDaily && after < d.daysToLock(); after++ {
		if after != *d.seller.GraceAfterDays { // That day has a notice of its own.
			days = append(days, zero.AddDays(after))
		}
	}
	return days
}

// remind leaves alone a payer whose claim, charge or bank debit is under way. After downtime it sends the latest reminder alone.
func (d *desk) remind(ctx context.Context) error {
	invoices, err := d.chased(unclaimed, invoice.Not(invoice.HasCheckoutsWith(moneyUnderWay))).All(ctx)
	for _, inv := range invoices {
		err = cmp.Or(err, d.remindOf(ctx, inv))
	}
	return err
}

// isNews reports whether a day has come that dunning has not acted on.
func (d *desk) isNews(inv *ent.Invoice, day civil.Date) bool {
	return d.hasCome(day) && (inv.RemindedOn == nil || day.After(*inv.RemindedOn))
}

// passDay notes that dunning has acted on today, and on all days before.
func (d *desk) passDay(ctx context.Context, inv *ent.Invoice) error {
	fellDue := d.isNews(inv, inv.DueOn.AddDays(1))
	if err := keep(ctx, inv, inv.Update().SetRemindedOn(d.today)); err != nil || !fellDue {
		return err
	}
	return d.emitInvoice(ctx, stored.InvoiceOverdue, inv)
}

func (d *desk) remindOf(ctx context.Context, inv *ent.Invoice) error {
	due := slices.DeleteFunc(d.reminderDays(inv), func(day civil.Date) bool { return !d.isNews(inv, day) })
	if !d.isNews(inv, inv.DueOn.AddDays(1)) && len(due) == 0 {
		return nil
	}
	if err := d.passDay(ctx, inv); err != nil || len(due) == 0 {
		return err
	}
	kind, subject, text := stored.OverdueNotice, "is overdue", d.dueInWords(inv)+" Please pay it."
	switch left := inv.DueOn.DaysSince(d.today); {
	case left < 0:
	case inv.ChargeFailedOn != nil:
		subject = "is still unpaid"
	default:
		kind, subject = stored.ReminderNotice, "is due "+cmp.Or(map[int]string{0: "today", 1: "tomorrow"}[left], fmt.Sprintf("in %d days", left))
	}
	if awaitsPayer(inv) {
		text = d.dueInWords(inv) + " It waits for you to accept or dispute it."
	}
	return d.tellOfInvoice(ctx, kind, " "+d.today.String(), inv, "Invoice "+*inv.Number+" "+subject, text)
}
