package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// PaymentOption is one way in which a seller takes money.
type PaymentOption struct{ ent.Schema }

func (PaymentOption) Mixin() []ent.Mixin {
	return []ent.Mixin{record("payoption", access.Rule{
		Read:   access.By(access.Party("seller_id"), access.OnOffer()).With(permission.BillingRead),
		Write:  access.By(access.Party("seller_id")).With(permission.PaymentsManage),
		Delete: true,
	})}
}

func (PaymentOption) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		shared[stored.PaymentMethod]("method", "Its kind."),
		line("name", 100, "What payers see it as, such as a bank's or a wallet's name."),
		optionalLine("country", 2, "The country of the payers that it is for. Null for all.", filter),
		field.String("instructions").Comment("How to pay, such as an account's number."),
		field.Bool("on_offer").Immutable().Annotations(filter).Comment("Whether it is the platform's, which everyone sees."),
	}
}

func (PaymentOption) Indexes() []ent.Index { return []ent.Index{index.Fields("seller_id", "id")} }

func (PaymentOption) Annotations() []schema.Annotation {
	return node("One way in which a seller takes money.", "paymentOptions", "Your own, and the platform's. No sign-in is needed. A payer asks `waysToPay`.")
}

// Payment is money that reached a seller, or is said to have.
type Payment struct{ ent.Schema }

func (Payment) Mixin() []ent.Mixin {
	return []ent.Mixin{record("payment", access.Rule{Read: sellerAndPayer}), ofAccount{list: "payments"}}
}

func (Payment) Fields() []ent.Field {
	return []ent.Field{
		optionalRef("invoice_id"),
		optionalRef("checkout_id"),
		enum("status", "Where a payment stands.", []choice{
			{"CLAIMED", "The payer says that it has paid, and the seller has yet to decide."},
			{"RECEIVED", "It is in the books."},
			{"REJECTED", "The seller did not find it."},
		}),
		optionalLine("status_reason", 500, "Why it was rejected."),
		currency("The currency of its amounts."),
		sortedAmount("amount", "How much came in."),
		amount("withheld", "The tax that the payer withheld beside that. It counts as paid."),
		amount("refunded", "How much has been given back."),
		// How much of the amount, less refunds, went to the invoice. The rest went to the wallet.
		field.Int64("applied_minor").Default(0).Annotations(hidden, silent),
		shared[stored.PaymentMethod]("method", "How it came."),
		optionalLine("reference", 200, "The bank's, the receipt's or the gateway's number.", filter),
		// The reference in lower case and without white space, by which a repeated one is found.
		field.String("reference_key").Optional().Nillable().Annotations(hidden, silent),
		date("received_on", "When it came.", filter, entgql.OrderField("RECEIVED_ON")),
		optionalLine("proof_type", 100, "The media type of the payer's proof. Null if there is none."),
	}
}

func (Payment) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("invoice", Invoice.Type).Ref("payments").Field("invoice_id").Unique().Immutable().Annotations(filter).
			Comment("The invoice that it was for. Null for a top-up."),
		link("checkout", Checkout.Type, "What it paid, if it came through a gateway.", filter),
		many("refunds", Refund.Type, "What was given back of it."),
	}
}

func (Payment) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("invoice_id", "id"), index.Fields("checkout_id"), uniqueWhere("payment_one_claim", "status::text = 'CLAIMED'", "invoice_id"),
		index.Fields("seller_id", "reference_key"),
	}
}

func (Payment) Annotations() []schema.Annotation {
	return node("Money that reached a seller, or that a payer says has.", "payments", "Those from and to you or your circles.",
		entsql.Checks(map[string]string{"payment_adds_up": "least(refunded_minor, applied_minor) >= 0 AND refunded_minor + applied_minor <= amount_minor"}))
}

// PaymentProof is in the database, apart from its payment, so that a claim is stored whole or not at all and lists stay small.
type PaymentProof struct{ ent.Schema }

func (PaymentProof) Mixin() []ent.Mixin {
	return []ent.Mixin{record("proof", access.Rule{Unaudited: true})}
}

func (PaymentProof) Fields() []ent.Field {
	return []ent.Field{ref("payment_id"), field.Bytes("sealed_content")}
}

func (PaymentProof) Edges() []ent.Edge { return []ent.Edge{to("payment", Payment.Type, "")} }

func (PaymentProof) Indexes() []ent.Index { return []ent.Index{index.Fields("payment_id").Unique()} }

func (PaymentProof) Annotations() []schema.Annotation { return unlisted() }

// Refund is part or all of a payment, given back.
type Refund struct{ ent.Schema }

func (Refund) Mixin() []ent.Mixin {
	return []ent.Mixin{record("refund", access.Rule{Read: sellerAndPayer}), ofAccount{list: "refunds"}}
}

func (Refund) Fields() []ent.Field {
	return []ent.Field{
		ref("payment_id"),
		optionalRef("credit_note_id"),
		currency("The currency of its amount."),
		amount("amount", "How much."),
		line("reason", 500, "Why."),
		enum("status", "Where a refund stands.", []choice{
			{"PENDING", "It is in the books, and the gateway has yet to pay it."},
			{"DONE", "It was paid."},
			{"FAILED", "The gateway did not pay it. The money is in the payer's wallet, and can be refunded again."},
		}),
		optionalLine("failure", 500, "Why it failed."),
		optionalLine("reference", 200, "The gateway's number for it."),
		// The bonus that lapsed with it, which comes back if it fails.
		field.Int64("lapsed_bonus_minor").Default(0).Annotations(hidden, silent),
	}
}

func (Refund) Edges() []ent.Edge {
	return []ent.Edge{
		under("payment", Payment.Type, "refunds", "The payment.", filter),
		link("credit_note", CreditNote.Type, "The credit note that came with it, if it undid part of a sale."),
	}
}

func (Refund) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("payment_id", "id"), index.Fields("payment_id", "reference").Unique(),
		index.Fields("updated_at").Annotations(entsql.IndexWhere("status::text = 'PENDING'")),
	}
}

func (Refund) Annotations() []schema.Annotation {
	return node("Part or all of a payment, given back.", "refunds", "Those from and to you or your circles.")
}
