package mcp

const (
	money         = "{ amount currency }"
	creditsFields = "credits { type channel available nextExpiryOn }"
	usageFields   = "usage { meter { key name } period { start end } used limit nearLimit }"
)

var billingTools = []tool{{
	name: "billing_status", title: "Billing status", takes: ofAccount{},
	description: "Where a billing account stands: its plans, wallet, credits, what is unpaid, the next bill's total, and alerts. " +
		"Start here for any general question about billing, or to learn why an account is locked. Needs billing.read.",
	operation: `query McpBillingStatus($accountID: ID) { billingStatus(accountID: $accountID) {
		summary account { id code lockedAt lockReason }
		subscriptions { plan { name } status cycle trialEndsOn renewsOn cancelsOn }
		wallet ` + money + ` unpaid ` + money + ` ` + creditsFields + `
		nextInvoice { issuesOn total ` + money + ` }
		alerts { urgent message } suggestions: actions { label targetID } } }`,
}, {
	name: "next_bill", title: "Next bill", takes: ofAccount{},
	description: "An estimate of an account's next invoice, line by line and with tax, if nothing more is used. Use it for when the next bill comes, " +
		"how much it will be, and why. There is no nextInvoice if none is to come, or an exchange rate is missing. " +
		"For bills that were issued, use list_invoices. Needs billing.read.",
	operation: `query McpNextBill($accountID: ID) { billingStatus(accountID: $accountID) {
		summary account { id } nextInvoice { issuesOn ` + billFields + ` total ` + money + ` } } }`,
}, {
	name: "usage", title: "Usage and limits", takes: ofAccount{},
	description: "What an account has used of each meter in the present period, against its plan's limits, and the credits that are left. " +
		"A meter with no limit is unlimited. For what the usage costs, use next_bill. Needs billing.read.",
	operation: `query McpUsage($accountID: ID) { billingStatus(accountID: $accountID) {
		summary account { id } ` + usageFields + ` ` + creditsFields + ` } }`,
}, {
	name: "plan_advice", title: "Plan advice", takes: planAdvice{},
	description: "What an account's real usage would cost each month, before tax, on the other plans that it could take: those that fit first, then the cheapest. " +
		"Use it for whether to upgrade or downgrade. A negative monthlySaving costs more. It changes nothing: a person changes plans in the console. Needs billing.read.",
	operation: `query McpPlanAdvice($accountID: ID) { planRecommendations(accountID: $accountID) {
		plan { name description } cycle basedOn { start end } monthlyCost ` + money + ` monthlySaving ` + money + ` fits exceeds } }`,
}, {
	name: "list_billing_accounts", title: "Billing accounts", takes: accountSearch{},
	description: "The billing accounts in which the organisation or its circles sell or pay. Use it to get the accountID of a customer, a circle or a supplier " +
		"for the other billing tools. Those with platform set are with the platform itself. Needs billing.read.",
	operation: `query McpBillingAccounts($first: Int, $after: Cursor, $where: BillingAccountWhereInput) {
		billingAccounts(first: $first, after: $after, where: $where) { ` + pageFields + ` nodes {
			id code currency platform sandbox seller { name } payer { name } customer { name } lockReason wallet ` + money + ` } } }`,
}}

type ofAccount struct {
	AccountID string `json:"accountID,omitempty" jsonschema:"From list_billing_accounts or find_subscribers. Leave it out for the organisation's own account with the platform."`
}

func (a ofAccount) variables(string) object { return withoutZeros(object{"accountID": a.AccountID}) }

type planAdvice struct {
	ofAccount
	paging
}

type accountSearch struct {
	Text shortText `json:"text,omitempty" jsonschema:"Part of the account's code, or of the name of its payer, customer or seller."`
	paging
}

func (a accountSearch) variables(string) object {
	return a.matching(object{"or": containing(a.Text, "code", "hasPayerWith.name", "hasCustomerWith.name", "hasSellerWith.name")})
}
