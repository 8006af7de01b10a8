package gateways_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
)

func FuzzRazorpayEvent(f *testing.F) {
	const payment = `"payment":{"entity":{"id":"pay_1","order_id":"order_1","amount":118050,"currency":"INR","status":"captured","captured":1,` +
		`"customer_id":"cust_1","token_id":"token_1","notes":[]}}`
	fuzzEvents(f, gateways.Razorpay,
		`{"event":"payment_link.paid","payload":{`+payment+`,"payment_link":{"entity":{"id":"plink_1","reference_id":"a"}}}}`,
		`{"event":"payment.authorized","payload":{`+payment+`}}`,
		`{"event":"payment.failed","payload":{"payment":{"entity":{"id":"pay_1","error_description":"declined"}}}}`,
		`{"event":"invoice.expired","payload":{"invoice":{"entity":{"id":"inv_1"}}}}`,
		`{"event":"refund.processed","payload":{`+payment+`,"refund":{"entity":{"id":"rfnd_1","payment_id":"pay_1","amount":100,"status":"processed"}}}}`,
		`{"event":"transfer.failed","payload":{"transfer":{"entity":{"id":"trf_1","amount":100,"currency":"INR","status":"failed","error":{}}}}}`,
	)
}

func stripeEvent(kind, object string) string {
	return `{"id":"evt_1","object":"event","type":"` + kind + `","data":{"object":` + object + `}}`
}

func FuzzStripeEvent(f *testing.F) {
	const session = `{"id":"cs_1","mode":"payment","client_reference_id":"a","payment_status":"paid","amount_total":500,"currency":"isk","payment_intent":"pi_1"}`
	fuzzEvents(f, gateways.Stripe,
		stripeEvent("checkout.session.completed", session), stripeEvent("checkout.session.expired", session), stripeEvent("checkout.session.async_payment_failed", session),
		stripeEvent("payment_intent.payment_failed", `{"id":"pi_1","metadata":{},"last_payment_error":{"message":"declined"}}`),
		stripeEvent("refund.failed", `{"id":"re_1","amount":100,"currency":"inr","status":"failed","failure_reason":"lost_card","payment_intent":{"id":"pi_1"}}`),
		stripeEvent("refund.created", `"re_1"`), stripeEvent("refund.created", "null"),
	)
}

func payPalEvent(kind, resource string) string {
	return `{"id":"WH-1","event_type":"` + kind + `","resource":` + resource + `}`
}

func FuzzPayPalEvent(f *testing.F) {
	fuzzEvents(f, gateways.PayPal,
		payPalEvent("CHECKOUT.ORDER.APPROVED", `{"id":"O1","purchase_units":[{"custom_id":"a"}]}`),
		payPalEvent("PAYMENT.CAPTURE.COMPLETED", `{"id":"C1","status":"COMPLETED","custom_id":"a","amount":{"currency_code":"USD","value":"1180.50"}}`),
		payPalEvent("PAYMENT.CAPTURE.DENIED", `{"id":"C1","status":"DECLINED","supplementary_data":{"related_ids":{"order_id":"O1"}}}`),
		payPalEvent("PAYMENT.REFUND.FAILED", `{"id":"R1","status":"FAILED","amount":{"currency_code":"JPY","value":"100"},"links":[{"rel":"up","href":"/captures/C1"}]}`),
		`{"id":"WH-1"},"webhook_id":"another"`,
	)
}

func fuzzEvents(f *testing.F, provider gateways.Provider, bodies ...string) {
	f.Helper()
	servers := gatewaytest.Start(f)
	merchant, stranger := servers.LiveMerchant(provider), servers.LiveMerchant(provider)
	gateway, err := gateways.Open(servers.Config, provider, merchant.Credentials)
	require.NoError(f, err)
	for _, body := range append(bodies, "", "null", "{}", "not JSON") {
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		signed := merchant.NewEvent(body)
		for name, header := range map[string]http.Header{
			"unsigned":       {},
			"another's":      signed.SignedBy(stranger).Header(),
			"another body's": merchant.NewEvent("0" + body).Header(),
		} {
			event, err := gateway.Read(t.Context(), header, signed.Body)
			require.ErrorIs(t, err, gateways.ErrForged, name)
			require.Zero(t, event, name)
		}
		event, err := gateway.Read(t.Context(), signed.Header(), signed.Body)
		if err != nil {
			require.ErrorIs(t, err, gateways.ErrForged)
			require.Zero(t, event)
			return
		}
		require.True(t, json.Valid(signed.Body))
		requireCoherent(t, event)
		repeat, err := gateway.Read(t.Context(), merchant.NewEvent(body).SignedAt(time.Now().Add(-time.Minute)).Header(), signed.Body)
		require.NoError(t, err)
		require.Equal(t, event, repeat, "a second delivery is the same event")
	})
}

func requireCoherent(t *testing.T, event gateways.Event) {
	t.Helper()
	require.NotEmpty(t, event.ID)
	meanings := []bool{event.Payment != nil, event.Failure != "", event.Approved, event.Expired, event.Refund != nil, event.Transfer != nil}
	if first := slices.Index(meanings, true); first >= 0 {
		require.NotContains(t, meanings[first+1:], true, "an event says one thing")
	}
	if event.Payment != nil {
		require.NotEmpty(t, event.Payment.ID)
	}
	for _, movement := range []*gateways.Movement{event.Refund, event.Transfer} {
		if movement != nil {
			require.NotEmpty(t, movement.ID)
			require.Contains(t, []gateways.State{gateways.Pending, gateways.Done, gateways.Failed}, movement.State)
			require.Equal(t, movement.State == gateways.Failed, movement.Failure != "")
		}
	}
}
