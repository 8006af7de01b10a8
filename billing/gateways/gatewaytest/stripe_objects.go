package gatewaytest

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/money"
)

// stripeAPIVersion is of another release than the library's, as a seller's endpoint may well be.
const stripeAPIVersion = "2024-06-20"

// digits gives two to UGX and ISK, as to any currency that is not listed.
func (stripe) digits(currency string) int32 {
	switch {
	case slices.Contains(strings.Fields("BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF"), currency):
		return 0
	case slices.Contains(strings.Fields("BHD JOD KWD OMR TND"), currency):
		return 3
	}
	return 2
}

func (s stripe) money(units int64, currency string) (money.Money, error) {
	return money.FromMajor(decimal.New(units, -s.digits(currency)), currency)
}

func (s stripe) units(amount money.Money) int64 {
	return amount.Amount().Shift(s.digits(amount.Currency)).IntPart()
}

func (stripe) status(c *checkout) string {
	switch p := c.lastTry(); {
	case p != nil && (p.stage == captured || p.delayed):
		return "complete"
	case c.State == gateways.Failed:
		return "expired"
	}
	return "open"
}

func (s stripe) session(m *Merchant, c *checkout) object {
	session := object{
		"id": c.ID, "object": "checkout.session", "mode": "payment", "livemode": m.Credentials.Live, "client_reference_id": orNull(c.Reference),
		"status": s.status(c), "payment_status": "unpaid", "payment_intent": nil, "url": nil, "metadata": object{},
	}
	amount := c.Amount
	if p := c.lastTry(); p != nil {
		amount, session["payment_intent"] = p.amount, p.id
	}
	session["amount_total"], session["currency"] = s.units(amount), strings.ToLower(amount.Currency)
	if s.status(c) == "open" {
		session["url"] = c.URL
	}
	if c.State == gateways.Done {
		session["payment_status"] = "paid"
	}
	return session
}

func (s stripe) intent(p *payment) object {
	intent := object{
		"id": p.id, "object": "payment_intent", "amount": s.units(p.amount), "currency": strings.ToLower(p.amount.Currency), "metadata": p.checkout.notes,
		"status": map[stage]string{processing: "processing", captured: "succeeded", failed: "requires_payment_method"}[p.stage], "last_payment_error": nil,
	}
	if p.stage == failed {
		intent["last_payment_error"] = object{"type": "card_error", "code": "card_declined", "message": declineReason}
	}
	return intent
}

func (s stripe) refund(v *movement) object {
	refund := object{
		"id": v.ID, "object": "refund", "amount": s.units(v.Amount), "currency": strings.ToLower(v.Amount.Currency), "payment_intent": v.PaymentID, "metadata": v.notes,
		"status": map[gateways.State]string{gateways.Pending: "pending", gateways.Done: "succeeded", gateways.Failed: "failed"}[v.State],
	}
	if v.State == gateways.Failed {
		refund["failure_reason"] = "expired_or_canceled_card"
	}
	return refund
}

func (stripe) raise(m *Merchant, eventType string, about object) {
	id := randomID("evt_")
	m.raise(id, eventType, object{"id": id, "object": "event", "type": eventType, "api_version": stripeAPIVersion, "livemode": m.Credentials.Live, "data": object{"object": about}})
}

func (s stripe) announce(m *Merchant, c *checkout, p *payment) {
	session := s.session(m, c)
	switch {
	case p == nil:
		s.raise(m, "checkout.session.expired", session)
	case p.stage == processing:
		s.raise(m, "checkout.session.completed", session)
	case p.stage == failed:
		s.raise(m, "payment_intent.payment_failed", s.intent(p))
		if p.delayed {
			s.raise(m, "checkout.session.async_payment_failed", session)
		}
	case p.delayed:
		s.raise(m, "payment_intent.succeeded", s.intent(p))
		s.raise(m, "checkout.session.async_payment_succeeded", session)
	default:
		s.raise(m, "payment_intent.succeeded", s.intent(p))
		s.raise(m, "checkout.session.completed", session)
	}
}

func (s stripe) announceMovement(m *Merchant, v *movement, isNew bool) {
	if isNew {
		s.raise(m, "refund.created", s.refund(v))
		refunded := money.Money{MinorUnits: m.refunded(v.payment), Currency: v.Amount.Currency}
		s.raise(m, "charge.refunded", object{"id": "ch_" + strings.TrimPrefix(v.PaymentID, "pi_"), "object": "charge", "payment_intent": v.PaymentID, "amount_refunded": s.units(refunded)})
	}
	if v.State != gateways.Pending {
		s.raise(m, "refund.updated", s.refund(v))
	}
	if v.State == gateways.Failed {
		s.raise(m, "refund.failed", s.refund(v))
	}
}

// sign puts a signature that does not fit first, as Stripe does while a secret is being rolled.
func (stripe) sign(e Event) http.Header {
	at := strconv.FormatInt(e.signedAt.Unix(), 10)
	message := at + "." + string(e.Body)
	return http.Header{"Stripe-Signature": {"t=" + at + ",v1=" + hexHMAC(e.id, message) + ",v1=" + hexHMAC(e.secret, message)}}
}
