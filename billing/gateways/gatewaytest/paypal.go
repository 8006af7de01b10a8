package gatewaytest

import (
	"net/http"
	"slices"
	"strings"

	"github.com/shopspring/decimal"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/money"
)

const (
	payPalTokenPath = "/v1/oauth2/token"
	payPalUnit      = "purchase_units.0."
)

type payPal struct{}

func (payPal) credentials(live bool) gateways.Credentials {
	return gateways.Credentials{KeyID: randomID("client"), Secret: randomID("secret"), Webhook: randomID("WH"), Live: live}
}

func (payPal) authenticates(m *Merchant, r *http.Request) bool {
	if r.URL.Path == payPalTokenPath {
		return hasBasicAuth(m, r)
	}
	return m.tokens[r.Header.Get("Authorization")]
}

func (payPal) problem(status int, message string) reply {
	if status == http.StatusUnauthorized {
		return reply{status, object{"error": "invalid_client", "error_description": message}}
	}
	return reply{status, object{"name": strings.ToUpper(strings.ReplaceAll(http.StatusText(status), " ", "_")), "message": message, "debug_id": randomID("")}}
}

func (y payPal) unprocessable(issue, description string) reply {
	answer := y.problem(http.StatusUnprocessableEntity, "The requested action could not be performed.")
	answer.body["details"] = []object{{"issue": issue, "description": description}}
	return answer
}

func (payPal) newID(Kind) string { return randomID("8MC") }

func (y payPal) routes() []route {
	const experience = "payment_source.paypal.experience_context."
	return []route{
		{"POST " + payPalTokenPath, TokenCall, "grant_type", "", y.issueToken},
		{
			"POST /v2/checkout/orders", StartCall, "intent " + payPalUnit + "amount.currency_code " + payPalUnit + "amount.value",
			payPalUnit + "custom_id " + payPalUnit + "invoice_id " + payPalUnit + "description " +
				experience + "return_url " + experience + "cancel_url " + experience + "user_action " + experience + "shipping_preference",
			y.keyed(y.createOrder),
		},
		{"GET /v2/checkout/orders/{id}", LookCall, "", "", y.withOrder(func(c *call, made *checkout) reply { return ok(y.order(c.Merchant, made)) })},
		{"POST /v2/checkout/orders/{id}/capture", CaptureCall, "", "", y.keyed(y.withOrder(y.captureOrder))},
		{"GET /v2/payments/captures/{id}", LookCall, "", "", y.withCapture(func(c *call, p *payment) reply { return ok(y.capture(c.Merchant, p)) })},
		{"POST /v2/payments/captures/{id}/refund", RefundCall, "", "amount.currency_code amount.value custom_id invoice_id", y.keyed(y.withCapture(y.createRefund))},
		{
			"POST /v1/notifications/verify-webhook-signature", VerifyCall,
			"auth_algo cert_url transmission_id transmission_sig transmission_time webhook_id webhook_event", "", y.verify,
		},
	}
}

func (payPal) issueToken(c *call) reply {
	if c.fields.text("grant_type") != "client_credentials" {
		return reply{http.StatusBadRequest, object{"error": "unsupported_grant_type", "error_description": "Grant Type is NULL"}}
	}
	token := randomID("A21AA")
	c.tokens["Bearer "+token] = true
	return ok(object{"access_token": token, "token_type": "Bearer", "expires_in": 32400})
}

func (y payPal) keyed(handle func(*call) reply) func(*call) reply {
	return func(c *call) reply {
		return c.once(c.request.Header.Get("PayPal-Request-Id"), y.unprocessable("DUPLICATE_REQUEST_ID", "The request id was used for another request."), handle)
	}
}

func (payPal) created(c *call, resource object) reply {
	if c.request.Header.Get("Prefer") != "return=representation" {
		resource = object{"id": resource["id"], "status": resource["status"], "links": resource["links"]}
	}
	return reply{http.StatusCreated, resource}
}

