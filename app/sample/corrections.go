package sample

import (
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing"
)

// anInvoiceIsReissued has an invoice go out with the wrong state, be reissued with the right one, and then be paid in part with tax withheld.
func anInvoiceIsReissued(seller actor) {
	ctx, bills := seller.ctx, seller.billing()
	customer := must(bills.CreateCustomer(ctx, billing.CreateCustomerInput{Name: "Sample Paper Mill", Email: new(Email("papermill"))}))
	account := must(bills.OpenBillingAccount(ctx, billing.OpenBillingAccountInput{
		CustomerID: &customer.ID,
		Settings:   &billing.BillingAccountInput{Details: party(customer.Name, "23"), WithholdingPercent: new(decimal.NewFromInt(2))},
	}))
	line := &billing.InvoiceLineInput{Description: "Laying fibre to the gatehouse", Quantity: decimal.NewFromInt(1), UnitAmount: decimal.NewFromInt(20_000)}
	original := must(bills.CreateInvoice(ctx, billing.CreateInvoiceInput{
		Keyed:              keyed(),
		AccountID:          account.ID,
		Issue:              true,
		UpdateInvoiceInput: billing.UpdateInvoiceInput{DueDays: new(90), Lines: []*billing.InvoiceLineInput{line}},
	}))

	must(bills.UpdateBillingAccount(ctx, account.ID, billing.BillingAccountInput{Details: party(customer.Name, "27")}))
	replacement := must(bills.ReissueInvoice(ctx, billing.InvoiceReasonInput{
		InvoiceInput: billing.InvoiceInput{Keyed: keyed(), InvoiceID: original.ID},
		Reason:       "The mill is registered in Maharashtra.",
	}))
	receipt := transfer(11_600)
	receipt.Reference = new("UTR 20417")
	must(bills.RecordPayment(ctx, billing.RecordPaymentInput{InvoiceID: replacement.ID, Receipt: receipt, WithholdAtAccountRate: true}))
}
