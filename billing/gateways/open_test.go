package gateways_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
)

func TestOpenJudgesCredentialsWithoutACall(t *testing.T) {
	t.Parallel()
	servers := gatewaytest.Start(t)
	servers.OnRequest(func(r gatewaytest.Request) { t.Errorf("%s was called", r.Path) })
	for _, c := range []struct {
		provider               gateways.Provider
		keyID, secret, webhook string
		live, fit              bool
	}{
		{gateways.Razorpay, "rzp_test_a", "hush", "w", false, true},
		{gateways.Razorpay, "rzp_live_a", "hush", "w", true, true},
		{gateways.Razorpay, "rzp_test_a", "hush", "w", true, false},
		{gateways.Razorpay, "rzp_live_a", "hush", "w", false, false},
		{gateways.Razorpay, "rzp_live_a", "", "w", true, false},
		{gateways.Razorpay, "rzp_live_a", "hush", "", true, false},
		{gateways.Stripe, "", "sk_test_hush", "w", false, true},
		{gateways.Stripe, "", "rk_live_hush", "w", true, true},
		{gateways.Stripe, "", "sk_live_hush", "w", false, false},
		{gateways.Stripe, "", "rk_test_hush", "w", true, false},
		{gateways.Stripe, "", "pk_test_hush", "w", false, false},
		{gateways.Stripe, "", "sk_test_hush\n", "w", false, false},
		{gateways.Stripe, "", "sk_test_hush", "", false, false},
		{gateways.PayPal, "a", "hush", "w", true, true},
		{gateways.PayPal, "", "hush", "w", true, false},
		{gateways.PayPal, "a", "hush", "", true, false},
		{"CASH", "a", "hush", "w", true, false},
	} {
		_, err := gateways.Open(servers.Config, c.provider, gateways.Credentials{KeyID: c.keyID, Secret: c.secret, Webhook: c.webhook, Live: c.live})
		if c.fit {
			require.NoError(t, err, "%+v", c)
		} else {
			requireRefused(t, err)
			require.NotContains(t, err.Error(), "hush")
		}
	}
}

func TestCheckRefusesRevokedCredentialsWithoutQuotingThem(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		require.NoError(t, s.gateway.Check(t.Context()))
		s.Revoke()
		err := s.gateway.Check(t.Context())
		requireRefused(t, err)
		require.Regexp(t, `^\w+ does not accept these credentials$`, err.Error())
	}
}

func TestOnlyRazorpayChargesTransfersAndHasOtherStyles(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		_, charges := s.gateway.(gateways.Charger)
		_, transfers := s.gateway.(gateways.Transferrer)
		require.Equal(t, s.Provider == gateways.Razorpay, charges)
		require.Equal(t, charges, transfers)
		if !charges {
			_, err := s.gateway.Start(t.Context(), styled("a", gateways.Embedded))
			requireRefused(t, err)
		}
	}
}
