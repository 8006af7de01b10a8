package gateways_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
)

func (s *seller) paidEvent(reference string) gatewaytest.Event {
	s.t.Helper()
	s.Pay(s.start(order(reference)).URL)
	return s.TakeEvents().Reversed()[0]
}

func TestForgedEventsAreTurnedAway(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		event := s.paidEvent("a")
		stranger, keyless := s.servers.LiveMerchant(s.Provider), s.servers.LiveMerchant(s.Provider)
		keyless.Credentials.Webhook = ""
		garbled := s.NewEvent("not JSON")
		for name, forgery := range map[string]struct {
			header http.Header
			body   []byte
		}{
			"unsigned":          {http.Header{}, event.Body},
			"another's":         {event.SignedBy(stranger).Header(), event.Body},
			"with an empty key": {event.SignedBy(keyless).Header(), event.Body},
			"another amount":    {event.Header(), bytes.ReplaceAll(event.Body, []byte("1180"), []byte("9180"))},
			"encoded again":     {event.Header(), bytes.ReplaceAll(event.Body, []byte("\n"), nil)},
			"empty":             {event.Header(), nil},
			"unreadable":        {garbled.Header(), garbled.Body},
		} {
			_, err := s.gateway.Read(t.Context(), forgery.header, forgery.body)
			require.ErrorIs(t, err, gateways.ErrForged, name)
		}
	}
}

func TestTheFormerWebhookVerifiesUntilItIsDropped(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		old := s.paidEvent("a")
		s.RotateWebhook()
		s.reopen()
		for _, event := range []gatewaytest.Event{old, s.paidEvent("b")} {
			_, err := s.read(event)
			require.NoError(t, err)
		}
		s.RotateWebhook()
		s.reopen()
		_, err := s.read(old)
		require.ErrorIs(t, err, gateways.ErrForged)
	}
}

func TestAnEventThatDoesNotMatterHasOnlyItsIDAndType(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		event, err := s.read(s.NewEvent(map[gateways.Provider]string{
			gateways.Razorpay: `{"event":"other","payload":{"payment":{"entity":{"amount":"odd","captured":1}}}}`,
			gateways.Stripe:   `{"id":"evt_1","object":"event","type":"other","data":{"object":{"id":"cus_1"}}}`,
			gateways.PayPal:   "{ \"id\":\"WH-1\",\n\t\"event_type\":\"other\", \"summary\":\"<a> & \\u00e9\\/é\", \"resource\":{\"amount\":1.50} }",
		}[s.Provider]))
		require.NoError(t, err)
		require.NotEmpty(t, event.ID)
		require.Equal(t, gateways.Event{ID: event.ID, Type: "other"}, event)
	}
}

func TestAnEventWhoseMoneyHasNoIDOrNoUsableAmountIsTurnedAway(t *testing.T) {
	t.Parallel()
	capture := func(value string) string {
		return payPalEvent("PAYMENT.CAPTURE.COMPLETED", `{"id":"C1","status":"COMPLETED","amount":{"currency_code":"USD","value":"`+value+`"}}`)
	}
	for s := range sellerOfEachProvider(t) {
		for _, body := range map[gateways.Provider][]string{
			gateways.Razorpay: {
				`{"event":"payment.captured","payload":{"payment":{"entity":{"amount":100,"currency":"INR","status":"captured"}}}}`,
				`{"event":"refund.processed","payload":{"refund":{"entity":{"amount":100,"currency":"INR","status":"processed"}}}}`,
				`{"event":"transfer.processed","payload":{}}`,
			},
			gateways.Stripe: {stripeEvent("checkout.session.completed", `{"mode":"payment","payment_status":"paid","payment_intent":{}}`)},
			gateways.PayPal: {capture("1e999999999"), capture("0e-999999999")},
		}[s.Provider] {
			_, err := s.read(s.NewEvent(body))
			require.ErrorIs(t, err, gateways.ErrForged, body)
		}
	}
}

// listen gives the seller a webhook, and returns the events that it accepts.
func (s *seller) listen() <-chan gateways.Event {
	accepted := make(chan gateways.Event, 100)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if event, err := s.gateway.Read(r.Context(), r.Header, body); err != nil {
			w.WriteHeader(http.StatusBadRequest)
		} else {
			accepted <- event
		}
	}))
	s.t.Cleanup(server.Close)
	s.SetWebhookURL(server.URL)
	return accepted
}

func TestEventsAreDeliveredOnlyAsTheTestSays(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		other := &seller{Merchant: s.servers.LiveMerchant(s.Provider), t: t, servers: s.servers}
		other.reopen()
		accepted, acceptedByOther := s.listen(), other.listen()
		event := s.paidEvent("a")
		require.Empty(t, accepted)

		gatewaytest.Events{event, event}.OfType(event.Type).Deliver()
		heard := <-accepted
		require.Equal(t, heard, <-accepted)

		require.Equal(t, http.StatusBadRequest, event.To(other.Merchant).Deliver())
		require.Equal(t, http.StatusBadRequest, event.SignedBy(other.Merchant).Deliver())
		require.Equal(t, http.StatusOK, event.To(other.Merchant).SignedBy(other.Merchant).Deliver())
		require.Equal(t, heard, <-acceptedByOther)

		s.RefundFromDashboard(heard.Payment.ID, inr(1_00))
		s.DeliverEvents()
		require.NotNil(t, (<-accepted).Refund)
		require.Empty(t, s.TakeEvents())
	}
}
