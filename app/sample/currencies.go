package sample

import (
	"github.com/teleops/teleops/billing"
)

// moveACustomerToRupees has a customer who was invoiced in dollars by mistake, and whose account was then replaced.
func (a actor) moveACustomerToRupees(planID string) {
	const name = "Sample Exports"
	bills := a.billing()
	c := must(bills.CreateCustomer(a.ctx, billing.CreateCustomerInput{Name: name}))
	account := must(bills.OpenBillingAccount(a.ctx, billing.OpenBillingAccountInput{
		CustomerID: &c.ID, Settings: &billing.BillingAccountInput{Details: party(name, "23"), Currency: new("USD")},
	}))
	must(bills.Subscribe(a.ctx, billing.SubscribeInput{Keyed: keyed(), AccountID: &account.ID, PlanChoice: billing.PlanChoice{PlanID: planID}}))
	must(bills.MoveAccountToCurrency(a.ctx, billing.MoveAccountToCurrencyInput{Keyed: keyed(), AccountID: account.ID, Currency: "INR"}))
}
