package gatewaytest

import (
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/money"
)

const (
	leastPaise = 100
	mostPaise  = 5_00_000_00
	unknownID  = "The id provided does not exist"
)

var (
	refundKey     = regexp.MustCompile(`^[\w-]{10,}$`)
	transferKey   = regexp.MustCompile(`^[\w -]{4,36}$`)
	linkedAccount = regexp.MustCompile(`^acc_[A-Za-z0-9]{14}$`)
)

type razorpay struct{}

func (razorpay) credentials(live bool) gateways.Credentials {
	return gateways.Credentials{KeyID: randomID("rzp_" + modeName(live) + "_"), Secret: randomID("secret"), Webhook: randomID("hook"), Live: live}
}

func (razorpay) authenticates(m *Merchant, r *http.Request) bool { return hasBasicAuth(m, r) }

func (razorpay) problem(status int, message string) reply {
	code := "BAD_REQUEST_ERROR"
	if status >= http.StatusInternalServerError {
		code = "SERVER_ERROR"
	}
	var metadata any = object{}
	if status == http.StatusBadRequest {
		metadata = []any{}
	}
	return reply{status, object{"error": object{"code": code, "description": message, "field": nil, "source": "NA", "step": "NA", "reason": "NA", "metadata": metadata}}}
}

func (razorpay) newID(kind Kind) string {
	return randomID(map[Kind]string{Payments: "pay_", Refunds: "rfnd_", Transfers: "trf_"}[kind])
}

func (z razorpay) routes() []route {
	const customer = "customer.name customer.email customer.contact "
	return []route{
		{"POST /v1/orders", StartCall, "amount currency", "receipt payment_capture notes.*", z.createOrder},
		{"GET /v1/orders", LookCall, "", "receipt count skip", z.listByReceipt(z.order, gateways.Embedded, gateways.WithMandate)},
		{"GET /v1/orders/{id}", LookCall, "", "", z.fetch("order_", z.order)},
		{"GET /v1/orders/{id}/payments", LookCall, "", "", z.listPayments},
		{
			"POST /v1/payment_links", StartCall, "amount",
			customer + "currency reference_id description expire_by callback_url callback_method notify.sms notify.email reminder_enable accept_partial notes.*", z.createLink,
		},
		{"GET /v1/payment_links", LookCall, "", "reference_id", z.listLinks},
		{"GET /v1/payment_links/{id}", LookCall, "", "", z.fetch("plink_", z.link)},
		{"POST /v1/payment_links/{id}/cancel", CloseCall, "", "", z.cancel("plink_", z.link)},
		{
			"POST /v1/subscription_registration/auth_links", StartCall, customer + "type amount currency description subscription_registration.max_amount",
			"subscription_registration.expire_at subscription_registration.frequency subscription_registration.method receipt expire_by sms_notify email_notify notes.*", z.createRegistration,
		},
		{"GET /v1/invoices", LookCall, "", "receipt count skip", z.listByReceipt(z.invoice, gateways.WithMandate)},
		{"GET /v1/invoices/{id}", LookCall, "", "", z.fetch("inv_", z.invoice)},
		{"POST /v1/invoices/{id}/cancel", CloseCall, "", "", z.cancel("inv_", z.invoice)},
		{"POST /v1/payments/create/recurring", ChargeCall, "amount currency order_id customer_id token recurring email contact", "description notes.*", z.charge},
		{"GET /v1/payments/{id}", LookCall, "", "", z.withPayment(func(c *call, p *payment) reply { return ok(z.payment(c.Merchant, p)) })},
		{"POST /v1/payments/{id}/capture", CaptureCall, "amount currency", "", z.withPayment(z.capture)},
		{"POST /v1/payments/{id}/refund", RefundCall, "", "amount speed receipt notes.*", z.keyed("X-Refund-Idempotency", refundKey, http.StatusConflict, z.withPayment(z.refund))},
		{"GET /v1/payments/{id}/refunds", LookCall, "", "count skip", z.withPayment(func(c *call, p *payment) reply { return z.page(c, newestFirst(c.refundsOf(p), z.movement)) })},
		{"POST /v1/transfers", TransferCall, "account amount currency", "notes.*", z.keyed("X-Transfer-Idempotency", transferKey, http.StatusBadRequest, z.transfer)},
		{"GET /v1/transfers", LookCall, "", "count skip", z.listTransfers},
		{"POST /v1/transfers/{id}/reversals", ReverseCall, "", "amount notes.*", z.reverse},
		{"GET /v1/transfers/{id}/reversals", LookCall, "", "count skip", z.listReversals},
		{"GET /v1/transfers/{id}", LookCall, "", "", z.fetchTransfer},
	}
}

