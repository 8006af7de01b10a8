package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"
	"entgo.io/ent/schema/mixin"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

var staffAndSubscriber = access.By(access.Owner(), access.Customer("customer_id"))

// ofSubscriber gives an entity its subscriber, whose point of sale decides which of the staff read it.
type ofSubscriber struct {
	mixin.Schema
	// list is the subscriber's edge to the entity.
	list string
}

func (ofSubscriber) Fields() []ent.Field { return []ent.Field{ref("subscriber_id")} }

func (m ofSubscriber) Edges() []ent.Edge {
	return []ent.Edge{under("subscriber", Subscriber.Type, m.list, "Whose it is.", filter)}
}

func (ofSubscriber) Indexes() []ent.Index {
	return []ent.Index{index.Fields("subscriber_id", "id"), index.Fields("tenant_id", "id")}
}

func bySubscribersPOS(readers access.Right) access.Right {
	return readers.ForSubscriber(permission.SubscribersRead, "subscriber_id", "id")
}

// Subscriber is a customer with a connection. It changes only under its account's lock.
type Subscriber struct{ ent.Schema }

func (Subscriber) Mixin() []ent.Mixin {
	return []ent.Mixin{record("subscriber", access.Rule{Read: staffAndSubscriber.AtPOS(permission.SubscribersRead, "point_of_sale_id")}), owned{}}
}

func (Subscriber) Fields() []ent.Field {
	return []ent.Field{
		field.String("point_of_sale_id").SchemaType(textColumn).Annotations(byteOrder, hidden),
		ref("customer_id", silent),
		// It changes when the subscriber is moved to an account in another currency.
		field.String("account_id").SchemaType(textColumn).Annotations(byteOrder, hidden),
		line("name", 200, "Their name.", filter, entgql.OrderField("NAME")),
		line("phone", 40, "Their phone number, with its country code.", filter),
		line("email", 254, "Their mail address, in lower case, unique in the ISP.", filter),
		document("address", &stored.InstallationAddress{}, "InstallationAddress", "Where their line ends, which is the place of supply for GST."),
		field.Bytes("sealed_national_id").Optional().Sensitive(),
		field.String("national_id_ending").Optional().Nillable().Annotations(silent).Comment("The last characters of their national id, if they gave one."),
		field.Bool("auto_renew").Annotations(filter).Comment("Whether their subscription renews by itself."),
		date("joined_on", "Since when they are a subscriber.", filter, entgql.OrderField("JOINED_ON")),
		enum("status", "Where a subscriber stands.", []choice{
			{"ACTIVE", "They can subscribe, and connect while they have a subscription."},
			{"SUSPENDED", "At least one suspension is in force."},
			{"TERMINATED", "They have left, for good."},
		}),
		enum("connection_type", "How a subscriber is connected.", []choice{
			{"STATIC", "With a fixed address."}, {"PPPOE", "With a user name and a password."}, {"DYNAMIC", "With whichever address the router gives."},
		}, entgql.Type("ConnectionType")),
		optionalLine("username", 64, "Their PPPoE user name, unique in the ISP.", filter),
		field.Bytes("sealed_password").Optional().Sensitive(),
		optionalLine("mac_address", 17, "What RADIUS knows a static or dynamic subscriber by, unique in the ISP.", filter),
		field.Int("download_kbps").Optional().Nillable().Annotations(filter).Comment("The speed that the network gives them now. Null while it refuses them."),
		field.Int("upload_kbps").Optional().Nillable().Comment("The same, for uploads."),
		moment("terminated_at", "When they were terminated."),
		optionalLine("termination_reason", 500, "Why."),
		field.String("terminated_by").Optional().Nillable().Annotations(hidden, silent),
	}
}

