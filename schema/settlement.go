package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

var sellerAndOperators = access.By(access.Party("seller_id"), access.CorporateOf("seller_id"), access.Operators()).With(permission.BillingRead)

// PayoutAgreement is what the operator has agreed with a seller. The platform's own row has the default fee.
type PayoutAgreement struct{ ent.Schema }

func (PayoutAgreement) Mixin() []ent.Mixin {
	return []ent.Mixin{record("payterms", access.Rule{Read: sellerAndOperators})}
}

func (PayoutAgreement) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		optionalLine("linked_account", 50, "The seller's linked account under the platform's Razorpay. With one, the platform can collect for it."),
		field.Other("fee_percent", decimal.Decimal{}).SchemaType(numericColumn).Optional().Nillable().Annotations(entgql.Type("Decimal")).
			Comment("The platform's fee on its online payments. Null for the default."),
	}
}

func (PayoutAgreement) Edges() []ent.Edge {
	return []ent.Edge{to("seller", Tenant.Type, "Whom they are for. The platform's own set the default fee.", filter)}
}

func (PayoutAgreement) Indexes() []ent.Index {
	return []ent.Index{index.Fields("seller_id").Unique()}
}

func (PayoutAgreement) Annotations() []schema.Annotation {
	return node("What the operator has agreed with a seller about online payments.", "payoutAgreements", "Your own, or for an operator all.")
}

// SettlementItem is what one online payment or refund means between its seller and the platform.
type SettlementItem struct{ ent.Schema }

func (SettlementItem) Mixin() []ent.Mixin {
	return []ent.Mixin{record("payitem", access.Rule{Read: sellerAndOperators})}
}

func (SettlementItem) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		ref("payment_id"),
		optionalRef("refund_id"),
		field.Bool("via_platform").Immutable().Annotations(filter).Comment("Whether the platform holds the money. If not, the fee is invoiced."),
		currency("The currency of its amounts."),
		amount("gross", "What the payer paid. Negative for a refund."),
		amount("fee", "The platform's part. Negative for a refund, which gives its share back."),
		amount("net", "The seller's part."),
		movingRef("settlement_id"),
		movingRef("fee_invoice_id"),
		// A refund's reversal is tried once. After that it waits to be taken off a transfer.
		field.Bool("reversal_tried").Default(false).Annotations(hidden, silent),
	}
}

func (SettlementItem) Edges() []ent.Edge {
	return []ent.Edge{
		to("seller", Tenant.Type, "Who was paid.", filter),
		to("payment", Payment.Type, "The payment. Only its parties see it.", filter),
		link("refund", Refund.Type, "The refund, or the one that failed and is undone by this."),
		edge.From("settlement", Settlement.Type).Ref("items").Field("settlement_id").Unique().Annotations(filter).Comment("The settlement that it is in."),
		maybe("fee_invoice", Invoice.Type, "The platform's invoice that has its fee.", filter),
	}
}

func (SettlementItem) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("seller_id", "id"), index.Fields("payment_id"), index.Fields("settlement_id", "id"),
		index.Fields("seller_id").StorageKey("settlement_item_waiting").Annotations(entsql.IndexWhere("settlement_id IS NULL AND fee_invoice_id IS NULL")),
	}
}

func (SettlementItem) Annotations() []schema.Annotation {
	return node("One online payment or refund, with the platform's fee.", "settlementItems", "Your own and your circles', or for an operator all.",
		entsql.Checks(map[string]string{"item_adds_up": "gross_minor = (fee_minor + net_minor)"}))
}

// Settlement is one transfer from the platform to a seller, or one reversal.
type Settlement struct{ ent.Schema }

func (Settlement) Mixin() []ent.Mixin {
	return []ent.Mixin{record("payout", access.Rule{Read: sellerAndOperators})}
}

func (Settlement) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		ref("gateway_id", silent),
		optionalRef("reverses_id"),
		enum("status", "Where a settlement stands.", []choice{
			{"PENDING", "The gateway has yet to move the money."},
			{"PAID", "It has."},
			{"FAILED", "It did not. A transfer is tried again, and a reversal's refund comes off a later transfer."},
		}),
		date("made_on", "The day of its last try.", filter),
		currency("The currency of its amounts."),
		amount("gross", "What payers paid, less refunds."),
		amount("fee", "What the platform keeps."),
		amount("net", "What the seller gets. Negative for a reversal."),
		line("linked_account", 50, "Where it goes."),
		field.Int("tries").Default(1).Comment("How often it has been tried."),
		optionalLine("reference", 200, "The gateway's number for its last try.", filter),
		optionalLine("failure", 500, "Why it last failed."),
		moment("paid_at", "When the money moved."),
	}
}

func (Settlement) Edges() []ent.Edge {
	return []ent.Edge{
		to("seller", Tenant.Type, "Who gets it.", filter),
		to("gateway", PaymentGateway.Type, "", hidden),
		many("items", SettlementItem.Type, "Its payments and refunds."),
		many("reversals", Settlement.Type, "What was taken back of it."),
		edge.From("reverses", Settlement.Type).Ref("reversals").Field("reverses_id").Unique().Immutable().Comment("The transfer that a reversal takes money back from."),
	}
}

func (Settlement) Indexes() []ent.Index {
	return []ent.Index{index.Fields("seller_id", "id"), index.Fields("status"), index.Fields("reverses_id")}
}

func (Settlement) Annotations() []schema.Annotation {
	return node("Money that the platform passes on to a seller, or takes back after a refund.", "settlements", "Your own and your circles', or for an operator all.")
}
