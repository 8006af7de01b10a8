package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

var manageWebhooks = access.By(access.Owner()).With(permission.WebhooksManage)

// WebhookEndpoint is where a tenant has its events sent.
type WebhookEndpoint struct{ ent.Schema }

func (WebhookEndpoint) Mixin() []ent.Mixin {
	return []ent.Mixin{record("endpoint", access.Rule{Read: manageWebhooks, Write: manageWebhooks, Delete: true}), owned{}}
}

func (WebhookEndpoint) Fields() []ent.Field {
	return []ent.Field{
		// Workflow tools put a secret in the address.
		line("url", 2000, "Where events are posted.", redacted),
		listOf[stored.WebhookEvent]("events", "WebhookEvent", "Those that it gets."),
		field.Bool("enabled").Annotations(filter).Comment("Whether it gets any. An answer of 410 switches it off."),
		field.Bytes("sealed_secrets").Sensitive().Annotations(hidden),
		moment("former_secret_until", "Until when the secret before the present one signs too."),
	}
}

func (WebhookEndpoint) Edges() []ent.Edge {
	return []ent.Edge{many("deliveries", WebhookDelivery.Type, "What was sent to it in the last 30 days, or is still to be.", cascade)}
}

func (WebhookEndpoint) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id", "id")} }

func (WebhookEndpoint) Annotations() []schema.Annotation {
	return node("An address that a tenant's task and billing events are posted to, in the Standard Webhooks format.", "webhookEndpoints", "Those of your tenant.")
}

// WebhookDelivery is one event on its way to one endpoint.
type WebhookDelivery struct{ ent.Schema }

func (WebhookDelivery) Mixin() []ent.Mixin {
	return []ent.Mixin{record("delivery", access.Rule{Read: manageWebhooks, Unaudited: true}), owned{}}
}

func (WebhookDelivery) Fields() []ent.Field {
	return []ent.Field{
		ref("endpoint_id"),
		shared[stored.WebhookEvent]("event", "What happened."),
		field.String("body").Immutable().Annotations(hidden),
		enum("status", "Where a delivery stands.", []choice{
			{"PENDING", "It is to be tried, or tried again."}, {"DELIVERED", "The endpoint answered 2xx."}, {"FAILED", "It is tried no more, unless it is replayed."},
		}),
		moment("next_attempt_at", "When it is tried next."),
		// How many tries there have been since it was made or replayed.
		field.Int("tries").Default(0).Annotations(hidden),
		listOf[*stored.WebhookAttempt]("attempts", "WebhookAttempt", "The last 50 tries, oldest first."),
	}
}

func (WebhookDelivery) Edges() []ent.Edge {
	return []ent.Edge{under("endpoint", WebhookEndpoint.Type, "deliveries", "Where it goes.", filter)}
}

func (WebhookDelivery) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "id"), index.Fields("endpoint_id", "id"), index.Fields("created_at")}
}

func (WebhookDelivery) Annotations() []schema.Annotation {
	return node("One event for one endpoint. Its id is the `webhook-id` of every try.", "webhookDeliveries", "Those of your tenant, for 30 days.")
}
