package gatewaytest

import (
	"github.com/teleops/teleops/billing/gateways"
)

const reversals Kind = "reversals"

// Reversals lists what was taken back of transfers. The PaymentID of each is its transfer's id.
func (m *Merchant) Reversals() []Record { return m.listMovements(reversals) }

func reversalsOf(c *call) []*movement {
	return filter(c.movements, func(v *movement) bool { return v.kind == reversals && v.PaymentID == c.id() })
}

func (z razorpay) reversal(v *movement) object {
	return object{"id": v.ID, "entity": "reversal", "transfer_id": v.PaymentID, "amount": v.Amount.MinorUnits, "currency": v.Amount.Currency, "notes": z.notes(v.notes)}
}

func (z razorpay) listReversals(c *call) reply {
	return z.page(c, newestFirst(reversalsOf(c), z.reversal))
}

func (z razorpay) reverse(c *call) reply {
	transfer := c.movement(c.id())
	if transfer == nil || transfer.kind != Transfers || transfer.State != gateways.Done {
		return c.bad(unknownID)
	}
	left := transfer.Amount
	for _, earlier := range reversalsOf(c) {
		left.MinorUnits -= earlier.Amount.MinorUnits
	}
	amount, notes := left, c.fields.under("notes")
	if c.fields.has("amount") {
		amount.MinorUnits = c.fields.number("amount")
	}
	if amount.MinorUnits < leastPaise || amount.MinorUnits > left.MinorUnits {
		return c.bad("The reversal amount must be from INR 1.00 to the amount transferred")
	}
	v := &movement{Record: Record{ID: randomID("rvrsl_"), Reference: notes[referenceKey], PaymentID: transfer.ID, Amount: amount, State: gateways.Done}, kind: reversals, notes: notes}
	c.movements = append(c.movements, v)
	return ok(z.reversal(v))
}
