package billing

import (
	"cmp"
	"context"
	"fmt"

	"github.com/riverqueue/river"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/checkout"
	"github.com/teleops/teleops/ent/gatewaypayment"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

func (s *Service) tellOfHeld(ctx context.Context, taken *ent.GatewayPayment, reason string, bookable bool) error {
	choices := "Send it back, or dismiss it."
	if bookable {
		choices = "Apply it, send it back or dismiss it."
	}
	return cmp.Or(keep(ctx, taken, taken.Update().SetStatus(gatewaypayment.StatusHELD).SetHeldBecause(merchants.Reason(reason))),
		s.tellOfGateway(ctx, taken.SellerID, "An online payment of "+taken.Amount().Display()+" is held for you",
			reason+"\nIt is "+taken.Reference+" at the gateway. "+choices))
}

// HeldAction is what a person does with a held payment.
type HeldAction string

// ResolveHeldPaymentInput is a person's decision.
type ResolveHeldPaymentInput struct {
	Keyed
	GatewayPaymentID        string
	Action                  HeldAction
	RefuseRepeatedReference bool
}

// ResolveHeldPayment is for the gateway's owner.
func (s *Service) ResolveHeldPayment(ctx context.Context, input ResolveHeldPaymentInput) (*ent.GatewayPayment, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.GatewayPayment, error) {
		seen, err := s.db.GatewayPayment.Get(ctx, input.GatewayPaymentID)
		if err != nil {
			return nil, err
		}
		ctx = system.Context(ctx)
		taken, err := s.lockPayment(ctx, seen.GatewayID, seen.Reference)
		if err != nil {
			return nil, err
		}
		if err := gatewayPaymentActions.Require(ctx, "resolveHeldPayment", taken); err != nil {
			return nil, err
		}
		switch input.Action {
		case "BOOK":
			err = s.bookHeld(ctx, taken, input.RefuseRepeatedReference)
		case "RETURN":
			err = cmp.Or(viewer.RequireToSpend(ctx, permission.PaymentsManage, taken.Amount()), s.db.Enqueue(ctx, returnJob{taken.ID, taken.Returns + 1}),
				s.setAside(ctx, taken, taken.Update().SetStatus(gatewaypayment.StatusRETURNING).AddReturns(1)))
		default:
			err = s.setAside(ctx, taken, taken.Update().SetStatus(gatewaypayment.StatusDISMISSED))
		}
		return taken, err
	})
}

func (s *Service) bookHeld(ctx context.Context, taken *ent.GatewayPayment, refuseRepeatedReference bool) error {
	c, err := taken.QueryCheckout().Only(ctx)
	if err != nil {
		return cmp.Or[error](ent.MaskNotFound(err), fault.At(fault.Conflict, "action", "HELD_PAYMENT_UNMATCHED", "cannot be BOOK: the payment is for none of this gateway's checkouts. Dismiss it, and record it by hand"))
	}
	return s.atCheckout(ctx, c, func(ctx context.Context, d *desk) error {
		if reason := whyUnbookable(d.account, taken); reason != nil {
			return fault.At(fault.Conflict, "action", "HELD_PAYMENT_NOT_APPLICABLE", "cannot be BOOK. {why}", reason)
		}
		if refuseRepeatedReference {
			if err := d.refuseRepeatedReference(ctx, &taken.Reference, ""); err != nil {
				return err
			}
		}
		return d.bookOnline(ctx, c, taken)
	})
}

// setAside saves that a held payment will not be booked, and so ends its checkout.
func (s *Service) setAside(ctx context.Context, taken *ent.GatewayPayment, update *ent.GatewayPaymentUpdateOne) error {
	if err := keep(ctx, taken, update); err != nil {
		return err
	}
	c, err := taken.QueryCheckout().Where(checkout.StatusEQ(checkout.StatusHELD)).Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return s.atCheckout(ctx, c, func(ctx context.Context, _ *desk) error {
		return s.db.Checkout.Update().Where(checkout.ID(c.ID), checkout.StatusEQ(checkout.StatusHELD)).SetStatus(checkout.StatusCLOSED).Exec(ctx)
	})
}

type returnJob struct {
	GatewayPaymentID string `json:"gatewayPaymentID"`
	Try              int    `json:"try"`
}

func (returnJob) Kind() string { return "return_held_payment" }

func (returnJob) InsertOpts() river.InsertOpts { return store.Unrepeated(store.OutboundJobs) }

func returnReference(taken *ent.GatewayPayment) string {
	return fmt.Sprint(taken.ID, "_", taken.Returns)
}

func (s *Service) returnHeld(ctx context.Context, job returnJob) error {
	ctx = system.Context(ctx)
	taken, err := s.db.GatewayPayment.Query().Where(gatewaypayment.ID(job.GatewayPaymentID), gatewaypayment.StatusEQ(gatewaypayment.StatusRETURNING)).Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return s.payBack(ctx, taken.GatewayID, gateways.RefundRequest{Reference: returnReference(taken), PaymentID: taken.Reference, Amount: taken.Amount()})
}

// hearOfReturn takes a gateway's word on money that went back from a payment which is in no account's books.
func (s *Service) hearOfReturn(ctx context.Context, taken *ent.GatewayPayment, m gateways.Movement) error {
	switch isOurs := m.Reference == returnReference(taken); {
	case isOurs && m.State == gateways.Failed && (taken.Status == gatewaypayment.StatusRETURNING || taken.Status == gatewaypayment.StatusRETURNED):
		return s.tellOfHeld(ctx, taken, "It could not be sent back: "+m.Failure, false)
	case isOurs && m.State == gateways.Done && taken.Status == gatewaypayment.StatusRETURNING:
		return taken.Update().SetStatus(gatewaypayment.StatusRETURNED).Exec(ctx)
	case m.Reference != "" || m.State != gateways.Done || taken.Status != gatewaypayment.StatusHELD:
		return nil
	case m.Amount == taken.Amount():
		return s.setAside(ctx, taken, taken.Update().SetStatus(gatewaypayment.StatusRETURNED))
	}
	return cmp.Or(s.setAside(ctx, taken, taken.Update().SetStatus(gatewaypayment.StatusDISMISSED)),
		s.tellOfGateway(ctx, taken.SellerID, "Part of a held payment was refunded at the gateway", "It is "+taken.Reference+", and is now dismissed. Record what is left of it by hand."))
}
