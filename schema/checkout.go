package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/stored"
)

// Checkout is written before its gateway is called, so that its id is the reference of every try.
type Checkout struct{ ent.Schema }

func (Checkout) Mixin() []ent.Mixin {
	return []ent.Mixin{record("checkout", access.Rule{Read: sellerAndPayer}), ofAccount{list: "checkouts"}}
}

func (Checkout) Fields() []ent.Field {
	return []ent.Field{
		ref("gateway_id", silent),
		optionalRef("invoice_id"),
		optionalRef("mandate_id"),
		shared[stored.GatewayProvider]("provider", "The gateway's company."),
		field.Bool("via_platform").Immutable().Annotations(filter).Comment("Whether the platform collects it, and settles with the seller."),
		enum("style", "How a checkout is paid.", []choice{
			{"PAGE", "On the gateway's page, at `url`."},
			{"EMBEDDED", "In Razorpay's form inside an app, with `orderID` and `keyID`."},
			{"WITH_MANDATE", "On Razorpay's page, where the payer also allows later charges."},
			{"CHARGE", "Under a mandate, with no payer present."},
		}),
		enum("status", "Where a checkout stands.", []choice{
			{"STARTING", "The gateway has not answered yet."},
			{"OPEN", "It can be paid."},
			{"PAID", "Its money is in the books."},
			{"HELD", "Money came that is not what was asked for. It waits for a person."},
			{"CLOSED", "It ran out, another took its place, or its amount is no longer what is due."},
			{"FAILED", "The gateway refused it, or the bank declined the charge."},
		}),
		currency("The currency of its amounts."),
		amount("amount", "What is asked for."),
		amount("withheld", "The tax that the payer withholds beside that."),
		amount("bonus", "What a prepayment earns."),
		amount("mandate_limit", "The most that one later charge may be."),
		field.String("description").Immutable().Comment("What the payer sees it as."),
		field.String("url").Optional().Nillable().Annotations(silent).Comment("Where to pay it."),
		field.String("order_id").Optional().Nillable().Annotations(silent).Comment("Razorpay's order, for its form."),
		field.String("key_id").Optional().Nillable().Annotations(silent).Comment("The public key for that form."),
		optionalLine("failure", 500, "Why the last try failed."),
		field.Bool("clearing").Default(false).Comment("Whether the payer has done their part, and the gateway waits for their bank. No other payment can be begun meanwhile."),
		field.Time("expires_at").Immutable().Comment("When it runs out."),
		field.String("external_id").Optional().Nillable().Annotations(hidden, silent),
		field.String("return_url").Immutable().Annotations(hidden, silent),
		// The account's day on which it was made.
		date("made_on", "", hidden, silent),
		// When to ask the gateway about it next, in case no webhook comes.
		moment("look_at", "", hidden, silent),
	}
}

func (Checkout) Edges() []ent.Edge {
	return []ent.Edge{
		to("gateway", PaymentGateway.Type, "", hidden),
		edge.From("invoice", Invoice.Type).Ref("checkouts").Field("invoice_id").Unique().Immutable().Annotations(filter).
			Comment("The invoice that it is for. Null for a top-up."),
		link("mandate", Mandate.Type, "The mandate that a charge is under."),
	}
}

func (Checkout) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("invoice_id", "id"), index.Fields("gateway_id", "external_id"), index.Fields("gateway_id", "order_id"), index.Fields("look_at"),
		uniqueWhere("checkout_one_open", "status::text = 'STARTING' OR status::text = 'OPEN'", "invoice_id"),
	}
}

func (Checkout) Annotations() []schema.Annotation {
	return node("An amount that was put to a gateway to be paid.", "checkouts", "Those from and to you or your circles.")
}

// Mandate is a payer's leave to be charged.
type Mandate struct{ ent.Schema }

func (Mandate) Mixin() []ent.Mixin {
	return []ent.Mixin{record("mandate", access.Rule{Read: sellerAndPayer}), ofAccount{list: "mandates"}}
}

func (Mandate) Fields() []ent.Field {
	return []ent.Field{
		ref("gateway_id", silent),
		currency("The currency of its limit."),
		amount("limit", "The most that one charge may be. A larger invoice is paid by hand."),
		field.Bytes("sealed_token").Sensitive().Annotations(hidden),
		moment("ended_at", "When it was cancelled or replaced. Null while it is in force.", filter),
	}
}

func (Mandate) Edges() []ent.Edge {
	return []ent.Edge{to("gateway", PaymentGateway.Type, "", hidden)}
}

func (Mandate) Indexes() []ent.Index {
	return []ent.Index{uniqueWhere("mandate_one_in_force", "ended_at IS NULL", "account_id")}
}

func (Mandate) Annotations() []schema.Annotation {
	return node("A payer's leave to be charged for subscriptions and credits as they are invoiced.", "mandates", "Those from and to you or your circles.")
}
