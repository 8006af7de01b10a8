package gateways

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"strings"
)

type payPalOrder struct {
	ID, Status string
	Links      payPalLinks
	Units      []struct {
		CustomID string `json:"custom_id"`
		Payments struct{ Captures, Refunds []payPalTransaction }
	} `json:"purchase_units"`
}

// payPalTransaction is a capture or a refund.
type payPalTransaction struct {
	ID, Status    string
	Amount        payPalAmount
	Links         payPalLinks
	CustomID      string                  `json:"custom_id"`
	InvoiceID     string                  `json:"invoice_id"`
	StatusDetails struct{ Reason string } `json:"status_details"`
	Supplement    struct {
		Related struct {
			OrderID string `json:"order_id"`
		} `json:"related_ids"`
	} `json:"supplementary_data"`
}

func (t payPalTransaction) taken() bool {
	return t.Status == "COMPLETED" || t.Status == "PARTIALLY_REFUNDED" || t.Status == "REFUNDED"
}

func (t payPalTransaction) failure() string {
	return strings.ToLower(strings.ReplaceAll(cmp.Or(t.StatusDetails.Reason, t.Status, noReason), "_", " "))
}

func (p *payPal) payment(capture payPalTransaction) (Payment, error) {
	amount, err := capture.Amount.money()
	if err != nil || capture.ID == "" {
		return Payment{}, unreadable(p.api.name)
	}
	return Payment{ID: capture.ID, Amount: amount, Test: !p.credentials.Live}, nil
}

func payPalOrderPath(id string) string { return "/v2/checkout/orders/" + url.PathEscape(id) }

// Start cannot search, since PayPal lists no orders. A repeat after PayPal has forgotten the request id
// makes a second order, but the invoice id lets only one of the two be captured.
func (p *payPal) Start(ctx context.Context, order Order) (Checkout, error) {
	if order.Style != Page {
		return Checkout{}, refuseStyle(p.api.name, order.Style)
	}
	amount, err := toPayPal(order.Amount)
	if err != nil {
		return Checkout{}, err
	}
	unit := object{"amount": amount, "custom_id": order.Reference, "invoice_id": order.Reference, "description": clip(order.Description, 127)}
	var made payPalOrder
	if err := p.post(ctx, "/v2/checkout/orders", "teleops-checkout-"+order.Reference, object{
		"intent":         "CAPTURE",
		"purchase_units": []object{unit.withoutBlanks()},
		"payment_source": object{"paypal": object{"experience_context": object{
			"return_url": order.ReturnURL, "cancel_url": order.ReturnURL, "user_action": "PAY_NOW", "shipping_preference": "NO_SHIPPING",
		}}},
	}, &made); err != nil {
		return Checkout{}, err
	}
	checkout := Checkout{ID: made.ID, URL: cmp.Or(made.Links.named("approve"), made.Links.named("payer-action"))}
	if made.ID == "" || checkout.URL == "" && (made.Status == "CREATED" || made.Status == "PAYER_ACTION_REQUIRED") {
		return Checkout{}, unreadable(p.api.name)
	}
	return checkout, nil
}

func (p *payPal) Look(ctx context.Context, checkout Checkout, collect bool) (Outcome, error) {
	var order payPalOrder
	err := p.get(ctx, payPalOrderPath(checkout.ID), &order)
	switch {
	case rejectionOf(err).status == http.StatusNotFound:
		// PayPal deletes an order that has expired unpaid.
		return Outcome{Over: true}, nil
	case err != nil:
		return Outcome{}, err
	case collect && order.Status == "APPROVED":
		return p.capture(ctx, checkout)
	}
	return p.outcome(order)
}

// capture sends no request id: an order is captured only once anyway, and an id could replay
// a decline after the payer has chosen another card.
func (p *payPal) capture(ctx context.Context, checkout Checkout) (Outcome, error) {
	var order payPalOrder
	err := p.post(ctx, payPalOrderPath(checkout.ID)+"/capture", "", nil, &order)
	switch refusal := rejectionOf(err); {
	case err == nil:
		return p.outcome(order)
	case refusal.code == "ORDER_ALREADY_CAPTURED", refusal.code == "ORDER_NOT_APPROVED":
		return p.Look(ctx, checkout, false)
	case refusal.status == http.StatusUnprocessableEntity:
		return Outcome{Failure: refusal.Reason, Over: refusal.code == "DUPLICATE_INVOICE_ID" || refusal.code == "ORDER_EXPIRED"}, nil
	}
	return Outcome{}, err
}

func (p *payPal) outcome(order payPalOrder) (Outcome, error) {
	outcome := Outcome{Over: order.Status == "VOIDED"}
	for _, unit := range order.Units {
		// An order is COMPLETED even while its capture is pending, so only the capture counts.
		for _, capture := range unit.Payments.Captures {
			switch {
			case capture.taken():
				payment, err := p.payment(capture)
				if err != nil {
					return Outcome{}, err
				}
				outcome.Payments = append(outcome.Payments, payment)
			case capture.Status == "DECLINED", capture.Status == "FAILED":
				outcome.Failure, outcome.Over = capture.failure(), order.Status == "COMPLETED"
			}
		}
	}
	if len(outcome.Payments) > 0 {
		outcome.Failure, outcome.Over = "", true
	}
	return outcome, nil
}

// Close has nothing to do: an order cannot be cancelled, and moves no money unless it is collected.
func (*payPal) Close(context.Context, Checkout) error { return nil }
