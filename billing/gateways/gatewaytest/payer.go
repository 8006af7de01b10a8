package gatewaytest

import (
	"cmp"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/money"
)

// Pay pays the checkout with that URL or id, or completes its payment that is approved or pending.
// It returns the payment's id. The money is taken at once, even at PayPal, where Approve is what a payer really does.
func (m *Merchant) Pay(checkout string) string {
	m.servers.t.Helper()
	return m.PayAmount(checkout, money.Money{})
}

// PayAmount is Pay with another amount or currency than was asked for.
func (m *Merchant) PayAmount(checkout string, amount money.Money) string {
	m.servers.t.Helper()
	defer m.servers.lock()()
	p := m.currentTry(checkout)
	p.amount, p.doomed = cmp.Or(amount, p.amount), false
	if p.stage == approved && m.Provider != gateways.Stripe {
		m.advance(p, approved)
	}
	m.advance(p, captured)
	return p.id
}

// Approve leaves the money untaken. At Razorpay and PayPal it waits to be collected.
// At Stripe it is a bank debit, which waits for Pay or Fail.
func (m *Merchant) Approve(checkout string) {
	m.servers.t.Helper()
	defer m.servers.lock()()
	p := m.currentTry(checkout)
	p.doomed = false
	if m.Provider == gateways.Stripe {
		m.advance(p, processing)
	} else {
		m.advance(p, approved)
	}
}

// Fail is a try that the bank declines, or the end of a pending payment.
// At PayPal a new try is an approval, and the decline comes when it is collected.
func (m *Merchant) Fail(checkout string) {
	m.servers.t.Helper()
	defer m.servers.lock()()
	p := m.currentTry(checkout)
	if m.Provider == gateways.PayPal && p.stage == approved {
		p.doomed = true
		m.advance(p, approved)
	} else {
		m.advance(p, failed)
	}
}

// PayLate captures the try that failed last, under the same id, as Razorpay does when a bank answers late.
// The checkout may have ended meanwhile.
func (m *Merchant) PayLate(checkout string) string {
	m.servers.t.Helper()
	defer m.servers.lock()()
	p := m.mustFind(checkout).lastTry()
	require.True(m.servers.t, m.Provider == gateways.Razorpay && p != nil && p.stage == failed, "%s has no failed try at Razorpay", checkout)
	m.advance(p, approved)
	m.advance(p, captured)
	return p.id
}

// Expire ends an open checkout. Razorpay's plain orders never end.
func (m *Merchant) Expire(checkout string) {
	m.servers.t.Helper()
	defer m.servers.lock()()
	c := m.mustFind(checkout)
	require.True(m.servers.t, c.State == gateways.Pending && c.Style != gateways.Embedded, "%s cannot expire", checkout)
	m.end(c)
}

// DeclineNextCharge makes the bank decline one charge under a mandate.
func (m *Merchant) DeclineNextCharge() {
	defer m.servers.lock()()
	m.declines++
}

func (m *Merchant) mustFind(name string) *checkout {
	m.servers.t.Helper()
	c := m.checkout(name)
	require.NotNil(m.servers.t, c, "this merchant has no checkout %q", name)
	return c
}

func (m *Merchant) currentTry(name string) *payment {
	m.servers.t.Helper()
	c := m.mustFind(name)
	require.Equal(m.servers.t, gateways.Pending, c.State, "%s can no longer be paid", name)
	if p := c.lastTry(); p != nil && (p.stage == approved || p.stage == processing) {
		return p
	}
	return m.newTry(c)
}

func (m *Merchant) newTry(c *checkout) *payment {
	p := &payment{id: m.dialect.newID(Payments), checkout: c, amount: c.Amount, mandate: c.mandate}
	c.tries, m.payments = append(c.tries, p), append(m.payments, p)
	return p
}

func (m *Merchant) advance(p *payment, to stage) {
	p.stage, p.delayed = to, p.delayed || to == processing
	switch {
	case to == captured:
		p.checkout.State = gateways.Done
	case to == failed && p.delayed && m.Provider != gateways.Razorpay:
		p.checkout.State = gateways.Failed
	}
	m.dialect.announce(m, p.checkout, p)
}

// take is the provider's attempt to get the money, once the merchant has asked for it.
func (m *Merchant) take(p *payment) {
	if slices.Contains(m.slow, Payments) {
		m.advance(p, processing)
	} else {
		m.advance(p, captured)
	}
}

func (m *Merchant) end(c *checkout) {
	c.State = gateways.Failed
	m.dialect.announce(m, c, nil)
}
