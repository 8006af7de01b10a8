package client

import (
	"context"
	"iter"
)

// BillingAccounts lists the accounts in which the caller sells or pays.
func (c *Client) BillingAccounts(ctx context.Context, where *BillingAccountWhereInput) iter.Seq2[BillingAccount, error] {
	return list(ctx, c, where, listBillingAccounts, func(r *listBillingAccountsResponse) ([]BillingAccount, PageInfo) {
		return r.BillingAccounts.Nodes, r.BillingAccounts.PageInfo
	})
}

// Invoices lists invoices, sent and received.
func (c *Client) Invoices(ctx context.Context, where *InvoiceWhereInput) iter.Seq2[Invoice, error] {
	return list(ctx, c, where, listInvoices, func(r *listInvoicesResponse) ([]Invoice, PageInfo) { return r.Invoices.Nodes, r.Invoices.PageInfo })
}

// Payments lists payments, made and received.
func (c *Client) Payments(ctx context.Context, where *PaymentWhereInput) iter.Seq2[Payment, error] {
	return list(ctx, c, where, listPayments, func(r *listPaymentsResponse) ([]Payment, PageInfo) { return r.Payments.Nodes, r.Payments.PageInfo })
}

// BillingStatus tells where an account stands. For "", it is the caller's own account with the platform.
func (c *Client) BillingStatus(ctx context.Context, accountID string) (BillingStatus, error) {
	var account *string
	if accountID != "" {
		account = &accountID
	}
	response, err := getBillingStatus(ctx, c, account)
	return response.BillingStatus, err
}

// RecordUsage counts events, each once for its key.
func (c *Client) RecordUsage(ctx context.Context, input RecordUsageInput) (UsageReceipt, error) {
	response, err := recordUsage(ctx, c, input)
	return response.RecordUsage, err
}

// RecordPayment records money that a seller has received for an invoice.
func (c *Client) RecordPayment(ctx context.Context, input RecordPaymentInput) (Payment, error) {
	response, err := keyed(&input.IdempotencyKey, func() (*recordPaymentResponse, error) { return recordPayment(ctx, c, input) })
	return response.RecordPayment, err
}

// SpendCredits takes credits from an account, and returns what is left.
func (c *Client) SpendCredits(ctx context.Context, input SpendCreditsInput) (CreditBalance, error) {
	response, err := keyed(&input.IdempotencyKey, func() (*spendCreditsResponse, error) { return spendCredits(ctx, c, input) })
	return response.SpendCredits, err
}

// BuyCredits buys packs of credits. They come once the invoice is paid, which is at once if the wallet covers it.
func (c *Client) BuyCredits(ctx context.Context, input BuyCreditsInput) (Invoice, error) {
	response, err := keyed(&input.IdempotencyKey, func() (*buyCreditsResponse, error) { return buyCredits(ctx, c, input) })
	return response.BuyCredits, err
}
