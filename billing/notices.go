package billing

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/notice"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/schema/stored"
)

// letter is a notice before it has its sender's wording.
type letter struct {
	kind stored.NoticeKind
	// occasion names what is told, so that it is told once.
	occasion      string
	subject, text string
	invoice       *ent.Invoice
	amount        *money.Money
}

func (l letter) values(seller, payer string) map[string]string {
	values := map[string]string{"subject": l.subject, "text": l.text, "seller": seller, "payer": payer}
	if l.amount != nil {
		values["amount"] = l.amount.Display()
	}
	if inv := l.invoice; inv != nil {
		maps.Copy(values, map[string]string{"invoice": *inv.Number, "total": inv.Total().Display(), "due": inv.Due().Display(), "dueOn": calendar.Words(*inv.DueOn)})
	}
	return values
}

func (d *desk) tell(ctx context.Context, kind stored.NoticeKind, occasion, subject, text string) error {
	return d.send(ctx, letter{kind: kind, occasion: occasion, subject: subject, text: text})
}

func (d *desk) tellOfAmount(ctx context.Context, kind stored.NoticeKind, occasion string, amount money.Money, subject, text string) error {
	return d.send(ctx, letter{kind: kind, occasion: occasion, subject: subject, text: text, amount: &amount})
}

func (d *desk) tellOfInvoice(ctx context.Context, kind stored.NoticeKind, occasion string, inv *ent.Invoice, subject, text string) error {
	return d.send(ctx, letter{kind: kind, occasion: inv.ID + occasion, subject: subject, text: text, invoice: inv})
}

var forSeller = []stored.NoticeKind{stored.ClaimNotice, stored.DisputeNotice, stored.WithholdingNotice}

// send keeps a notice and queues it, unless that occasion has been told.
func (d *desk) send(ctx context.Context, l letter) error {
	if told, err := d.db.Notice.Query().Where(notice.AccountID(d.account.ID), notice.Kind(l.kind), notice.Key(l.occasion)).Exist(ctx); told || err != nil {
		return err
	}
	seller, payer := *d.seller.Details.Name, *d.account.Details.Name
	n := notices.Notice{Kind: l.kind, SenderID: d.account.SellerID, Values: l.values(seller, payer), Own: slices.Contains(forSeller, l.kind)}
	n.Values["about"] = fmt.Sprintf("This is about the account of %s with %s (%s).", payer, seller, d.account.Code)
	if l.invoice != nil {
		n.InvoiceID, n.Values["link"], n.Values["toPay"] = &l.invoice.ID, relay.Deref(d.PublicURL(l.invoice)), toPay(d.account, l.invoice).Amount.Display()
	}
	kept, err := parties.Of(d.account, d.db.Notice.Create()).SetCreatedAt(d.now).SetKind(l.kind).SetKey(l.occasion).SetSubject(l.subject).SetBody(l.text).
		SetNillableInvoiceID(n.InvoiceID).Save(ctx)
	if err != nil || d.account.Sandbox {
		return err
	}
	if n.NoticeID = &kept.ID; n.Own {
		n.To, err = d.ownAudience(ctx, d.account.SellerID)
	} else {
		n.To, err = d.audienceOf(ctx, d.account, d.seller)
	}
	if err != nil {
		return err
	}
	reached, err := d.notices.Send(ctx, n)
	if err != nil || !reached || l.kind != stored.InvoiceNotice {
		return err
	}
	return keep(ctx, l.invoice, l.invoice.Update().SetSentAt(d.now))
}

// tellOfInvoices waits until the wallet and credit notes have had their turn, so that it can say what is left to pay.
func (d *desk) tellOfInvoices(ctx context.Context) error {
	for _, id := range d.issued {
		inv, err := d.db.Invoice.Get(ctx, id)
		if err != nil {
			return err
		}
		if err := cmp.Or(d.sendInvoice(ctx, inv, ""), d.warnOfWallet(ctx, inv)); err != nil {
			return err
		}
	}
	d.issued = nil
	return nil
}

func (d *desk) sendInvoice(ctx context.Context, inv *ent.Invoice, occasion string) error {
	const linesShown = 20
	charging, err := inv.QueryCheckouts().Where(chargeUnderWay).Exist(ctx)
	if err != nil {
		return err
	}
	var body strings.Builder
	if awaitsPayer(inv) {
		body.WriteString("It waits for you to accept or dispute it.\n")
	}
	switch {
	case charging:
		fmt.Fprintf(&body, "%s is being charged under your mandate.\n", d.toPayInWords(inv))
	case inv.DueMinor > 0:
		fmt.Fprintf(&body, "Please pay %s by %s.\n", d.toPayInWords(inv), calendar.Words(*inv.DueOn))
	default:
		body.WriteString("Nothing is left to pay on it.\n")
	}
	for _, line := range inv.Lines[:min(len(inv.Lines), linesShown)] {
		fmt.Fprintf(&body, "\n%s: %s", line.Description, line.Amount.Display())
	}
	if more := len(inv.Lines) - linesShown; more > 0 {
		fmt.Fprintf(&body, "\nand %d more lines", more)
	}
	for _, line := range inv.Taxes {
		fmt.Fprintf(&body, "\n%s at %s%%: %s", line.Name, line.RatePercent, line.Amount.Display())
	}
	text := strings.TrimSpace(body.String() + "\nTotal: " + inv.Total().Display() + "\n\n" + relay.Deref(inv.Footer))
	return d.tellOfInvoice(ctx, stored.InvoiceNotice, occasion, inv, "Invoice "+*inv.Number+" for "+inv.Total().Display(), text)
}

func (d *desk) tellOfEnd(ctx context.Context, sub *ent.PlanSubscription) error {
	how := map[plansubscription.Status]string{plansubscription.StatusCANCELLED: "was cancelled", plansubscription.StatusEXPIRED: "has expired"}[sub.Status]
	return d.tell(ctx, stored.EndedNotice, sub.ID, "Your subscription to "+sub.Edges.Plan.Name+" "+how, "It ended on "+calendar.Words(d.dayOf(*cmp.Or(sub.EndedAt, &d.now)))+".")
}
