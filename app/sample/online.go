package sample

import (
	"context"
	"net/http"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/billing/payouts"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/checkout"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/schema/stored"
)

// madeUpGateway stands in for Razorpay while the sample loads. Whatever it is asked for is paid at once.
type madeUpGateway struct {
	gateways.Gateway
	gateways.Transferrer
	last *gateways.Order
}

func (g madeUpGateway) Start(_ context.Context, order gateways.Order) (gateways.Checkout, error) {
	*g.last = order
	return gateways.Checkout{ID: "sample_" + order.Reference}, nil
}

func (g madeUpGateway) Read(context.Context, http.Header, []byte) (gateways.Event, error) {
	id := "sample_" + g.last.Reference
	return gateways.Event{ID: id, Type: "payment.captured", CheckoutID: id, Payment: &gateways.Payment{ID: "pay_sample", Amount: g.last.Amount, Mandate: &gateways.Mandate{}}}, nil
}

func (madeUpGateway) Transfer(context.Context, gateways.TransferRequest) (gateways.Movement, error) {
	return gateways.Movement{ID: "trf_sample", State: gateways.Done}, nil
}

// aCustomerPaysOnline has the platform collect an invoice and settle it. It leaves no credentials, so the sample calls no gateway.
func aCustomerPaysOnline(operator, seller actor) {
	bills, db := operator.billing(), operator.services.DB
	ctx := merchants.WithStandIn(operator.ctx, madeUpGateway{last: &gateways.Order{}})
	gateway := must(bills.Merchants.SetPaymentGateway(ctx, merchants.PaymentGatewayInput{
		Provider: stored.GatewayProvider(gateways.Razorpay), Live: true, KeyID: new("rzp_live_sample"), Secret: new("sample"), WebhookSecret: new("sample"),
	}))
	must(bills.Payouts.SetPayoutAgreement(ctx, payouts.PayoutAgreementInput{SellerID: &seller.tenant.ID, LinkedAccount: new("acc_SampleAccount1")}))

	messages := seller.services.Notices
	must(messages.SetNoticeSettings(seller.ctx, stored.NoticeSettings{Color: new("#0b6b5d"), Signature: new("Sample Tower Services, accounts"), Channels: []stored.NoticeChannel{stored.ByMail, stored.ByInbox}}))
	must(messages.SetNoticeTemplate(seller.ctx, notices.NoticeTemplateInput{Kind: stored.ReminderNotice, Body: new("Dear {payer},\n\n{due} of invoice {invoice} is due on {dueOn}.")}))
	must(messages.SetTextingAccount(seller.ctx, notices.TextingAccountInput{AuthKey: "sample", WhatsappLanguage: "en"}))
	c := must(bills.CreateCustomer(seller.ctx, billing.CreateCustomerInput{Name: "Sample Cold Storage", Email: new(Email("coldstorage"))}))
	account := must(bills.OpenBillingAccount(seller.ctx, billing.OpenBillingAccountInput{CustomerID: &c.ID, Settings: &billing.BillingAccountInput{Details: party(c.Name, "23")}}))
	bill := func(description string, rupees int64) *ent.Invoice {
		return must(bills.CreateInvoice(seller.ctx, billing.CreateInvoiceInput{Keyed: keyed(), AccountID: account.ID, Issue: true, UpdateInvoiceInput: billing.UpdateInvoiceInput{
			DueDays: new(90), Lines: []*billing.InvoiceLineInput{{Description: description, Quantity: decimal.NewFromInt(1), UnitAmount: decimal.NewFromInt(rupees)}},
		}}))
	}
	must(bills.StartCheckout(viewer.With(ctx, viewer.From(seller.ctx)), billing.StartCheckoutInput{
		Keyed: keyed(), InvoiceID: &bill("Mounting a rooftop antenna", 8400).ID, Style: checkout.StyleWITH_MANDATE,
	}))
	must("", bills.TakeWebhook(ctx, operator.tenant.ID+"/razorpay/live", nil, []byte(`{"sample": true}`)))
	must("", bills.ProcessGatewayEvent(ctx, must(db.GatewayEvent.Query().OnlyID(ctx))))
	must("", bills.Payouts.Transfer(ctx, must(bills.Payouts.SettleSeller(ctx, seller.tenant.ID))[0].ID))
	must(bills.CancelMandate(seller.ctx, must(db.Mandate.Query().OnlyID(seller.ctx))))
	must(bills.Merchants.RemoveCredentials(ctx, gateway.ID))
	bill("Yearly inspection of the mast", 3150)
	anInvoiceIsReissued(seller)
}
