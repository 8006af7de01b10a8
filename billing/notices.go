package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/customer"
	"github.com/teleops/teleops/ent/notice"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/notify"
)

// tell keeps a notice and mails it, unless the payer has been told of that occasion.
func (d *desk) tell(ctx context.Context, kind notice.Kind, occasion, subject, body string) error {
	if told, err := d.db.Notice.Query().Where(notice.AccountID(d.account.ID), notice.KindEQ(kind), notice.Key(occasion)).Exist(ctx); told || err != nil {
		return err
	}
	err := parties.Of(d.account, d.db.Notice.Create()).SetCreatedAt(d.now).SetKind(kind).SetKey(occasion).SetSubject(subject).SetBody(body).Exec(ctx)
	if err != nil || d.account.Sandbox {
		return err
	}
	addresses, err := d.addresses(ctx, kind)
	seller := *d.seller.Details.Name
	body = fmt.Sprintf("%s.\n%s\n\nThis is about the account of %s with %s (%s).\n", subject, body, *d.account.Details.Name, seller, d.account.Code)
	for _, address := range addresses {
		err = cmp.Or(err, d.mail.Send(ctx, notify.Mail{To: address, Subject: seller + ": " + subject, Body: body}))
	}
	return err
}

var forSeller = []notice.Kind{notice.KindCLAIM, notice.KindDISPUTE}

// addresses returns those of the account's contacts, and of its customer or its payer's Super Admins. Or else the seller's.
func (d *desk) addresses(ctx context.Context, kind notice.Kind) (all []string, err error) {
	if slices.Contains(forSeller, kind) {
		all, err = d.tenancy.AdminAddresses(ctx, d.account.SellerID)
		return relay.Distinct(append(all, relay.Deref(d.seller.Details.Email)), strings.ToLower), err
	}
	if d.account.PayerID != nil {
		all, err = d.tenancy.AdminAddresses(ctx, *d.account.PayerID)
	} else {
		all, err = d.account.QueryCustomer().Where(customer.EmailNotNil()).Select(customer.FieldEmail).Strings(ctx)
	}
	return relay.Distinct(slices.Concat(all, d.account.Contacts, []string{relay.Deref(d.account.Details.Email)}), strings.ToLower), err
}

// tellOfInvoices waits until the wallet and credit notes have had their turn, so that it can say what is left to pay.
func (d *desk) tellOfInvoices(ctx context.Context) error {
	const linesShown = 20
	for _, id := range d.issued {
		inv, err := d.db.Invoice.Get(ctx, id)
		if err != nil {
			return err
		}
		var body strings.Builder
		if awaitsPayer(inv) {
			body.WriteString("It waits for you to accept or dispute it.\n")
		}
		if inv.DueMinor > 0 {
			fmt.Fprintf(&body, "Please pay %s by %s.\n", inv.Due().Display(), calendar.Words(*inv.DueOn))
		} else {
			body.WriteString("Nothing is left to pay on it.\n")
		}
		for _, line := range inv.Lines[:min(len(inv.Lines), linesShown)] {
			fmt.Fprintf(&body, "\n  %s: %s", line.Description, line.Amount.Display())
		}
		if more := len(inv.Lines) - linesShown; more > 0 {
			fmt.Fprintf(&body, "\n  and %d more lines", more)
		}
		for _, line := range inv.Taxes {
			fmt.Fprintf(&body, "\n  %s at %s%%: %s", line.Name, line.RatePercent, line.Amount.Display())
		}
		text := strings.TrimSpace(body.String() + "\n\n" + relay.Deref(inv.Footer))
		if err := d.tell(ctx, notice.KindINVOICE, id, "Invoice "+*inv.Number+" for "+inv.Total().Display(), text); err != nil {
			return err
		}
	}
	d.issued = nil
	return nil
}

func (d *desk) tellOfEnd(ctx context.Context, sub *ent.PlanSubscription) error {
	how := map[plansubscription.Status]string{plansubscription.StatusCANCELLED: "was cancelled", plansubscription.StatusEXPIRED: "has expired"}[sub.Status]
	return d.tell(ctx, notice.KindENDED, sub.ID, "Your subscription to "+sub.Edges.Plan.Name+" "+how, "It ended on "+calendar.Words(d.dayOf(*cmp.Or(sub.EndedAt, &d.now)))+".")
}
