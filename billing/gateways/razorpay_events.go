package gateways

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"slices"
)

type razorpayPayload struct {
	Payment          struct{ Entity razorpayPayment }
	Order, Invoice   struct{ Entity razorpayPayable }
	Link             struct{ Entity razorpayPayable } `json:"payment_link"`
	Refund, Transfer struct{ Entity razorpayMovement }
}

// razorpayEvents has the types that matter, each with what it adds to an event.
var razorpayEvents = map[string]func(*razorpay, razorpayPayload, *Event){
	"payment.authorized":     func(_ *razorpay, _ razorpayPayload, e *Event) { e.Approved = true },
	"payment.failed":         func(_ *razorpay, p razorpayPayload, e *Event) { e.Failure = p.Payment.Entity.failure() },
	"payment.captured":       (*razorpay).readPayment,
	"order.paid":             (*razorpay).readPayment,
	"payment_link.paid":      (*razorpay).readPayment,
	"invoice.paid":           (*razorpay).readPayment,
	"payment_link.expired":   (*razorpay).readExpiry,
	"payment_link.cancelled": (*razorpay).readExpiry,
	"invoice.expired":        (*razorpay).readExpiry,
	"refund.created":         (*razorpay).readRefund,
	"refund.processed":       (*razorpay).readRefund,
	"refund.failed":          (*razorpay).readRefund,
	"transfer.processed":     (*razorpay).readTransfer,
	"transfer.failed":        (*razorpay).readTransfer,
}

func (r *razorpay) Read(_ context.Context, header http.Header, body []byte) (Event, error) {
	var envelope struct {
		Event   string
		Payload json.RawMessage
	}
	if !r.signed(header.Get("X-Razorpay-Signature"), body) || json.Unmarshal(body, &envelope) != nil || envelope.Event == "" {
		return Event{}, ErrForged
	}
	// Razorpay's own id is in a header that is not signed, so a replay could change it.
	digest := sha256.Sum256(body)
	event := Event{ID: hex.EncodeToString(digest[:]), Type: envelope.Event}
	read, matters := razorpayEvents[event.Type]
	if !matters {
		return event, nil
	}
	var payload razorpayPayload
	if json.Unmarshal(envelope.Payload, &payload) != nil {
		return Event{}, ErrForged
	}
	link, invoice, order, payment := payload.Link.Entity, payload.Invoice.Entity, payload.Order.Entity, payload.Payment.Entity
	// A payment's notes come last, since the payer's browser can set them.
	event.Reference = cmp.Or(link.reference(), invoice.reference(), order.reference(), payment.Notes.reference)
	// The order's own id may lack its prefix.
	event.CheckoutID = cmp.Or(link.ID, invoice.ID, payment.OrderID)
	read(r, payload, &event)
	// Money is booked once by its id, so without one it cannot be read.
	if moved := cmp.Or(event.Refund, event.Transfer); moved != nil && moved.ID == "" || event.Payment != nil && event.Payment.ID == "" {
		return Event{}, ErrForged
	}
	return event, nil
}

func (r *razorpay) signed(signature string, body []byte) bool {
	given, err := hex.DecodeString(signature)
	return err == nil && slices.ContainsFunc(r.credentials.webhooks(), func(secret string) bool {
		mac := hmac.New(sha256.New, []byte(secret))
		mac.Write(body)
		return hmac.Equal(given, mac.Sum(nil))
	})
}

func (r *razorpay) readPayment(payload razorpayPayload, event *Event) {
	if payload.Payment.Entity.taken() {
		event.Payment = new(r.payment(payload.Payment.Entity))
	}
}

func (*razorpay) readExpiry(_ razorpayPayload, event *Event) { event.Expired = true }

func (*razorpay) readRefund(payload razorpayPayload, event *Event) {
	refund := payload.Refund.Entity
	refund.Currency = cmp.Or(refund.Currency, payload.Payment.Entity.Currency)
	event.Refund = new(refund.movement())
}

func (*razorpay) readTransfer(payload razorpayPayload, event *Event) {
	event.Transfer = new(payload.Transfer.Entity.movement())
}
