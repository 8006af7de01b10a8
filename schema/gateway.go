package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

var sellersCashiers = access.By(access.Party("seller_id")).With(permission.PaymentsManage)

// PaymentGateway is a seller's account with a provider, in one mode.
type PaymentGateway struct{ ent.Schema }

func (PaymentGateway) Mixin() []ent.Mixin {
	return []ent.Mixin{record("gateway", access.Rule{Read: sellersCashiers})}
}

func (PaymentGateway) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		shared[stored.GatewayProvider]("provider", "Its company."),
		field.Bool("live").Immutable().Annotations(filter).Comment("Whether real money moves. One that is not serves sandboxes alone."),
		field.Bool("enabled").Annotations(filter).Comment("Whether payers are offered it. Its webhooks are taken either way."),
		optionalLine("key_id", 200, "The public half of its key. Stripe has none."),
		field.Bytes("sealed_credentials").Sensitive().Annotations(hidden),
		moment("checked_at", "When its present credentials were last checked.", silent),
		optionalLine("check_failure", 500, "What was wrong then.", silent),
	}
}

func (PaymentGateway) Indexes() []ent.Index {
	return []ent.Index{index.Fields("seller_id", "provider", "live").Unique()}
}

func (PaymentGateway) Annotations() []schema.Annotation {
	return node("A seller's account with a payment gateway. Its secrets are encrypted, and never shown.", "paymentGateways", "Those of your tenant.")
}

// GatewayEvent is a webhook that a gateway sent.
type GatewayEvent struct{ ent.Schema }

func (GatewayEvent) Mixin() []ent.Mixin {
	return []ent.Mixin{record("gwevent", access.Rule{Read: access.By(access.Owner()).With(permission.PaymentsManage), Unaudited: true}), owned{}}
}

func (GatewayEvent) Fields() []ent.Field {
	return []ent.Field{
		ref("gateway_id"),
		field.String("external_id").Immutable().Annotations(hidden),
		field.String("type").Immutable().Annotations(filter).Comment("The gateway's name for it, such as `payment.captured`."),
		field.String("body").Immutable().Comment("As it came."),
		// What the gateway's client read from the body. That needs the headers, which are not kept.
		field.Bytes("meaning").Immutable().Annotations(hidden),
		// A refund can be heard of before its payment. This is then that payment's reference.
		field.String("awaits").Optional().Nillable().Annotations(hidden),
		moment("processed_at", "When it was acted on. Null while it waits.", filter),
	}
}

func (GatewayEvent) Edges() []ent.Edge {
	return []ent.Edge{to("gateway", PaymentGateway.Type, "Where it came from.", filter)}
}

func (GatewayEvent) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("gateway_id", "external_id").Unique(), index.Fields("tenant_id", "id"), index.Fields("created_at"),
		index.Fields("gateway_id", "awaits").Annotations(entsql.IndexWhere("awaits IS NOT NULL")),
	}
}

func (GatewayEvent) Annotations() []schema.Annotation {
	return node("A webhook from a gateway, whose signature was right.", "gatewayEvents", "Those of your gateways, for 90 days.")
}

// GatewayPayment is what makes a payment count once: it is unique by the gateway's id for it.
type GatewayPayment struct{ ent.Schema }

func (GatewayPayment) Mixin() []ent.Mixin {
	return []ent.Mixin{record("gwpay", access.Rule{Read: sellersCashiers})}
}

func (GatewayPayment) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		ref("gateway_id"),
		movingRef("checkout_id"),
		line("reference", 200, "The gateway's number for it.", filter),
		currency("The currency that it came in."),
		amount("amount", "How much came."),
		field.Bool("test").Immutable().Annotations(filter).Comment("Whether no real money moved."),
		enum("status", "What became of money that a gateway took.", []choice{
			{"BOOKED", "It is among its account's payments."},
			{"HELD", "It is not what was asked for, and waits for a person."},
			{"RETURNING", "A person had it sent back, and the gateway has yet to do so."},
			{"RETURNED", "It was sent back."},
			{"DISMISSED", "A person dealt with it in some other way."},
		}),
		optionalLine("held_because", 500, "Why it is held, or once was."),
		// Each try to send it back has a reference of its own.
		field.Int("returns").Default(0).Annotations(hidden, silent),
	}
}

func (GatewayPayment) Edges() []ent.Edge {
	return []ent.Edge{
		to("gateway", PaymentGateway.Type, "The gateway that took it.", filter),
		maybe("checkout", Checkout.Type, "What it was for, if that was put to this gateway and you may see it.", filter),
	}
}

func (GatewayPayment) Indexes() []ent.Index {
	return []ent.Index{index.Fields("gateway_id", "reference").Unique(), index.Fields("seller_id", "id"), index.Fields("status"), index.Fields("checkout_id")}
}

func (GatewayPayment) Annotations() []schema.Annotation {
	return node("Money that one of a seller's gateways took.", "gatewayPayments", "Those of your gateways. The `HELD` ones wait for you.")
}