func (y payPal) readAmount(f fields, name string) (money.Money, bool) {
	value, currency := f[name+".value"], f.text(name+".currency_code")
	major, err := decimal.NewFromString(value.Str)
	if value.Type != gjson.String || err != nil || !major.IsPositive() || -major.Exponent() > y.digits(currency) {
		return money.Money{}, false
	}
	amount, err := money.FromMajor(major, currency)
	return amount, err == nil
}

func (y payPal) createOrder(c *call) reply {
	f := c.fields
	amount, valid := y.readAmount(f, payPalUnit+"amount")
	switch {
	case f.text("intent") != "CAPTURE" || f.longerThan(payPalUnit+"custom_id", 127) || f.longerThan(payPalUnit+"invoice_id", 127) || f.longerThan(payPalUnit+"description", 127):
		return c.bad("Request is not well-formed, syntactically incorrect, or violates schema.")
	case !valid:
		return y.unprocessable("DECIMAL_PRECISION", "The amount is not valid in its currency.")
	}
	id := randomID("5O1")
	made := &checkout{
		Record:    Record{ID: id, Reference: f.text(payPalUnit + "custom_id"), Amount: amount, State: gateways.Pending, Style: gateways.Page, URL: c.servers.Config.PayPalURL + "/checkoutnow?token=" + id},
		invoiceID: f.text(payPalUnit + "invoice_id"),
	}
	c.checkouts = append(c.checkouts, made)
	return y.created(c, y.order(c.Merchant, made))
}

// withOrder does not find an order that has expired.
func (y payPal) withOrder(handle func(*call, *checkout) reply) func(*call) reply {
	return func(c *call) reply {
		if made := c.checkout(c.id()); made != nil && (made.State != gateways.Failed || y.isCaptured(made)) {
			return handle(c, made)
		}
		return c.problem(http.StatusNotFound, "The specified resource does not exist.")
	}
}

func (y payPal) captureOrder(c *call, made *checkout) reply {
	p := made.lastTry()
	switch {
	case p == nil:
		return y.unprocessable("ORDER_NOT_APPROVED", "Payer has not yet approved the Order for payment.")
	case y.isCaptured(made):
		return y.unprocessable("ORDER_ALREADY_CAPTURED", "Order already captured.")
	case p.doomed:
		return y.unprocessable("INSTRUMENT_DECLINED", declineReason)
	case made.invoiceID != "" && slices.ContainsFunc(c.checkouts, func(other *checkout) bool { return other.invoiceID == made.invoiceID && other.State == gateways.Done }):
		return y.unprocessable("DUPLICATE_INVOICE_ID", "Duplicate Invoice ID detected.")
	}
	c.take(p)
	return y.created(c, y.order(c.Merchant, made))
}

func (payPal) withCapture(handle func(*call, *payment) reply) func(*call) reply {
	return func(c *call) reply {
		if p := c.payment(c.id()); p != nil && p.stage != approved {
			return handle(c, p)
		}
		return c.problem(http.StatusNotFound, "The specified resource does not exist.")
	}
}

func (y payPal) createRefund(c *call, p *payment) reply {
	amount, valid := c.unrefunded(p), true
	if c.fields.has("amount.value") {
		amount, valid = y.readAmount(c.fields, "amount")
	}
	if !valid || !c.canRefund(p, amount) {
		return y.unprocessable("REFUND_AMOUNT_EXCEEDED", "The refund amount must be less than or equal to the capture amount that has not yet been refunded.")
	}
	ids := map[string]string{"custom_id": c.fields.text("custom_id"), "invoice_id": c.fields.text("invoice_id")}
	return y.created(c, y.refund(c.Merchant, c.refund(p, amount, strings.TrimPrefix(ids["custom_id"], "teleops-refund-"), ids)))
}

// verify answers 200 whether or not the signature fits.
func (y payPal) verify(c *call) reply {
	f := c.fields
	webhookID, status := f.text("webhook_id"), "FAILURE"
	expected := y.signature(f.text("transmission_id"), f.text("transmission_time"), webhookID, f["webhook_event"].Raw)
	if (webhookID == c.Credentials.Webhook || webhookID == c.Credentials.FormerWebhook) && f.text("transmission_sig") == expected {
		status = "SUCCESS"
	}
	return ok(object{"verification_status": status})
}
