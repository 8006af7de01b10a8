package gatewaytest

import (
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
)

// Merchant is one seller's account with a provider, in one mode.
type Merchant struct {
	Provider    gateways.Provider
	Credentials gateways.Credentials

	servers *Servers
	dialect dialect

	webhookURL string
	revoked    bool
	tokens     map[string]bool
	answered   map[string]answered
	faults     []fault
	slow       []Kind
	declines   int

	checkouts []*checkout
	payments  []*payment
	movements []*movement
	held      Events
}

// TestMerchant opens an account with test credentials.
func (s *Servers) TestMerchant(provider gateways.Provider) *Merchant {
	return s.merchant(provider, false)
}

// LiveMerchant opens an account with live credentials.
func (s *Servers) LiveMerchant(provider gateways.Provider) *Merchant {
	return s.merchant(provider, true)
}

func (s *Servers) merchant(provider gateways.Provider, live bool) *Merchant {
	defer s.lock()()
	require.Contains(s.t, dialects, provider)
	m := &Merchant{
		Provider: provider, Credentials: dialects[provider].credentials(live),
		servers: s, dialect: dialects[provider], tokens: map[string]bool{}, answered: map[string]answered{},
	}
	s.merchants = append(s.merchants, m)
	return m
}

// SetWebhookURL says where events are delivered, those that are held already included.
func (m *Merchant) SetWebhookURL(url string) {
	defer m.servers.lock()()
	m.webhookURL = url
}

// RotateWebhook gives Credentials a new Webhook and keeps the old one as FormerWebhook.
// Events that were raised before are still signed with the old one.
func (m *Merchant) RotateWebhook() {
	defer m.servers.lock()()
	m.Credentials.FormerWebhook, m.Credentials.Webhook = m.Credentials.Webhook, m.dialect.credentials(m.Credentials.Live).Webhook
}

// Revoke makes the provider refuse the credentials from now on.
func (m *Merchant) Revoke() {
	defer m.servers.lock()()
	m.revoked = true
}

// ForgetKeys drops the idempotency keys and access tokens, as the passing of days does.
func (m *Merchant) ForgetKeys() {
	defer m.servers.lock()()
	clear(m.answered)
	clear(m.tokens)
}
