package gatewaytest

import (
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/money"
)

// referenceKey is where the clients put their reference, in notes and metadata.
const referenceKey = "teleops_reference"

// LeavePending keeps new things of these kinds pending, and no others. Finish or Reject ends a refund
// or a transfer, and Pay or Fail a payment.
func (m *Merchant) LeavePending(kinds ...Kind) {
	defer m.servers.lock()()
	m.slow = kinds
}

// Finish completes a pending refund or transfer.
func (m *Merchant) Finish(id string) {
	m.servers.t.Helper()
	m.conclude(id, gateways.Done)
}

// Reject fails a refund or a transfer, even one that seemed done.
func (m *Merchant) Reject(id string) {
	m.servers.t.Helper()
	m.conclude(id, gateways.Failed)
}

func (m *Merchant) conclude(id string, state gateways.State) {
	m.servers.t.Helper()
	defer m.servers.lock()()
	v := m.movement(id)
	require.True(m.servers.t, v != nil && v.State != state && v.State != gateways.Failed, "no refund or transfer %q can become %s", id, state)
	v.State = state
	m.dialect.announceMovement(m, v, false)
}

// RefundFromDashboard makes a refund that has no reference, and returns its id.
func (m *Merchant) RefundFromDashboard(paymentID string, amount money.Money) string {
	m.servers.t.Helper()
	defer m.servers.lock()()
	p := m.payment(paymentID)
	require.True(m.servers.t, p != nil && m.canRefund(p, amount), "%s of %q cannot be refunded", amount, paymentID)
	return m.refund(p, amount, "", nil).ID
}

func (m *Merchant) unrefunded(p *payment) money.Money {
	return money.Money{MinorUnits: p.amount.MinorUnits - m.refunded(p), Currency: p.amount.Currency}
}

func (m *Merchant) canRefund(p *payment, amount money.Money) bool {
	return p.stage == captured && amount.Currency == p.amount.Currency && amount.MinorUnits > 0 && amount.MinorUnits <= m.unrefunded(p).MinorUnits
}

func (m *Merchant) refund(p *payment, amount money.Money, reference string, notes map[string]string) *movement {
	return m.move(&movement{Record: Record{Reference: reference, PaymentID: p.id, Amount: amount}, kind: Refunds, payment: p, notes: notes})
}

func (m *Merchant) move(v *movement) *movement {
	v.ID, v.State = m.dialect.newID(v.kind), gateways.Done
	if slices.Contains(m.slow, v.kind) {
		v.State = gateways.Pending
	}
	m.movements = append(m.movements, v)
	m.dialect.announceMovement(m, v, true)
	return v
}
