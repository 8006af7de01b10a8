package sample

import (
	"bytes"
	"crypto/rand"
	"embed"
	"fmt"
	"time"

	"cloud.google.com/go/civil"
	"github.com/99designs/gqlgen/graphql"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/billing/catalog"
	"github.com/teleops/teleops/billing/credits"
	"github.com/teleops/teleops/billing/exchange"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/stored"
)

//go:embed *.yaml
var priceLists embed.FS

// theBooks has two months of billing behind it, or six with history, and enough in the tenants' wallets for about a year more.
func theBooks(operator, corporate, circle, gujarat, mumbai, vendor actor) {
	months := map[Size]int{Small: 2, WithHistory: 6}[operator.size]
	start := time.Now().AddDate(0, 0, -8-31*months)
	for currency, rate := range map[string]string{"INR": "83", "PKR": "278", "GBP": "0.79", "EUR": "0.92", "CAD": "1.36", "AUD": "1.52"} {
		must(exchange.Set(operator.ctx, operator.services.DB, exchange.SetExchangeRateInput{
			Currency: currency, PerDollar: decimal.RequireFromString(rate), StartsOn: &civil.Date{Year: 2026, Month: time.January, Day: 1},
		}))
	}
	operator.sellAs("Sample Teleops Services", "998315")
	operator.offerPlans(priceLists, "platform.yaml")
	plans, then := operator.offerPlans(catalog.Examples, "examples/circles.yaml"), operator.at(start)
	ofCorporate := then.enrol(corporate, "27", plans["corporate"])
	ofCircle := then.enrol(circle, "23", plans["circle"], &billing.AddOnInput{Key: "gps_premium", Quantity: 1})
	must(then.billing().ConsolidateAccounts(then.ctx, billing.ConsolidateAccountsInput{
		AccountID: ofCorporate, CircleAccountIDs: []string{then.enrol(gujarat, "24", plans["circle"]), then.enrol(mumbai, "27", plans["circle"])},
	}))
	for accountID, amount := range map[string]int64{ofCorporate: 7_340_000, ofCircle: 2_630_000} {
		must(then.billing().TopUpWallet(then.ctx, billing.TopUpWalletInput{AccountID: accountID, Receipt: transfer(amount * int64(12+months) / 14)}))
	}
	if operator.size == WithHistory {
		messages := then.offerPlans(priceLists, "messages.yaml")["messages"]
		must(then.billing().Subscribe(then.ctx, billing.SubscribeInput{Keyed: keyed(), AccountID: &ofCircle, PlanChoice: billing.PlanChoice{PlanID: messages.ID}}))
	}
	for month := 1; month <= months; month++ {
		later := operator.at(start.AddDate(0, 0, 1+31*month))
		must(later.billing().RunBilling(later.ctx, billing.AccountInput{AccountID: ofCorporate}))
		must(later.billing().RunBilling(later.ctx, billing.AccountInput{AccountID: ofCircle}))
	}
	theVendorsCustomers(vendor)
}

