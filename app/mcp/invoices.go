package mcp

const (
	invoiceFields = "id number status issuedOn dueOn overdue total " + money + " due " + money
	partiesFields = "from: sellerDetails { name } to: payerDetails { name } account { id } sandbox"
	billFields    = "lines { description period { start end } quantity unitAmount amount " + money + " } subtotal " + money +
		" taxes { name ratePercent amount " + money + " }"
)

var invoiceTools = []tool{{
	name: "list_invoices", title: "Invoices", takes: invoiceSearch{},
	description: "Invoices to and from the organisation and its circles, newest first, with what is still due on each. " +
		"For what we owe, give direction RECEIVED and status ISSUED; for what we are owed, SENT and ISSUED. " +
		"Those with sandbox set are tests, and no real debt. For an invoice's lines, use get_invoice. Needs billing.read.",
	operation: `query McpInvoices($first: Int, $after: Cursor, $where: InvoiceWhereInput) {
		invoices(first: $first, after: $after, where: $where, orderBy: {field: CREATED_AT, direction: DESC}) { ` + pageFields + `
			nodes { ` + invoiceFields + ` ` + partiesFields + ` } } }`,
}, {
	name: "get_invoice", title: "One invoice", takes: ofInvoice{}, single: "invoice",
	description: "One invoice in full: its lines, taxes, what was paid, withheld and credited, and any dispute. Use it to explain a charge. Needs billing.read.",
	operation: `query McpInvoice($id: ID!) { invoices(first: 1, where: {id: $id}) { nodes {
		` + invoiceFields + ` ` + partiesFields + ` ` + billFields + ` origin note statusReason acceptance disputeReason
		paidAt paid ` + money + ` withheld ` + money + ` credited ` + money + ` } } }`,
}}

const received, sent invoiceDirection = "RECEIVED", "SENT"

type invoiceSearch struct {
	Direction   invoiceDirection `json:"direction,omitempty" jsonschema:"RECEIVED for those that the organisation itself pays, SENT for those that it issued. Leave it out for both, and its circles' too."`
	Status      invoiceStatus    `json:"status,omitempty" jsonschema:"ISSUED means that something is still to pay."`
	AccountID   string           `json:"accountID,omitempty" jsonschema:"Only this account's. From billing_status, list_billing_accounts or find_subscribers."`
	Number      shortText        `json:"number,omitempty" jsonschema:"The invoice's number, or part of it."`
	IssuedFrom  day              `json:"issuedFrom,omitempty" jsonschema:"Issued on or after this day."`
	IssuedUntil day              `json:"issuedUntil,omitempty" jsonschema:"Issued before this day, which is left out."`
	paging
}

func (a invoiceSearch) variables(tenantID string) object {
	conditions := object{
		"status": a.Status, "hasAccountWith": withID(a.AccountID), "or": containing(a.Number, "number"),
		"issuedOnGTE": a.IssuedFrom, "issuedOnLT": a.IssuedUntil,
	}
	switch a.Direction {
	case received:
		conditions["hasPayerWith"] = withID(tenantID)
	case sent:
		conditions["hasSellerWith"] = withID(tenantID)
	}
	return a.matching(conditions)
}

type ofInvoice struct {
	InvoiceID string `json:"invoiceID" jsonschema:"The id, from list_invoices, and not the invoice's number."`
}

func (a ofInvoice) variables(string) object { return object{"id": a.InvoiceID} }
