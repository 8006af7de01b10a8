package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/stored"
)

// Invoice has no payer_id or customer_id until it is issued, so only its seller sees a draft.
// From then on a trigger lets only its status and what is due change.
type Invoice struct{ ent.Schema }

func (Invoice) Mixin() []ent.Mixin {
	return []ent.Mixin{record("invoice", access.Rule{Read: sellerAndPayer}), ofAccount{list: "invoices"}}
}

func (Invoice) Fields() []ent.Field {
	return []ent.Field{
		enum("status", "Where an invoice stands.", []choice{
			{"DRAFT", "Being written. Only the seller sees it."},
			{"PENDING_APPROVAL", "It waits for one of the seller's approvers."},
			{"ISSUED", "It has its number, and something is still due."},
			{"PAID", "Nothing more is due."},
			{"CREDITED", "Credit notes have cancelled all of it."},
			{"VOID", "It was withdrawn. If it had a number, it keeps it."},
			{"UNCOLLECTIBLE", "The seller wrote off what was due."},
		}),
		enum("origin", "What made an invoice.", []choice{
			{"SUBSCRIPTION", "An account's subscriptions."}, {"CREDITS", "A purchase of credits."}, {"ONE_OFF", "A person wrote it."},
			{"WORK", "Approved tasks."},
			{"SHORTFALL", "A refund at the gateway gave back money that the payer had already spent from the wallet. It is no sale, and has no tax."},
		}),
		enum("acceptance", "What an invoice's payer has said to it.", []choice{
			{"NOT_NEEDED", "It needs no approval from its payer."},
			{"AWAITED", "The payer has yet to approve it. It does not draw on the wallet."},
			{"ACCEPTED", "The payer approved it."},
			{"DISPUTED", "The payer objects. It can still accept it later."},
		}),
		optionalLine("dispute_reason", 500, "What the payer objects to, or once did."),
		optionalLine("number", 100, "Its number, from when it is issued.", filter),
		field.Int("financial_year").Optional().Nillable().Annotations(filter).Comment("The year in which its financial year starts."),
		field.Bool("sandbox").Immutable().Annotations(filter).Comment("Whether it is a sandbox's, and so no real invoice."),
		optionalDate("issued_on", "Its date.", filter),
		field.Int("due_days").Comment("How many days the payer has from its issue."),
		optionalDate("due_on", "The last day to pay it.", filter),
		currency("The currency of its amounts."),
		// A draft's contents stay out of the trail, which the payer would get them from at the issue.
		document("seller_details", &stored.Party{}, "Party", "The seller, as it was at the issue.", silent),
		document("payer_details", &stored.Party{}, "Party", "The payer, as it was at the issue.", silent),
		document("supply", &stored.Supply{}, "Supply", "How it is taxed.", silent),
		document("lines", []*stored.InvoiceLine{}, "[InvoiceLine!]", "What it is for.", redacted),
		document("taxes", []*stored.TaxLine{}, "[TaxLine!]", "Each tax, at each rate.", silent),
		document("exchange_rates", []*stored.AppliedRate{}, "[AppliedRate!]", "The rates that it was converted at.", silent),
		field.String("note").Optional().Nillable().Comment("Words for the payer."),
		field.String("footer").Optional().Nillable().Annotations(silent).Comment("The seller's standing text, such as its bank details."),
		amount("subtotal", "The sum of its lines, before tax."),
		sortedAmount("total", "With tax."),
		amount("paid", "What has been paid or withheld as tax, less what was given back."),
		amount("withheld", "The part of that which was withheld as tax."),
		amount("credited", "The sum of its credit notes."),
		sortedAmount("due", "What is still to pay."),
		// What a bonus paid goes back as a bonus, or a credit note would make it refundable.
		field.Int64("paid_by_bonus_minor").Default(0).Annotations(hidden, silent),
		optionalLine("status_reason", 500, "Why it is void or written off, or was sent back to draft."),
		moment("paid_at", "When it was paid in full."),
		moment("sent_at", "When it was last sent to its payer."),
		moment("viewed_at", "When its public page was first opened."),
		optionalDate("charge_failed_on", "When a charge under a mandate first failed. Dunning counts from then, if that is before its last day."),
		optionalDate("reopened_on", "When a refund last made it due again. Dunning counts from then, if that is after its last day, and no mandate charges it."),
		// The day of the last step of dunning that was taken.
		optionalDate("reminded_on", "", hidden, silent),
		// It is kept as it is: whoever reads this column can read the invoice too.
		field.String("link_token").Optional().Nillable().Unique().Sensitive().Annotations(hidden, silent),
		field.JSON("purchase", &stored.CreditPurchase{}).Optional().Annotations(hidden, silent),
		optionalRef("replaces_id"),
	}
}