func theVendorsCustomers(vendor actor) {
	vendor.sellAs("Sample Infra", "998716")
	monitoring, bills := vendor.offerPlans(priceLists, "vendor.yaml")["standard"], vendor.billing()
	open := func(seller actor, name string, sandbox bool, details *stored.Party) string {
		c := must(bills.CreateCustomer(seller.ctx, billing.CreateCustomerInput{Name: name, Email: new(Email("customer"))}))
		id := must(bills.OpenBillingAccount(seller.ctx, billing.OpenBillingAccountInput{
			CustomerID: &c.ID, Sandbox: sandbox, Settings: &billing.BillingAccountInput{Details: details},
		})).ID
		must(bills.Subscribe(seller.ctx, billing.SubscribeInput{Keyed: keyed(), AccountID: &id, PlanChoice: billing.PlanChoice{PlanID: monitoring.ID}}))
		return id
	}
	if vendor.size == WithHistory {
		vendor.newPast(9, func(then actor, i int) string {
			return open(then, fmt.Sprint("Sample Plant ", i+1), false, party(fmt.Sprint("Sample Plant ", i+1), "23"))
		}).until(0)
	}
	open(vendor, "Sample Sandbox", true, nil)

	ctx, accountID := vendor.ctx, open(vendor.at(time.Now().AddDate(0, 0, -10)), "Sample Cement Works", false, party("Sample Cement Works", "22"))
	first := must(vendor.services.DB.Invoice.Query().Where(invoice.AccountID(accountID)).Only(ctx))
	must(bills.RecordPayment(ctx, billing.RecordPaymentInput{InvoiceID: first.ID, Receipt: transfer(first.Total().Amount().IntPart() + 268), RefundExcess: true}))
	must(bills.RecordUsage(ctx, billing.RecordUsageInput{AccountID: accountID, Events: []*billing.UsageEventInput{
		{Key: "callout-1", Meter: "callouts", Quantity: decimal.NewFromInt(1)}, {Key: "callout-2", Meter: "callouts", Quantity: decimal.NewFromInt(1)},
	}}))
	must(bills.SpendCredits(ctx, billing.SpendCreditsInput{Keyed: keyed(), AccountID: accountID, Kind: credits.Kind{Type: "alarm", Channel: new("sms")}, Quantity: 42}))
	must(bills.SetAccountPrice(ctx, billing.SetAccountPriceInput{
		AccountID: accountID, PlanID: monitoring.ID, Charge: "base", Price: &stored.Price{Model: stored.Flat, Amount: new(decimal.NewFromInt(6900))},
		StartsOn: &first.Lines[0].Period.End,
	}))
	repair := billing.CreateInvoiceInput{Keyed: keyed(), AccountID: accountID, Issue: true, UpdateInvoiceInput: billing.UpdateInvoiceInput{
		DueDays: new(30), Lines: []*billing.InvoiceLineInput{{Description: "Replacing a rectifier module", Quantity: decimal.NewFromInt(2), UnitAmount: decimal.NewFromInt(4630)}},
	}}
	must(bills.IssueCreditNote(ctx, billing.IssueCreditNoteInput{
		InvoiceReasonInput: billing.InvoiceReasonInput{
			InvoiceInput: billing.InvoiceInput{Keyed: keyed(), InvoiceID: must(bills.CreateInvoice(ctx, repair)).ID}, Reason: "One module was under warranty.",
		},
		Lines: []*billing.CreditLineInput{{Line: 1, Amount: decimal.NewFromInt(4630)}},
	}))
	repair.Keyed, repair.Issue = keyed(), false
	must(bills.CreateInvoice(ctx, repair))
	if vendor.size == WithHistory {
		vendor.moveACustomerToRupees(monitoring.ID)
	}
}

func (a actor) billing() *billing.Service { return a.services.Billing }

func (a actor) at(moment time.Time) actor {
	a.ctx = clock.At(a.ctx, moment)
	return a
}

func keyed() billing.Keyed { return billing.Keyed{IdempotencyKey: rand.Text()} }

func transfer(rupees int64) billing.Receipt {
	return billing.Receipt{Keyed: keyed(), Amount: &money.Input{Amount: decimal.NewFromInt(rupees), Currency: "INR"}, Method: "BANK_TRANSFER"}
}

// party has a GSTIN whose check character is right, and whose PAN nobody can have.
func party(name, state string) *stored.Party {
	start := state + "SAMXL0000S1Z"
	return &stored.Party{
		Name: &name, Address: new("1 Sample Road"), City: new("Sample Town"), PostalCode: new("400000"), GSTIN: new(start + string(tax.CheckCharacter(start))),
	}
}

func (a actor) sellAs(name, sac string) {
	must(a.billing().SetSellerSettings(a.ctx, stored.SellerSettings{Details: party(name, "23"), SAC: &sac, Footer: new("Sample data: there is nothing to pay.")}))
}

// offerPlans returns a price list's plans by their keys.
func (a actor) offerPlans(files embed.FS, name string) map[string]*ent.Plan {
	plans := map[string]*ent.Plan{}
	file := &graphql.Upload{File: bytes.NewReader(must(files.ReadFile(name)))}
	for _, change := range must(catalog.ApplyForCaller(a.ctx, a.services.DB, catalog.ApplyPriceListInput{File: file})) {
		plans[change.PlanKey] = change.Plan
	}
	return plans
}

// enrol returns the id of the payer's new account.
func (a actor) enrol(payer actor, state string, p *ent.Plan, addOns ...*billing.AddOnInput) string {
	account := must(a.billing().OpenBillingAccount(a.ctx, billing.OpenBillingAccountInput{
		PayerID: &payer.tenant.ID, Settings: &billing.BillingAccountInput{Details: party(payer.tenant.Name, state)},
	}))
	must(a.billing().Subscribe(a.ctx, billing.SubscribeInput{Keyed: keyed(), AccountID: &account.ID, PlanChoice: billing.PlanChoice{PlanID: p.ID, AddOns: addOns}}))
	return account.ID
}
