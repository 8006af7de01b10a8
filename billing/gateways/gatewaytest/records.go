package gatewaytest

import (
	"cmp"
	"slices"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/money"
)

// Kind is a kind of thing that moves money.
type Kind string

// The kinds.
const (
	// Payments that can be left pending are Razorpay's recurring charges and PayPal's captures.
	Payments  Kind = "payments"
	Refunds   Kind = "refunds"
	Transfers Kind = "transfers"
)

// Record is something that the provider has made.
type Record struct {
	ID, Reference string
	Amount        money.Money
	// State is Pending for a checkout that is open, Done for one that is paid, and Failed for one that has ended unpaid.
	State gateways.State
	// Style and URL are a checkout's.
	Style gateways.Style
	URL   string
	// CheckoutID is a payment's, PaymentID a refund's, and Account a transfer's.
	CheckoutID, PaymentID, Account string
}

type checkout struct {
	Record
	// orderID is Razorpay's.
	orderID string
	notes   map[string]string
	// invoiceID is PayPal's.
	invoiceID string
	cancelled bool
	// mandate is what paying it grants.
	mandate *mandate
	// forCharge is an order that was made for a mandate and not for a payer.
	forCharge bool
	tries     []*payment
}

type mandate struct {
	gateways.Mandate
	limit int64
}

// stage is how far a payment has come.
type stage int

const (
	// approved waits for the merchant to capture it.
	approved stage = iota
	// processing waits for a bank.
	processing
	captured
	failed
)

type payment struct {
	id       string
	checkout *checkout
	amount   money.Money
	stage    stage
	mandate  *mandate
	// delayed has been processing.
	delayed bool
	// doomed is approved at PayPal with a card that will be declined.
	doomed bool
}

type movement struct {
	Record
	kind    Kind
	payment *payment
	notes   map[string]string
}

const (
	declineReason  = "The payment was declined by the bank."
	transferReason = "The linked account is not active."
)

// Checkouts lists the links, sessions and orders that were made for payers, oldest first, as do the other lists.
func (m *Merchant) Checkouts() []Record {
	defer m.servers.lock()()
	var records []Record
	for _, c := range m.checkouts {
		if !c.forCharge {
			records = append(records, c.Record)
		}
	}
	return records
}

// Payments lists the money that was taken, by any way.
func (m *Merchant) Payments() []Record {
	return m.listPayments(func(p *payment) bool { return p.stage == captured })
}

// Charges lists every try under a mandate, whatever came of it.
func (m *Merchant) Charges() []Record {
	return m.listPayments(func(p *payment) bool { return p.checkout.forCharge })
}

func (m *Merchant) listPayments(wanted func(*payment) bool) []Record {
	defer m.servers.lock()()
	states := map[stage]gateways.State{captured: gateways.Done, failed: gateways.Failed}
	var records []Record
	for _, p := range filter(m.payments, wanted) {
		records = append(records, Record{
			ID: p.id, Reference: p.checkout.Reference, CheckoutID: p.checkout.ID, Amount: p.amount, State: cmp.Or(states[p.stage], gateways.Pending),
		})
	}
	return records
}

// Refunds lists the refunds in every state.
func (m *Merchant) Refunds() []Record { return m.listMovements(Refunds) }

// Transfers lists the transfers in every state.
func (m *Merchant) Transfers() []Record { return m.listMovements(Transfers) }

func (m *Merchant) listMovements(kind Kind) []Record {
	defer m.servers.lock()()
	var records []Record
	for _, v := range m.movements {
		if v.kind == kind {
			records = append(records, v.Record)
		}
	}
	return records
}

func (m *Merchant) checkout(name string) *checkout {
	return first(m.checkouts, func(c *checkout) bool { return name != "" && (name == c.ID || name == c.URL || name == c.orderID) })
}

func (m *Merchant) payment(id string) *payment {
	return first(m.payments, func(p *payment) bool { return p.id == id })
}

func (m *Merchant) movement(id string) *movement {
	return first(m.movements, func(v *movement) bool { return v.ID == id })
}

func (m *Merchant) refundsOf(p *payment) []*movement {
	return filter(m.movements, func(v *movement) bool { return v.kind == Refunds && v.payment == p })
}

// refunded counts pending refunds too.
func (m *Merchant) refunded(p *payment) (minorUnits int64) {
	for _, v := range m.refundsOf(p) {
		if v.State != gateways.Failed {
			minorUnits += v.Amount.MinorUnits
		}
	}
	return minorUnits
}

func (c *checkout) lastTry() *payment {
	if len(c.tries) == 0 {
		return nil
	}
	return c.tries[len(c.tries)-1]
}

func first[T any](all []*T, fits func(*T) bool) *T {
	if at := slices.IndexFunc(all, fits); at >= 0 {
		return all[at]
	}
	return nil
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !keep(item) })
}

// newestFirst renders a list in the providers' order. It is never null.
func newestFirst[T any](all []T, render func(T) object) []object {
	items := []object{}
	for _, item := range slices.Backward(all) {
		items = append(items, render(item))
	}
	return items
}
