package sample

import (
	"bytes"

	"github.com/99designs/gqlgen/graphql"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/pdf"
	"github.com/teleops/teleops/schema/stored"
)

// theWorkIsBilled turns the approved task into its three invoices, and leaves each at another stage.
func theWorkIsBilled(operator, circle, vendor actor) {
	subvendor, crew := operator.signIn("subvendor"), operator.signIn("crew")
	subvendor.sellAs("Sample Tower Services", "998734")
	must(circle.billing().SetSellerSettings(circle.ctx, stored.SellerSettings{Details: party(circle.tenant.Name, "23"), SAC: new("998413")}))
	for _, seller := range []actor{operator, vendor, subvendor, crew} {
		must(seller.billing().CreatePaymentOption(seller.ctx, billing.PaymentOptionInput{
			Method: "BANK_TRANSFER", Name: "Sample Bank", Instructions: "Sample data: there is no account to pay into.",
		}))
	}
	db, bills := circle.services.DB, circle.billing()
	must("", bills.EarnNow(circle.stranger(), must(db.Task.Query().Where(task.StatusEQ(task.StatusAPPROVED)).OnlyID(circle.ctx))))

	claim := func(payer actor) *ent.Payment {
		inv := must(db.Invoice.Query().Where(invoice.PayerID(payer.tenant.ID), invoice.OriginEQ(invoice.OriginWORK)).Only(payer.ctx))
		must(bills.UpdateBillingAccount(payer.ctx, inv.AccountID, billing.BillingAccountInput{WithholdingPercent: new(decimal.NewFromInt(2))}))
		must(bills.AcceptInvoice(payer.ctx, billing.InvoiceInput{Keyed: keyed(), InvoiceID: inv.ID}))
		var receipt bytes.Buffer
		must("", pdf.New("Sample Bank", "A made-up receipt").Write(&receipt))
		return must(bills.ClaimPayment(payer.ctx, billing.ClaimPaymentInput{
			Keyed: keyed(), InvoiceID: inv.ID, Amount: &money.Input{Amount: must(bills.ToPay(payer.ctx, inv)).Amount.Amount(), Currency: inv.Currency},
			Method: new(stored.PaymentMethod("BANK_TRANSFER")), Reference: "SAMPLE-0001", Proof: graphql.Upload{File: bytes.NewReader(receipt.Bytes())},
		}))
	}
	claim(vendor)
	must(bills.ApprovePayment(crew.ctx, billing.PaymentInput{Keyed: keyed(), PaymentID: claim(subvendor).ID}))
	aCustomerPaysOnline(operator, subvendor)
}
