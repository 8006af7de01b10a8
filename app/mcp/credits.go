package mcp

import "cmp"

var creditTools = []tool{{
	name: "list_credit_packs", title: "Credit packs", takes: ofAccount{},
	description: "The packs of credits, such as for text messages, that an account's plans offer, with the credits that it has and the money in its wallet. " +
		"A price is for one pack, in the plan's currency and before tax. Call this before buy_credit_pack, for its accountID and offer. Needs billing.read.",
	operation: `query McpCreditPacks($accountID: ID) { billingStatus(accountID: $accountID) {
		summary account { id wallet: available ` + money + ` } ` + creditsFields + `
		subscriptions { status plan { name currency terms { packs: creditOffers { offer: key name type channel credits: size price: amount validDays } } } } } }`,
}, {
	name: "buy_credit_pack", title: "Buy a credit pack", takes: purchase{},
	description: "SPENDS MONEY, and cannot be undone. Call it only after the user has agreed to the pack, the count and the price from list_credit_packs. " +
		"It issues an invoice, with tax. If the wallet covers that, its status is PAID and the credits are there. If it is ISSUED, they come once a person pays it: do not buy again. " +
		"After a timeout or any doubt, repeat the call with the same idempotencyKey, which gives the same invoice. " +
		"Needs mcp.spend, billing.read and billing.pay, within the key's spending limit. A seller who buys for a customer needs billing.manage in place of billing.pay.",
	operation: `mutation McpBuyCreditPack($input: BuyCreditsInput!) { buyCredits(input: $input) { createdAt ` + invoiceFields + ` ` + billFields + ` } }`,
}}

type purchase struct {
	AccountID      string    `json:"accountID" jsonschema:"The account that pays and gets the credits: account.id from list_credit_packs."`
	Offer          string    `json:"offer" jsonschema:"The pack's offer, from list_credit_packs."`
	Count          packCount `json:"count,omitempty" jsonschema:"How many packs, not how many credits. 1 by default."`
	IdempotencyKey shortText `json:"idempotencyKey" jsonschema:"Make up one that was never used, from today's date and some random characters. Keep it for every retry of this purchase: a new one buys again."`
}

func (a purchase) variables(string) object {
	a.Count = cmp.Or(a.Count, 1)
	return object{"input": a}
}
