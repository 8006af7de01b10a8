package gatewaytest

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/money"
)

func (payPal) digits(currency string) int32 {
	if currency == "JPY" || currency == "HUF" || currency == "TWD" {
		return 0
	}
	return 2
}

func (y payPal) amount(amount money.Money) object {
	return object{"currency_code": amount.Currency, "value": amount.Amount().StringFixed(y.digits(amount.Currency))}
}

// isCaptured is also true of a capture that is pending or declined.
func (payPal) isCaptured(c *checkout) bool {
	return c.lastTry() != nil && c.lastTry().stage != approved
}

func (y payPal) order(m *Merchant, c *checkout) object {
	unit := object{"reference_id": "default", "amount": y.amount(c.Amount), "custom_id": c.Reference, "invoice_id": c.invoiceID}
	links := []object{{"rel": "self", "href": m.servers.Config.PayPalURL + "/v2/checkout/orders/" + c.ID}}
	status := "APPROVED"
	switch p := c.lastTry(); {
	case y.isCaptured(c):
		status = "COMPLETED"
		unit["payments"] = object{"captures": []object{y.capture(m, p)}, "refunds": newestFirst(m.refundsOf(p), func(v *movement) object { return y.refund(m, v) })}
	case p != nil:
	// The payer's link has two names, so a merchant's orders take turns.
	case slices.Index(m.checkouts, c)%2 == 0:
		status, links = "PAYER_ACTION_REQUIRED", append(links, object{"rel": "payer-action", "href": c.URL})
	default:
		status, links = "CREATED", append(links, object{"rel": "approve", "href": c.URL})
	}
	return object{"id": c.ID, "intent": "CAPTURE", "status": status, "purchase_units": []object{unit}, "links": links}
}

func (y payPal) capture(m *Merchant, p *payment) object {
	status := map[stage]string{processing: "PENDING", captured: "COMPLETED", failed: "DECLINED"}[p.stage]
	switch {
	case m.unrefunded(p).MinorUnits == 0:
		status = "REFUNDED"
	case m.refunded(p) > 0:
		status = "PARTIALLY_REFUNDED"
	}
	return object{
		"id": p.id, "status": status, "amount": y.amount(p.amount), "custom_id": p.checkout.Reference, "invoice_id": p.checkout.invoiceID,
		"supplementary_data": object{"related_ids": object{"order_id": p.checkout.ID}},
	}
}

// refund has the ids of its payment, unless it was given its own.
func (y payPal) refund(m *Merchant, v *movement) object {
	return object{
		"id": v.ID, "amount": y.amount(v.Amount),
		"status":     map[gateways.State]string{gateways.Pending: "PENDING", gateways.Done: "COMPLETED", gateways.Failed: "FAILED"}[v.State],
		"custom_id":  cmp.Or(v.notes["custom_id"], v.payment.checkout.Reference),
		"invoice_id": cmp.Or(v.notes["invoice_id"], v.payment.checkout.invoiceID),
		"links": []object{
			{"rel": "self", "href": m.servers.Config.PayPalURL + "/v2/payments/refunds/" + v.ID},
			{"rel": "up", "href": m.servers.Config.PayPalURL + "/v2/payments/captures/" + v.PaymentID},
		},
	}
}

func (payPal) raise(m *Merchant, eventType string, resource object) {
	id := randomID("WH-")
	m.raise(id, eventType, object{"id": id, "event_type": eventType, "event_version": "1.0", "resource": resource})
}

func (y payPal) announce(m *Merchant, c *checkout, p *payment) {
	switch {
	case p == nil:
	case p.stage == approved:
		y.raise(m, "CHECKOUT.ORDER.APPROVED", y.order(m, c))
	default:
		y.raise(m, "PAYMENT.CAPTURE."+map[stage]string{processing: "PENDING", captured: "COMPLETED", failed: "DENIED"}[p.stage], y.capture(m, p))
	}
}

func (y payPal) announceMovement(m *Merchant, v *movement, _ bool) {
	types := map[gateways.State]string{gateways.Pending: "PAYMENT.REFUND.PENDING", gateways.Done: "PAYMENT.CAPTURE.REFUNDED", gateways.Failed: "PAYMENT.REFUND.FAILED"}
	y.raise(m, types[v.State], y.refund(m, v))
}

// signature stands in for PayPal's RSA, which only PayPal checks.
func (payPal) signature(transmissionID, at, webhookID, body string) string {
	return hexHMAC(webhookID, strings.Join([]string{transmissionID, at, strings.TrimSpace(body)}, "|"))
}

func (y payPal) sign(e Event) http.Header {
	transmissionID, at := randomID(""), e.signedAt.UTC().Format(time.RFC3339)
	return http.Header{
		"Paypal-Auth-Algo":         {"SHA256withRSA"},
		"Paypal-Cert-Url":          {e.merchant.servers.Config.PayPalURL + "/v1/notifications/certs/CERT-1"},
		"Paypal-Transmission-Id":   {transmissionID},
		"Paypal-Transmission-Time": {at},
		"Paypal-Transmission-Sig":  {y.signature(transmissionID, at, e.secret, string(e.Body))},
	}
}