// open checks what all three kinds of checkout share. It does not keep receipts unique, since Razorpay may not.
func (razorpay) open(c *call, made *checkout, render func(*checkout) object) reply {
	f := c.fields
	made.Amount = money.Money{MinorUnits: f.number("amount"), Currency: cmp.Or(f.text("currency"), "INR")}
	made.Reference, made.State, made.notes = cmp.Or(f.text("receipt"), f.text("reference_id")), gateways.Pending, f.under("notes")
	switch {
	case f["amount"].Type != gjson.Number || made.Amount.MinorUnits < leastPaise:
		return c.bad("The amount must be atleast INR 1.00")
	case made.Amount.MinorUnits > mostPaise:
		return c.bad("Amount exceeds maximum amount allowed.")
	case len(made.Reference) > 40 || f.longerThan("description", 2048) || f.longerThan("customer.name", 50):
		return c.bad("A field is too long.")
	case !c.isAhead("expire_by", 15*time.Minute, 183*24*time.Hour):
		return c.bad("expire_by must be from 15 minutes to 6 months ahead")
	}
	if made.Style != gateways.Embedded {
		made.URL = c.servers.Config.RazorpayURL + randomID("/i/")
	}
	c.checkouts = append(c.checkouts, made)
	return ok(render(made))
}

func (z razorpay) createOrder(c *call) reply {
	id := randomID("order_")
	return z.open(c, &checkout{Record: Record{ID: id, Style: gateways.Embedded}, orderID: id, forCharge: c.fields.has("payment_capture")}, z.order)
}

func (z razorpay) createLink(c *call) reply {
	reference := c.fields.text("reference_id")
	switch {
	case c.fields.has("callback_url") && c.fields.text("callback_method") != "get":
		return c.bad("callback_method must be get")
	case reference != "" && slices.ContainsFunc(c.checkouts, func(old *checkout) bool { return old.Style == gateways.Page && old.Reference == reference }):
		return c.bad("Payment Link with this reference_id already exists")
	}
	z.forbidNotices(c, "notify.sms", "notify.email")
	return z.open(c, &checkout{Record: Record{ID: randomID("plink_"), Style: gateways.Page}, orderID: randomID("order_")}, z.link)
}

func (z razorpay) createRegistration(c *call) reply {
	limit := c.fields.number("subscription_registration.max_amount")
	if c.fields.text("type") != "link" || limit < leastPaise {
		return c.bad("The type or the max_amount is invalid.")
	}
	z.forbidNotices(c, "sms_notify", "email_notify")
	granted := gateways.Mandate{CustomerID: randomID("cust_"), Token: randomID("token_"), Email: c.fields.text("customer.email"), Phone: c.fields.text("customer.contact")}
	return z.open(c, &checkout{Record: Record{ID: randomID("inv_"), Style: gateways.WithMandate}, orderID: randomID("order_"), mandate: &mandate{granted, limit}}, z.invoice)
}

// forbidNotices fails the test, since Razorpay would not refuse: it would write to the payer.
func (razorpay) forbidNotices(c *call, switches ...string) {
	for _, name := range switches {
		if c.fields[name].Type != gjson.False {
			c.servers.t.Errorf("Razorpay would write to the payer, since %s is not false", name)
		}
	}
}

func (razorpay) collection(items []object) reply {
	return ok(object{"entity": "collection", "count": len(items), "items": items})
}

func (z razorpay) page(c *call, items []object) reply {
	count, skip := int(cmp.Or(c.fields.number("count"), 10)), int(c.fields.number("skip"))
	if count < 1 || count > 100 || skip < 0 {
		return c.bad("The count may not be greater than 100.")
	}
	return z.collection(items[min(skip, len(items)):min(skip+count, len(items))])
}

func (z razorpay) listByReceipt(render func(*checkout) object, styles ...gateways.Style) func(*call) reply {
	return func(c *call) reply {
		return z.page(c, newestFirst(filter(c.checkouts, func(made *checkout) bool {
			return slices.Contains(styles, made.Style) && strings.Contains(made.Reference, c.fields.text("receipt"))
		}), render))
	}
}

func (z razorpay) listLinks(c *call) reply {
	return ok(object{"payment_links": newestFirst(filter(c.checkouts, func(made *checkout) bool {
		return made.Style == gateways.Page && (!c.fields.has("reference_id") || made.Reference == c.fields.text("reference_id"))
	}), z.link)})
}

func (razorpay) withCheckout(prefix string, handle func(*call, *checkout) reply) func(*call) reply {
	return func(c *call) reply {
		if made := c.checkout(c.id()); made != nil && strings.HasPrefix(c.id(), prefix) {
			return handle(c, made)
		}
		return c.bad(unknownID)
	}
}

func (z razorpay) fetch(prefix string, render func(*checkout) object) func(*call) reply {
	return z.withCheckout(prefix, func(_ *call, made *checkout) reply { return ok(render(made)) })
}