func (Invoice) Edges() []ent.Edge {
	return []ent.Edge{
		to("seller", Tenant.Type, "Who sells.", filter),
		maybe("payer", Tenant.Type, "The tenant that pays, from when it is issued.", filter),
		many("credit_notes", CreditNote.Type, "What corrects it."),
		many("earnings", Earning.Type, "The work that its lines are for, each with its task."),
		many("checkouts", Checkout.Type, "The tries to pay it online."),
		many("payments", Payment.Type, "The payments made for it. What the wallet paid is among the account's `walletTransactions`."),
		many("replacements", Invoice.Type, "The invoice that was issued in its place. There is at most one."),
		edge.From("replaces", Invoice.Type).Ref("replacements").Field("replaces_id").Unique().Immutable().Comment("The invoice in whose place it was issued."),
	}
}

func (Invoice) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("seller_id", "sandbox", "financial_year", "number").Unique(), index.Fields("account_id", "status"), index.Fields("seller_id", "issued_on"),
		index.Fields("replaces_id").Unique(),
	}
}

func (Invoice) Annotations() []schema.Annotation {
	return node("A bill. Once issued it never changes: a credit note corrects it.", "invoices", "Those from and to you or your circles.",
		entsql.Checks(map[string]string{
			"invoice_due":          "due_minor = CASE WHEN status = 'ISSUED' OR status = 'PAID' OR status = 'CREDITED' THEN total_minor - credited_minor - paid_minor ELSE 0 END",
			"invoice_not_overpaid": "due_minor >= 0 AND paid_by_bonus_minor BETWEEN 0 AND paid_minor",
		}))
}

// CreditNote is append-only.
type CreditNote struct{ ent.Schema }

func (CreditNote) Mixin() []ent.Mixin {
	return []ent.Mixin{record("creditnote", access.Rule{Read: sellerAndPayer}), ofAccount{list: "credit_notes"}}
}

func (CreditNote) Fields() []ent.Field {
	return []ent.Field{
		ref("invoice_id"),
		line("number", 100, "Its number, from a series of its own.", filter),
		field.Int("financial_year").Annotations(filter).Comment("The year in which its financial year starts."),
		field.Bool("sandbox").Annotations(filter).Comment("Whether it is a sandbox's."),
		date("issued_on", "Its date.", filter),
		line("reason", 500, "Why it was issued."),
		currency("The currency of its amounts."),
		document("lines", []*stored.CreditLine{}, "[CreditLine!]", "What it takes back.", silent),
		document("taxes", []*stored.TaxLine{}, "[TaxLine!]", "The tax that it takes back, at the invoice's rates.", silent),
		amount("subtotal", "The sum of its lines, before tax."),
		sortedAmount("total", "With tax."),
	}
}

func (CreditNote) Edges() []ent.Edge {
	return []ent.Edge{under("invoice", Invoice.Type, "credit_notes", "The invoice that it corrects, whose parties it shares.", filter)}
}

func (CreditNote) Indexes() []ent.Index {
	return []ent.Index{index.Fields("seller_id", "sandbox", "financial_year", "number").Unique(), index.Fields("invoice_id", "id")}
}

func (CreditNote) Annotations() []schema.Annotation {
	return node("A correction that takes back part or all of an invoice.", "creditNotes", "Those from and to you or your circles.")
}

// NumberSeries is the last number that a seller gave out. Unlike a sequence, it rolls back, and so leaves no gap.
type NumberSeries struct{ ent.Schema }

func (NumberSeries) Mixin() []ent.Mixin {
	return []ent.Mixin{record("series", access.Rule{Unaudited: true})}
}

func (NumberSeries) Fields() []ent.Field {
	return []ent.Field{ref("seller_id"), field.String("name"), field.Int("financial_year"), field.Int("last")}
}

func (NumberSeries) Indexes() []ent.Index {
	return []ent.Index{index.Fields("seller_id", "name", "financial_year").Unique()}
}

func (NumberSeries) Annotations() []schema.Annotation { return unlisted() }
