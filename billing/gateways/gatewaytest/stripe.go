package gatewaytest

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/billing/gateways"
)

type stripe struct{}

func (stripe) credentials(live bool) gateways.Credentials {
	return gateways.Credentials{Secret: randomID("sk_" + modeName(live) + "_"), Webhook: randomID("whsec_"), Live: live}
}

func (stripe) authenticates(m *Merchant, r *http.Request) bool {
	return r.Header.Get("Authorization") == "Bearer "+m.Credentials.Secret
}

func (stripe) problem(status int, message string) reply {
	kind := "invalid_request_error"
	if status >= http.StatusInternalServerError {
		kind = "api_error"
	}
	return reply{status, object{"error": object{"type": kind, "message": message}}}
}

func (stripe) newID(kind Kind) string {
	return randomID(map[Kind]string{Payments: "pi_", Refunds: "re_"}[kind])
}

const stripePrice = "line_items.0.price_data."

func (s stripe) routes() []route {
	return []route{
		{
			"POST /v1/checkout/sessions", StartCall,
			"mode success_url line_items.0.quantity " + stripePrice + "currency " + stripePrice + "unit_amount " + stripePrice + "product_data.name",
			"cancel_url client_reference_id customer_email expires_at payment_intent_data.metadata.*", s.keyed(s.createSession),
		},
		{"GET /v1/checkout/sessions", LookCall, "", "limit starting_after created.gte", s.listSessions},
		{"GET /v1/checkout/sessions/{id}", LookCall, "", "expand.0", s.withSession(s.fetchSession)},
		{"POST /v1/checkout/sessions/{id}/expire", CloseCall, "", "", s.withSession(s.expire)},
		{"POST /v1/refunds", RefundCall, "payment_intent", "amount metadata.*", s.keyed(s.withIntent(s.createRefund))},
		{"GET /v1/refunds", LookCall, "payment_intent", "limit starting_after", s.withIntent(s.listRefunds)},
	}
}

func (stripe) keyed(handle func(*call) reply) func(*call) reply {
	changed := reply{http.StatusBadRequest, object{"error": object{
		"type": "idempotency_error", "message": "Keys for idempotent requests can only be used with the same parameters they were first used with.",
	}}}
	return func(c *call) reply { return c.once(c.request.Header.Get("Idempotency-Key"), changed, handle) }
}

func (s stripe) createSession(c *call) reply {
	f := c.fields
	currency := f.text(stripePrice + "currency")
	amount, err := s.money(f.number(stripePrice+"unit_amount")*f.number("line_items.0.quantity"), strings.ToUpper(currency))
	switch {
	case f.text("mode") != "payment":
		return c.bad("Invalid mode")
	case err != nil || currency != strings.ToLower(currency) || amount.MinorUnits <= 0:
		return c.bad("Invalid amount or currency")
	case !c.isAhead("expires_at", 30*time.Minute, 24*time.Hour):
		return c.bad("The expires_at timestamp must be from 30 minutes to 24 hours after the session's creation.")
	}
	id := randomID("cs_" + modeName(c.Credentials.Live) + "_")
	made := &checkout{
		Record: Record{ID: id, Reference: f.text("client_reference_id"), Amount: amount, State: gateways.Pending, Style: gateways.Page, URL: c.servers.Config.StripeURL + "/c/pay/" + id},
		notes:  f.under("payment_intent_data.metadata"),
	}
	c.checkouts = append(c.checkouts, made)
	return ok(s.session(c.Merchant, made))
}

func (stripe) page(c *call, items []object) reply {
	limit := int(cmp.Or(c.fields.number("limit"), 10))
	if limit < 1 || limit > 100 {
		return c.bad("Invalid limit")
	}
	items = items[slices.IndexFunc(items, func(item object) bool { return item["id"] == c.fields.text("starting_after") })+1:]
	return ok(object{"object": "list", "data": items[:min(limit, len(items))], "has_more": len(items) > limit})
}

func (s stripe) listSessions(c *call) reply {
	return s.page(c, newestFirst(c.checkouts, func(made *checkout) object { return s.session(c.Merchant, made) }))
}

func (stripe) withSession(handle func(*call, *checkout) reply) func(*call) reply {
	return func(c *call) reply {
		if made := c.checkout(c.id()); made != nil {
			return handle(c, made)
		}
		return c.problem(http.StatusNotFound, "No such checkout.session: "+c.id())
	}
}

func (s stripe) fetchSession(c *call, made *checkout) reply {
	session := s.session(c.Merchant, made)
	if p := made.lastTry(); p != nil && c.fields.text("expand.0") == "payment_intent" {
		session["payment_intent"] = s.intent(p)
	}
	return ok(session)
}

func (s stripe) expire(c *call, made *checkout) reply {
	if s.status(made) != "open" {
		return c.bad("Only Checkout Sessions with a status of open can be expired.")
	}
	c.end(made)
	return ok(s.session(c.Merchant, made))
}

func (stripe) withIntent(handle func(*call, *payment) reply) func(*call) reply {
	return func(c *call) reply {
		if p := c.payment(c.fields.text("payment_intent")); p != nil {
			return handle(c, p)
		}
		return c.bad("No such payment_intent: " + c.fields.text("payment_intent"))
	}
}

func (s stripe) createRefund(c *call, p *payment) reply {
	amount := c.unrefunded(p)
	var err error
	if c.fields.has("amount") {
		amount, err = s.money(c.fields.number("amount"), amount.Currency)
	}
	if err != nil || !c.canRefund(p, amount) {
		return c.bad("Refund amount is greater than unrefunded amount on charge")
	}
	metadata := c.fields.under("metadata")
	return ok(s.refund(c.refund(p, amount, metadata[referenceKey], metadata)))
}

func (s stripe) listRefunds(c *call, p *payment) reply {
	return s.page(c, newestFirst(c.refundsOf(p), s.refund))
}
