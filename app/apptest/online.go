package apptest

import (
	"cmp"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
	"github.com/teleops/teleops/notify/msg91/msg91test"
)

// Outside is the services that a server calls, played on loopback.
type Outside struct {
	*gatewaytest.Servers
	MSG91 *msg91test.Server
}

// playOutside is done for every server, so that no test can reach a real service.
func (s *Server) playOutside(settings *app.Settings) {
	s.Outside = Outside{gatewaytest.Start(s.t), msg91test.Start(s.t)}
	config := s.Outside.Config
	settings.RazorpayURL, settings.StripeURL, settings.PayPalURL, settings.MSG91URL = config.RazorpayURL, config.StripeURL, config.PayPalURL, s.Outside.MSG91.URL
}

// Credentials is the input that connects a merchant.
func Credentials(m *gatewaytest.Merchant) V {
	input := V{"provider": m.Provider, "live": m.Credentials.Live, "secret": m.Credentials.Secret, "webhookSecret": m.Credentials.Webhook, "enabled": true}
	if m.Credentials.KeyID != "" {
		input["keyID"] = m.Credentials.KeyID
	}
	return input
}

// UseGateway makes a merchant the client's gateway, and points its webhooks at the server.
func (c *Client) UseGateway(m *gatewaytest.Merchant) *gatewaytest.Merchant {
	c.t.Helper()
	m.SetWebhookURL(c.server.URL + PathOf(c.Mutate("setPaymentGateway", Credentials(m), "webhookURL").OK().Get("webhookURL").Str))
	return m
}

// GoLive connects a new live merchant.
func (c *Client) GoLive(provider gateways.Provider) *gatewaytest.Merchant {
	c.t.Helper()
	return c.UseGateway(c.server.Outside.LiveMerchant(provider))
}

// PathOf returns what follows the server's public address.
func PathOf(address string) string { return strings.TrimPrefix(address, settings.PublicURL) }

// Checkout begins an online payment, and returns its id and its address.
func (a Account) Checkout(input V) (id, address string) {
	a.t.Helper()
	c := a.Mutate("startCheckout", Once(input), "id url orderID").OK()
	return c.Get("id").Str, cmp.Or(c.Get("url").Str, c.Get("orderID").Str)
}

// Hear has a merchant's events delivered and worked.
func (s *Server) Hear(m *gatewaytest.Merchant) {
	s.t.Helper()
	m.DeliverEvents()
	s.WorkJobs()
}

// Reconcile is the scheduled job, as if all that it waits for were late. It works what that queues.
func (s *Server) Reconcile() {
	s.t.Helper()
	s.Exec("UPDATE checkouts SET look_at = now() WHERE look_at IS NOT NULL")
	s.Exec("UPDATE refunds SET updated_at = now() - interval '2 hours' WHERE status = 'PENDING'")
	require.NoError(s.t, s.Services.Billing.Reconcile(s.t.Context()))
	s.WorkJobs()
}

// RetryJobs works the jobs that have failed, without their wait.
func (s *Server) RetryJobs() {
	s.t.Helper()
	s.Exec("UPDATE river_job SET state = 'available', scheduled_at = now() WHERE state IN ('retryable', 'scheduled', 'available')")
	s.WorkJobs()
}

// RunSettlement is the scheduled run, at the server's time. It works what that queues.
func (s *Server) RunSettlement() {
	s.t.Helper()
	require.NoError(s.t, s.Services.Billing.Payouts.Run(s.withClock(s.t.Context())))
	s.WorkJobs()
}
