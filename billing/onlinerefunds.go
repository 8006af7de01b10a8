package billing

import (
	"cmp"
	"context"
	"strings"

	"github.com/riverqueue/river"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/gatewaypayment"
	"github.com/teleops/teleops/ent/payment"
	"github.com/teleops/teleops/ent/refund"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

type refundJob struct {
	RefundID string `json:"refundID"`
}

func (refundJob) Kind() string { return "refund_at_gateway" }

func (refundJob) InsertOpts() river.InsertOpts { return store.Unrepeated(store.OutboundJobs) }

// RefundAtGateway has the gateway pay a pending refund, or asks what became of that.
func (s *Service) RefundAtGateway(ctx context.Context, id string) error {
	ctx = system.Context(ctx)
	r, err := s.db.Refund.Query().Where(refund.ID(id), refund.StatusEQ(refund.StatusPENDING)).WithPayment(func(q *ent.PaymentQuery) { q.WithCheckout() }).Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	p := r.Edges.Payment
	return s.payBack(ctx, p.Edges.Checkout.GatewayID, gateways.RefundRequest{Reference: r.ID, PaymentID: *p.Reference, Checkout: theirs(p.Edges.Checkout), Amount: r.Amount()})
}

func (s *Service) payBack(ctx context.Context, gatewayID string, request gateways.RefundRequest) error {
	client, err := s.Merchants.Open(ctx, gatewayID)
	if err != nil { // With no credentials, nobody knows what an earlier try did.
		return err
	}
	m, err := client.Refund(ctx, request)
	if reason := merchants.Refusal(err); reason != "" {
		m, err = gateways.Movement{State: gateways.Failed, Failure: reason}, nil
	}
	if err != nil {
		return err
	}
	m.Reference, m.PaymentID = request.Reference, request.PaymentID
	return s.hearOfRefund(ctx, &ent.GatewayEvent{GatewayID: gatewayID}, m)
}

// hearOfRefund takes a gateway's word on a refund, in any order and any number of times. An answer to a call is an event with no id.
func (s *Service) hearOfRefund(ctx context.Context, event *ent.GatewayEvent, m gateways.Movement) error {
	return s.db.InTx(ctx, func(ctx context.Context) error {
		taken, err := s.lockPayment(ctx, event.GatewayID, m.PaymentID)
		switch {
		case err != nil:
			return err
		case taken == nil:
			return s.db.GatewayEvent.UpdateOneID(event.ID).SetAwaits(m.PaymentID).Exec(ctx)
		case taken.Status != gatewaypayment.StatusBOOKED:
			return s.hearOfReturn(ctx, taken, m)
		case strings.HasPrefix(m.Reference, taken.ID): // It failed while the payment was held.
			return nil
		}
		c, err := taken.QueryCheckout().Only(ctx)
		if err != nil {
			return err
		}
		return s.atCheckout(ctx, c, func(ctx context.Context, d *desk) error {
			p, err := s.db.Payment.Query().Where(payment.CheckoutID(c.ID), payment.Reference(taken.Reference)).Only(ctx)
			if err != nil {
				return err
			}
			r, err := p.QueryRefunds().Where(refund.Or(refund.ID(m.Reference), refund.Reference(m.ID))).First(ctx)
			if ent.IsNotFound(err) {
				return d.bookOutsideRefund(ctx, p, m)
			} else if err != nil {
				return err
			}
			return d.noteRefund(ctx, p, r, m)
		})
	})
}

// bookOutsideRefund records one that was made on the gateway's dashboard. Whether the sale is undone is for the seller to say.
func (d *desk) bookOutsideRefund(ctx context.Context, p *ent.Payment, m gateways.Movement) error {
	if m.State == gateways.Pending || m.ID == "" {
		return nil
	}
	subject := "Payment " + *p.Reference + " had a refund made at the gateway"
	if m.Amount.Currency != p.Currency || m.Amount.MinorUnits <= 0 || m.Amount.MinorUnits > p.AmountMinor-p.RefundedMinor {
		return d.tellOfGateway(ctx, p.SellerID, subject, "It is "+m.ID+". It is not booked, since the books have less than that left of the payment.")
	}
	if m.State == gateways.Failed { // This keeps an earlier word that it was done from being booked.
		return parties.Of(d.account, d.db.Refund.Create()).SetPaymentID(p.ID).SetAmountMinor(m.Amount.MinorUnits).SetReason(outsideReason).
			SetStatus(refund.StatusFAILED).SetFailure(merchants.Reason(m.Failure)).SetReference(m.ID).Exec(ctx)
	}
	_, err := d.refund(ctx, p, giveBack{amount: m.Amount.MinorUnits, reason: outsideReason, stillOwed: true, madeAs: &m.ID})
	return cmp.Or(err, d.tellOfGateway(ctx, p.SellerID, subject,
		m.Amount.Display()+" is booked as refunded, and what it had paid is due again. If the sale is undone, issue a credit note."))
}

const outsideReason = "It was refunded at the gateway."

// noteRefund takes a failure as final, also after the refund seemed done.
func (d *desk) noteRefund(ctx context.Context, p *ent.Payment, r *ent.Refund, m gateways.Movement) error {
	update := r.Update()
	if m.ID != "" {
		update.SetReference(m.ID)
	}
	switch {
	case r.Status == refund.StatusFAILED:
		return nil
	case m.State == gateways.Done:
		return update.SetStatus(refund.StatusDONE).Exec(ctx)
	case m.State == gateways.Pending:
		return update.Exec(ctx)
	}
	_, err := d.changeWallet(ctx, walletChange{
		kind: wallettransaction.KindCREDIT, cash: r.AmountMinor, bonus: r.LapsedBonusMinor, against: stored.Cash, description: "A refund failed" + referenceOf(p), paymentID: &p.ID,
	})
	if err != nil {
		return err
	}
	reason, subject := merchants.Reason(m.Failure), "A refund of "+r.Amount().Display()+" failed"
	return cmp.Or(update.SetStatus(refund.StatusFAILED).SetFailure(reason).Exec(ctx), keep(ctx, p, p.Update().AddRefundedMinor(-r.AmountMinor)),
		d.Payouts.UndoRefund(ctx, p, r), d.emitPayment(ctx, stored.PaymentRefunded, p),
		d.tellOfAmount(ctx, stored.RefundNotice, r.ID+" failed", r.Amount(), subject, "The money is in your wallet."),
		d.tellOfGateway(ctx, p.SellerID, subject, "The reason: "+reason+"\nThe money is in the wallet of "+*d.account.Details.Name+". The payment can be refunded again."))
}
