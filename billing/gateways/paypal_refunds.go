package gateways

import (
	"cmp"
	"context"
	"net/url"
	"strings"
)

// payPalRefundMark sets our refunds apart from those made on the dashboard, which inherit the ids of their payment.
const payPalRefundMark = "teleops-refund-"

func (p *payPal) Refund(ctx context.Context, request RefundRequest) (Movement, error) {
	amount, err := toPayPal(request.Amount)
	if err != nil {
		return Movement{}, err
	}
	earlier, err := p.refunds(ctx, request)
	if err != nil {
		return Movement{}, inDoubt(err)
	}
	for _, refund := range earlier {
		if refund.refundReference() == request.Reference {
			return p.refund(refund, request.PaymentID)
		}
	}
	marked := payPalRefundMark + request.Reference
	var made payPalTransaction
	err = p.post(ctx, payPalCapturePath(request.PaymentID)+"/refund", marked, object{"amount": amount, "custom_id": marked, "invoice_id": marked}, &made)
	if rejectionOf(err).code == "DUPLICATE_INVOICE_ID" {
		err = inDoubt(err)
	}
	if err != nil {
		return Movement{}, err
	}
	return p.refund(made, request.PaymentID)
}

func payPalCapturePath(id string) string { return "/v2/payments/captures/" + url.PathEscape(id) }

// refunds reads the payment's order, which is the only place that lists them.
func (p *payPal) refunds(ctx context.Context, request RefundRequest) ([]payPalTransaction, error) {
	orderID := request.Checkout.ID
	if orderID == "" {
		var capture payPalTransaction
		if err := p.get(ctx, payPalCapturePath(request.PaymentID), &capture); err != nil {
			return nil, err
		}
		orderID = capture.Supplement.Related.OrderID
	}
	var order payPalOrder
	if err := p.get(ctx, payPalOrderPath(orderID), &order); err != nil {
		return nil, err
	}
	var refunds []payPalTransaction
	for _, unit := range order.Units {
		refunds = append(refunds, unit.Payments.Refunds...)
	}
	return refunds, nil
}

func (t payPalTransaction) refundReference() string {
	for _, id := range []string{t.CustomID, t.InvoiceID} {
		if reference, ours := strings.CutPrefix(id, payPalRefundMark); ours {
			return reference
		}
	}
	return ""
}

func (p *payPal) refund(refund payPalTransaction, paymentID string) (Movement, error) {
	amount, err := refund.Amount.money()
	if err != nil || refund.ID == "" {
		return Movement{}, unreadable(p.api.name)
	}
	// A refund names its capture only in a link.
	_, linked, _ := strings.Cut(refund.Links.named("up"), "/captures/")
	movement := Movement{ID: refund.ID, Reference: refund.refundReference(), PaymentID: cmp.Or(linked, paymentID), Amount: amount, State: Pending}
	switch refund.Status {
	case "COMPLETED":
		movement.State = Done
	case "FAILED", "CANCELLED":
		movement.State, movement.Failure = Failed, refund.failure()
	}
	return movement, nil
}