func (z razorpay) cancel(prefix string, render func(*checkout) object) func(*call) reply {
	return z.withCheckout(prefix, func(c *call, made *checkout) reply {
		if made.State != gateways.Pending {
			return c.bad("It cannot be cancelled in its present status.")
		}
		made.cancelled = true
		c.end(made)
		return ok(render(made))
	})
}

func (z razorpay) listPayments(c *call) reply {
	return z.withCheckout("order_", func(c *call, made *checkout) reply {
		return z.collection(newestFirst(made.tries, func(p *payment) object { return z.payment(c.Merchant, p) }))
	})(c)
}

func (razorpay) withPayment(handle func(*call, *payment) reply) func(*call) reply {
	return func(c *call) reply {
		if p := c.payment(c.id()); p != nil {
			return handle(c, p)
		}
		return c.bad(unknownID)
	}
}

func (z razorpay) capture(c *call, p *payment) reply {
	switch {
	case p.stage != approved:
		return c.bad("Only payments which have been authorized and not yet captured can be captured")
	case c.fields.number("amount") != p.amount.MinorUnits || c.fields.text("currency") != p.amount.Currency:
		return c.bad("Capture amount must be equal to the amount authorized")
	}
	c.advance(p, captured)
	return ok(z.payment(c.Merchant, p))
}

// charge takes the money again for an order whose earlier charge is pending or has failed.
func (razorpay) charge(c *call) reply {
	f := c.fields
	order := c.checkout(f.text("order_id"))
	granting := first(c.checkouts, func(made *checkout) bool {
		return made.State == gateways.Done && made.mandate != nil && made.mandate.Token == f.text("token") && made.mandate.CustomerID == f.text("customer_id")
	})
	switch {
	case order == nil || granting == nil:
		return c.bad(unknownID)
	case order.State != gateways.Pending:
		return c.bad("Payment already done for this order.")
	case order.Amount != money.Money{MinorUnits: f.number("amount"), Currency: f.text("currency")}:
		return c.bad("Your payment amount is different from your order amount.")
	case order.Amount.MinorUnits > granting.mandate.limit:
		return c.bad("Payment amount exceeds the maximum amount allowed.")
	}
	p := c.newTry(order)
	p.mandate, order.forCharge = granting.mandate, true
	if c.declines > 0 {
		c.declines--
		c.advance(p, failed)
		return c.bad(declineReason)
	}
	c.take(p)
	return ok(object{"razorpay_payment_id": p.id, "razorpay_order_id": order.ID, "razorpay_signature": hexHMAC(c.Credentials.Secret, order.ID+"|"+p.id)})
}

func (razorpay) keyed(header string, format *regexp.Regexp, statusIfChanged int, handle func(*call) reply) func(*call) reply {
	return func(c *call) reply {
		key := c.request.Header.Get(header)
		if key == "" {
			return handle(c)
		}
		if !format.MatchString(key) {
			return c.bad(header + " is malformed")
		}
		return c.once(header+key, c.problem(statusIfChanged, "Different request with the same idempotency key has already been processed."), handle)
	}
}

func (z razorpay) refund(c *call, p *payment) reply {
	amount := c.unrefunded(p)
	if c.fields.has("amount") {
		amount.MinorUnits = c.fields.number("amount")
	}
	switch {
	case amount.MinorUnits < leastPaise:
		return c.bad("The amount must be atleast INR 1.00")
	case !c.canRefund(p, amount):
		return c.bad("The refund amount provided is greater than amount captured")
	}
	return ok(z.movement(c.refund(p, amount, c.fields.text("receipt"), c.fields.under("notes"))))
}

func (z razorpay) transfer(c *call) reply {
	notes := c.fields.under("notes")
	made := Record{Reference: notes[referenceKey], Account: c.fields.text("account"), Amount: money.Money{MinorUnits: c.fields.number("amount"), Currency: c.fields.text("currency")}}
	switch {
	case !linkedAccount.MatchString(made.Account):
		return c.bad("The account must be acc_ and 14 letters or digits.")
	case made.Amount.Currency != "INR" || made.Amount.MinorUnits < leastPaise:
		return c.bad("The amount must be atleast INR 1.00")
	}
	return ok(z.movement(c.move(&movement{Record: made, kind: Transfers, notes: notes})))
}

func (z razorpay) listTransfers(c *call) reply {
	return z.page(c, newestFirst(filter(c.movements, func(v *movement) bool { return v.kind == Transfers }), z.movement))
}

func (z razorpay) fetchTransfer(c *call) reply {
	if v := c.movement(c.id()); v != nil && v.kind == Transfers {
		return ok(z.movement(v))
	}
	return c.bad(unknownID)
}
