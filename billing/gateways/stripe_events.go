package gateways

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/stripe/stripe-go/v85"
	"github.com/stripe/stripe-go/v85/webhook"
)

func (s *stripeGateway) Read(_ context.Context, header http.Header, body []byte) (Event, error) {
	// The seller's endpoint decides the API version, and the fields read here are alike in all.
	options := webhook.ConstructEventOptions{IgnoreAPIVersionMismatch: true}
	for _, secret := range s.credentials.webhooks() {
		signed, err := webhook.ConstructEventWithOptions(body, header.Get("Stripe-Signature"), secret, options)
		if err != nil || signed.ID == "" || signed.Data == nil {
			continue
		}
		event := Event{ID: signed.ID, Type: string(signed.Type)}
		if readStripeObject(signed.Data.Raw, &event) == nil {
			return event, nil
		}
	}
	return Event{}, ErrForged
}

// readStripeObject passes over charge.refunded, which does not say which refund it means.
func readStripeObject(raw []byte, event *Event) error {
	switch event.Type {
	case "checkout.session.completed", "checkout.session.async_payment_succeeded", "checkout.session.async_payment_failed", "checkout.session.expired":
		return readStripeSession(raw, event)
	case "payment_intent.payment_failed":
		var intent stripe.PaymentIntent
		if err := json.Unmarshal(raw, &intent); err != nil {
			return err
		}
		event.Reference, event.Failure = intent.Metadata[referenceKey], stripeFailure(&intent)
	case "refund.created", "refund.updated", "refund.failed", "charge.refund.updated":
		var refund stripe.Refund
		if err := json.Unmarshal(raw, &refund); err != nil {
			return err
		}
		movement, err := stripeRefund(&refund)
		event.Refund = &movement
		return err
	}
	return nil
}

func readStripeSession(raw []byte, event *Event) error {
	var session stripe.CheckoutSession
	if err := json.Unmarshal(raw, &session); err != nil {
		return err
	}
	if session.Mode != stripe.CheckoutSessionModePayment {
		return nil // A subscription that the seller's other software sold has no payment intent.
	}
	event.Reference, event.CheckoutID = session.ClientReferenceID, session.ID
	switch {
	case event.Type == "checkout.session.expired":
		event.Expired = true
	case event.Type == "checkout.session.async_payment_failed":
		event.Failure = "the payer's bank did not pay"
	case session.PaymentStatus == stripe.CheckoutSessionPaymentStatusPaid:
		payment, err := stripePayment(&session)
		event.Payment = &payment
		return err
	}
	return nil
}
