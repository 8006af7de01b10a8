package gateways

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"slices"
)

// payPalSignature has the fields of a verification, each with the header that it comes from.
var payPalSignature = map[string]string{
	"auth_algo":         "Paypal-Auth-Algo",
	"cert_url":          "Paypal-Cert-Url",
	"transmission_id":   "Paypal-Transmission-Id",
	"transmission_sig":  "Paypal-Transmission-Sig",
	"transmission_time": "Paypal-Transmission-Time",
}

func (p *payPal) Read(ctx context.Context, header http.Header, body []byte) (Event, error) {
	var envelope struct {
		ID       string
		Type     string `json:"event_type"`
		Resource json.RawMessage
	}
	// Parsing comes first: a body that is not one JSON value could add fields to the verification.
	if json.Unmarshal(body, &envelope) != nil || envelope.ID == "" {
		return Event{}, ErrForged
	}
	for _, webhookID := range p.credentials.webhooks() {
		genuine, err := p.verify(ctx, header, body, webhookID)
		if err != nil {
			return Event{}, err
		}
		event := Event{ID: envelope.ID, Type: envelope.Type}
		if genuine && p.readResource(envelope.Resource, &event) == nil {
			return event, nil
		}
	}
	return Event{}, ErrForged
}

func (p *payPal) verify(ctx context.Context, header http.Header, body []byte, webhookID string) (bool, error) {
	fields := map[string]string{"webhook_id": webhookID}
	for field, name := range payPalSignature {
		if fields[field] = header.Get(name); fields[field] == "" {
			return false, nil
		}
	}
	encoded, err := json.Marshal(fields)
	if err != nil {
		return false, err
	}
	// The signature covers the body's very bytes, which encoding/json would compact and escape.
	question := slices.Concat(encoded[:len(encoded)-1], []byte(`,"webhook_event":`), body, []byte("}"))
	var answer struct {
		Status string `json:"verification_status"`
	}
	err = p.send(ctx, request{method: http.MethodPost, path: "/v1/notifications/verify-webhook-signature", body: question}, &answer)
	switch refusal := rejectionOf(err); {
	case refusal.status == http.StatusBadRequest && refusal.code != "":
		// PayPal finds the headers malformed. A refusal to give a token has no code.
		return false, nil
	case err != nil:
		return false, inDoubt(err)
	case answer.Status == "":
		return false, unreadable(p.api.name)
	}
	return answer.Status == "SUCCESS", nil
}

func (p *payPal) readResource(raw []byte, event *Event) error {
	switch event.Type {
	case "CHECKOUT.ORDER.APPROVED":
		var order payPalOrder
		if err := json.Unmarshal(raw, &order); err != nil {
			return err
		}
		event.CheckoutID, event.Approved = order.ID, true
		if len(order.Units) > 0 {
			event.Reference = order.Units[0].CustomID
		}
	case "PAYMENT.CAPTURE.COMPLETED", "PAYMENT.CAPTURE.DENIED", "PAYMENT.CAPTURE.DECLINED":
		return p.readCapture(raw, event)
	case "PAYMENT.CAPTURE.REFUNDED", "PAYMENT.REFUND.PENDING", "PAYMENT.REFUND.FAILED":
		var refund payPalTransaction
		if err := json.Unmarshal(raw, &refund); err != nil {
			return err
		}
		movement, err := p.refund(refund, "")
		event.Refund = &movement
		return err
	}
	return nil
}

func (p *payPal) readCapture(raw []byte, event *Event) error {
	var capture payPalTransaction
	if err := json.Unmarshal(raw, &capture); err != nil {
		return err
	}
	event.Reference, event.CheckoutID = cmp.Or(capture.CustomID, capture.InvoiceID), capture.Supplement.Related.OrderID
	switch {
	case event.Type != "PAYMENT.CAPTURE.COMPLETED":
		event.Failure = capture.failure()
	case capture.taken():
		payment, err := p.payment(capture)
		event.Payment = &payment
		return err
	}
	return nil
}
