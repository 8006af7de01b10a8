package gatewaytest

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/billing/gateways"
)

func (razorpay) notes(notes map[string]string) any {
	if len(notes) == 0 {
		return []any{}
	}
	return notes
}

func (z razorpay) payable(c *checkout, entity, statusWhileOpen string) object {
	status, paid := statusWhileOpen, int64(0)
	switch {
	case c.State == gateways.Done:
		status, paid = "paid", c.lastTry().amount.MinorUnits
	case c.State == gateways.Pending || entity == "order":
	case c.cancelled:
		status = "cancelled"
	default:
		status = "expired"
	}
	return object{"id": c.ID, "entity": entity, "status": status, "amount": c.Amount.MinorUnits, "amount_paid": paid, "currency": c.Amount.Currency, "notes": z.notes(c.notes)}
}

func (z razorpay) order(c *checkout) object {
	status := "created"
	if len(c.tries) > 0 {
		status = "attempted"
	}
	order := z.payable(c, "order", status)
	order["id"], order["receipt"], order["attempts"] = c.orderID, orNull(c.Reference), len(c.tries)
	return order
}

func (z razorpay) link(c *checkout) object {
	link := z.payable(c, "payment_link", "created")
	maps.Copy(link, object{"reference_id": c.Reference, "short_url": c.URL, "payments": nil, "cancelled_at": 0, "expired_at": 0})
	if len(c.notes) == 0 {
		link["notes"] = nil
	}
	if len(c.tries) > 0 {
		link["order_id"] = c.orderID
	}
	if c.State == gateways.Done {
		link["payments"] = []object{{"payment_id": c.lastTry().id, "amount": c.lastTry().amount.MinorUnits, "status": "captured"}}
	}
	return link
}

func (z razorpay) invoice(c *checkout) object {
	invoice := z.payable(c, "invoice", "issued")
	maps.Copy(invoice, object{"type": "link", "receipt": orNull(c.Reference), "order_id": c.orderID, "short_url": c.URL, "customer_id": c.mandate.CustomerID, "expired_at": nil})
	return invoice
}

func (z razorpay) payment(m *Merchant, p *payment) object {
	entity := object{
		"id": p.id, "entity": "payment", "amount": p.amount.MinorUnits, "currency": p.amount.Currency, "order_id": p.checkout.orderID, "invoice_id": nil,
		"status":   map[stage]string{approved: "authorized", processing: "created", captured: "captured", failed: "failed"}[p.stage],
		"captured": p.stage == captured, "amount_refunded": m.refunded(p), "method": "card", "email": nil, "contact": "+919000090000",
		"fee": nil, "tax": nil, "error_code": nil, "error_description": nil, "notes": z.notes(p.checkout.notes),
	}
	if p.checkout.Style == gateways.Embedded && !p.checkout.forCharge {
		// The notes of such a payment are those that the app gave the form.
		entity["notes"] = z.notes(nil)
	}
	if p.checkout.Style == gateways.WithMandate {
		entity["invoice_id"] = p.checkout.ID
	}
	if p.mandate != nil {
		maps.Copy(entity, object{"customer_id": p.mandate.CustomerID, "token_id": p.mandate.Token, "email": p.mandate.Email, "contact": p.mandate.Phone})
	}
	switch p.stage {
	case failed:
		entity["error_code"], entity["error_description"] = "BAD_REQUEST_ERROR", declineReason
	case captured:
		entity["fee"], entity["tax"] = p.amount.MinorUnits*236/10000, p.amount.MinorUnits*36/10000
		if p.checkout.forCharge {
			entity["captured"] = 1
		}
		if m.unrefunded(p).MinorUnits == 0 {
			entity["status"] = "refunded"
		}
	}
	return entity
}

var razorpayStatuses = map[gateways.State]string{gateways.Pending: "pending", gateways.Done: "processed", gateways.Failed: "failed"}

func (z razorpay) movement(v *movement) object {
	entity := object{"id": v.ID, "amount": v.Amount.MinorUnits, "currency": v.Amount.Currency, "status": razorpayStatuses[v.State], "notes": z.notes(v.notes)}
	if v.kind == Refunds {
		maps.Copy(entity, object{"entity": "refund", "payment_id": v.PaymentID, "receipt": orNull(v.Reference), "speed_processed": "normal"})
		return entity
	}
	maps.Copy(entity, object{"entity": "transfer", "recipient": v.Account, "amount_reversed": 0, "on_hold": false, "error": object{"description": nil}})
	if v.State == gateways.Failed {
		entity["error"] = object{"description": transferReason}
	}
	return entity
}

func (razorpay) raise(m *Merchant, event string, entities object) {
	payload := object{}
	for name, entity := range entities {
		payload[name] = object{"entity": entity}
	}
	m.raise(randomID(""), event, object{
		"entity": "event", "account_id": "acc_" + m.Credentials.KeyID[len("rzp_test_"):], "event": event,
		"contains": slices.Sorted(maps.Keys(payload)), "payload": payload, "created_at": time.Now().Unix(),
	})
}

func (z razorpay) announce(m *Merchant, c *checkout, p *payment) {
	switch {
	case p == nil && c.Style == gateways.Page:
		link := z.link(c)
		z.raise(m, "payment_link."+link["status"].(string), object{"payment_link": link})
	case p == nil:
		if !c.cancelled {
			z.raise(m, "invoice.expired", object{"invoice": z.invoice(c)})
		}
	case p.stage == approved:
		z.raise(m, "payment.authorized", object{"payment": z.payment(m, p)})
	case p.stage == failed:
		z.raise(m, "payment.failed", object{"payment": z.payment(m, p)})
	case p.stage == captured:
		payment, order := z.payment(m, p), z.order(c)
		z.raise(m, "payment.captured", object{"payment": payment})
		z.raise(m, "order.paid", object{"payment": payment, "order": order})
		switch c.Style {
		case gateways.Page:
			order["id"] = strings.TrimPrefix(c.orderID, "order_")
			z.raise(m, "payment_link.paid", object{"payment": payment, "order": order, "payment_link": z.link(c)})
		case gateways.WithMandate:
			z.raise(m, "invoice.paid", object{"payment": payment, "order": order, "invoice": z.invoice(c)})
		}
	}
}

func (z razorpay) announceMovement(m *Merchant, v *movement, isNew bool) {
	name, entities := "transfer", object{"transfer": z.movement(v)}
	if v.kind == Refunds {
		name, entities = "refund", object{"refund": z.movement(v), "payment": z.payment(m, v.payment)}
		if isNew {
			z.raise(m, "refund.created", entities)
		}
	}
	if v.State != gateways.Pending {
		z.raise(m, name+"."+razorpayStatuses[v.State], entities)
	}
}

func (razorpay) sign(e Event) http.Header {
	return http.Header{"X-Razorpay-Signature": {hexHMAC(e.secret, string(e.Body))}, "X-Razorpay-Event-Id": {e.id}}
}