func (Subscriber) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("point_of_sale", PointOfSale.Type).Ref("subscribers").Field("point_of_sale_id").Unique().Required().Annotations(filter).
			Comment("Who serves them. Only staff see it."),
		to("customer", Customer.Type, "What billing knows them as."),
		edge.To("account", BillingAccount.Type).Field("account_id").Unique().Required().Annotations(filter).
			Comment("Their subscriptions, invoices, payments and wallet."),
		many("suspensions", Suspension.Type, "Their suspensions, present and past. Only staff see them."),
		many("credential_requests", CredentialRequest.Type, "What they asked to have as PPPoE credentials."),
		many("network_sessions", NetworkSession.Type, "Their times online, as routers reported them. Only staff see them."),
		many("daily_usages", DailyUsage.Type, "Their data, day by day."),
	}
}

func (Subscriber) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("tenant_id", "id"), index.Fields("point_of_sale_id", "id"), index.Fields("customer_id").Unique(), index.Fields("account_id").Unique(),
		index.Fields("tenant_id", "email").Unique(), index.Fields("tenant_id", "username").Unique(), index.Fields("tenant_id", "mac_address").Unique(),
	}
}

func (Subscriber) Annotations() []schema.Annotation {
	return node("An ISP's customer, with a connection.", "subscribers", "Those in your scope. A subscriber sees only themself.")
}

// Suspension keeps a subscriber off the network, for one reason.
type Suspension struct{ ent.Schema }

func (Suspension) Mixin() []ent.Mixin {
	return []ent.Mixin{record("suspension", access.Rule{Read: bySubscribersPOS(access.By(access.Owner()))}), owned{}, ofSubscriber{list: "suspensions"}}
}

func (Suspension) Fields() []ent.Field {
	return []ent.Field{
		enum("reason", "Why a subscriber is suspended.", []choice{
			{"NON_PAYMENT", "Invoices are unpaid. Paying them lifts it."},
			{"VIOLATION", "They broke the ISP's terms."},
			{"MAINTENANCE", "Their line is being worked on."},
			{"OTHER", "See the note."},
			{"DATA_CAP", "Their data is used up. It lifts when the cap starts afresh, or with another plan."},
		}),
		optionalLine("note", 500, "More on why."),
		field.String("imposed_by").Optional().Nillable().Immutable().Comment("The mail address or the API key's name of who imposed it. Null if it followed from the account or the plan."),
		moment("lifted_at", "When it was lifted. Null while it is in force.", filter),
		field.String("lifted_by").Optional().Nillable().Comment("Who lifted it. Null if it lifted by itself."),
		optionalLine("lift_note", 500, "Why it was lifted."),
	}
}

func (Suspension) Annotations() []schema.Annotation {
	return node("One reason that keeps a subscriber off the network, from its `createdAt`.", "suspensions", "Those in your scope, present and past.")
}

// CredentialRequest is a subscriber's wish for another user name and password.
type CredentialRequest struct{ ent.Schema }

func (CredentialRequest) Mixin() []ent.Mixin {
	return []ent.Mixin{record("credreq", access.Rule{Read: bySubscribersPOS(staffAndSubscriber)}), owned{}, ofSubscriber{list: "credential_requests"}}
}

func (CredentialRequest) Fields() []ent.Field {
	return []ent.Field{
		ref("customer_id", silent),
		line("current_username", 64, "The user name when it was made."),
		line("new_username", 64, "The one that is asked for."),
		// It is erased with the decision.
		field.Bytes("sealed_password").Optional().Sensitive(),
		line("reason", 500, "Why."),
		enum("status", "Where a request for new credentials stands.", []choice{
			{"PENDING", "It waits for a manager."}, {"COMPLETED", "It was approved, and the new credentials are in force."}, {"REJECTED", "Nothing changed."},
		}),
		moment("decided_at", "When it was decided."),
		optionalLine("rejection_reason", 500, "Why it was rejected."),
	}
}

func (CredentialRequest) Indexes() []ent.Index {
	return []ent.Index{uniqueWhere("credential_request_one_pending", "status::text = 'PENDING'", "subscriber_id"), index.Fields("customer_id")}
}

func (CredentialRequest) Annotations() []schema.Annotation {
	return node("A request for a new PPPoE user name and password.", "credentialRequests", "Those in your scope. A subscriber sees their own.")
}
