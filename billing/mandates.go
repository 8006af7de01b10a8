package billing

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/checkout"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/mandate"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/schema/stored"
)

func (d *desk) mandateInForce() *ent.MandateQuery {
	return d.db.Mandate.Query().Where(mandate.AccountID(d.account.ID), mandate.EndedAtIsNil())
}

func (d *desk) endMandate(ctx context.Context) error {
	return d.db.Mandate.Update().Where(mandate.AccountID(d.account.ID), mandate.EndedAtIsNil()).SetEndedAt(d.now).SetSealedToken([]byte{}).Exec(ctx)
}

// keepMandate passes over the token of any other payment: a payer who saves a card has not agreed to be charged.
func (d *desk) keepMandate(ctx context.Context, c *ent.Checkout, given *gateways.Mandate) error {
	if c.Style != checkout.StyleWITH_MANDATE || given == nil {
		return nil
	}
	packed, err := json.Marshal(given)
	if err := cmp.Or(err, d.endMandate(ctx)); err != nil {
		return err
	}
	id := ids.New("mandate")
	return parties.Of(d.account, d.db.Mandate.Create()).SetID(id).SetGatewayID(c.GatewayID).SetLimitMinor(c.MandateLimitMinor).SetSealedToken(d.keys.Seal(packed, id)).Exec(ctx)
}

// CancelMandate is for either side. It erases the token, so nothing more can be charged.
func (s *Service) CancelMandate(ctx context.Context, id string) (*ent.Mandate, error) {
	seen, err := s.db.Mandate.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return atDesk(ctx, s, seen.AccountID, payingOnline, func(ctx context.Context, d *desk) (*ent.Mandate, error) {
		inForce, err := d.mandateInForce().Where(mandate.ID(id)).Exist(ctx)
		if inForce {
			err = d.endMandate(ctx)
		}
		if err != nil {
			return nil, err
		}
		return s.db.Mandate.Get(ctx, id)
	})
}

// chargeMandate queues a charge for each invoice that is due one. One that a person wrote, or that was refunded, is never charged.
func (d *desk) chargeMandate(ctx context.Context) error {
	m, err := d.mandateInForce().WithGateway().Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	usable, err := d.gatewaysFor(ctx)
	if !slices.ContainsFunc(usable, func(g *ent.PaymentGateway) bool { return g.ID == m.GatewayID }) {
		return err
	}
	invoices, err := d.unpaid().Where(invoice.OriginIn(invoice.OriginSUBSCRIPTION, invoice.OriginCREDITS), unclaimed, invoice.ReopenedOnIsNil(),
		invoice.Not(invoice.HasCheckoutsWith(checkout.Or(underWay, checkout.StatusEQ(checkout.StatusHELD))))).
		WithCheckouts(func(q *ent.CheckoutQuery) {
			q.Where(checkout.MandateID(m.ID), checkout.StatusNEQ(checkout.StatusCLOSED)).Order(checkout.ByID())
		}).All(ctx)
	for _, inv := range invoices {
		c := &ent.Checkout{Style: checkout.StyleCHARGE, MandateID: &m.ID}
		if err != nil || d.priceInvoice(c, inv) != nil || c.AmountMinor > m.LimitMinor || !d.isToBeCharged(inv) {
			continue
		}
		if c, err = d.createCheckout(ctx, m.Edges.Gateway, c); err == nil {
			err = d.db.Enqueue(ctx, lookJob{c.ID})
		}
	}
	return err
}

// retryDays count from the first charge.
func (d *desk) retryDays() []int {
	return slices.DeleteFunc(slices.Sorted(slices.Values(d.seller.RemindAfterDays)), func(after int) bool { return after == 0 })
}

// isToBeCharged holds at first, and after a failure again on each of the retry days.
func (d *desk) isToBeCharged(inv *ent.Invoice) bool {
	tries := inv.Edges.Checkouts
	if len(tries) == 0 {
		return true
	}
	days, last := d.retryDays(), tries[len(tries)-1]
	return last.Status == checkout.StatusFAILED && len(tries) <= len(days) &&
		d.hasCome(calendar.Later(tries[0].MadeOn.AddDays(days[len(tries)-1]), last.MadeOn.AddDays(1)))
}

// charge takes the money, if it is still due and allowed. If not, it only finds the order of any try whose answer was lost.
func (s *Service) charge(ctx context.Context, c *ent.Checkout) error {
	m, mandateErr := c.QueryMandate().Only(ctx)
	inv, err := c.QueryInvoice().Only(ctx)
	if err := cmp.Or(mandateErr, err); err != nil {
		return err
	}
	if m.EndedAt != nil || inv.DueMinor != c.AmountMinor+c.WithheldMinor {
		err := s.putToGateway(ctx, c, func(client gateways.Gateway, ctx context.Context, order gateways.Order) (gateways.Checkout, error) {
			order.Style = gateways.Embedded
			return client.Start(ctx, order)
		})
		if err != nil {
			return err
		}
		return s.atCheckout(ctx, c, func(ctx context.Context, d *desk) error { return d.noteUnpaid(ctx, c, gateways.Outcome{Over: true}) })
	}
	var token gateways.Mandate
	packed, err := s.keys.Open(m.SealedToken, m.ID)
	if err := cmp.Or(err, json.Unmarshal(packed, &token)); err != nil {
		return err
	}
	return s.putToGateway(ctx, c, func(client gateways.Gateway, ctx context.Context, order gateways.Order) (gateways.Checkout, error) {
		charger, ok := client.(gateways.Charger)
		if !ok {
			return gateways.Checkout{}, &gateways.RefusedError{Reason: "the gateway makes no charges"}
		}
		return charger.Charge(ctx, order, token)
	})
}

// noteDecline starts dunning. A gateway's own refusal does not, since that may be the seller's fault.
func (d *desk) noteDecline(ctx context.Context, c *ent.Checkout) error {
	return cmp.Or(d.db.Invoice.Update().Where(invoice.ID(*c.InvoiceID), invoice.ChargeFailedOnIsNil(), invoice.DueMinorGT(0)).SetChargeFailedOn(d.today).Exec(ctx),
		d.tellOfFailedCharge(ctx, c))
}

// tellOfFailedCharge stands in for the day's reminder. It passes over other checkouts, whose payer has seen them fail.
func (d *desk) tellOfFailedCharge(ctx context.Context, c *ent.Checkout) error {
	if c.Style != checkout.StyleCHARGE {
		return nil
	}
	inv, err := c.QueryInvoice().Only(ctx)
	if err != nil || inv.DueMinor == 0 {
		return err
	}
	text := "The reason: " + *c.Failure + "\nPlease pay " + d.toPayInWords(inv) + " in another way."
	tries, err := inv.QueryCheckouts().Where(checkout.MandateID(*c.MandateID), checkout.StatusNEQ(checkout.StatusCLOSED)).Count(ctx)
	if tries <= len(d.retryDays()) {
		text += " If you do not, it is charged again in a few days."
	}
	return cmp.Or(err, d.passDay(ctx, inv), d.tellOfInvoice(ctx, stored.ChargeFailedNotice, " "+c.ID, inv, "Invoice "+*inv.Number+" could not be charged", text))
}
