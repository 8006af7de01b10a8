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
)

// Router asks an ISP's RADIUS server about its subscribers.
type Router struct{ ent.Schema }

func (Router) Mixin() []ent.Mixin {
	return []ent.Mixin{record("router", access.Rule{Read: manageNetwork.AtAnyPOS(permission.SubscribersRead)}), owned{}}
}

func (Router) Fields() []ent.Field {
	return []ent.Field{
		line("name", 100, "Its name.", filter, entgql.OrderField("NAME")),
		field.String("address").Annotations(filter).Comment("The IP address that its RADIUS packets come from, and that Disconnect-Requests go to. Unique in the ISP."),
		field.Bytes("sealed_secret").Sensitive(),
		field.Int("disconnect_port").Comment("The UDP port on which it takes Disconnect-Requests."),
		field.Bool("signs_requests").Comment("Whether its Access-Requests must have a Message-Authenticator."),
		field.Int("reconnect_after_minutes").Comment("After how long it has a subscriber connect again, which stands in where no Disconnect-Request can reach it. 0 for never."),
	}
}

func (Router) Edges() []ent.Edge {
	return []ent.Edge{many("network_sessions", NetworkSession.Type, "What it has reported.")}
}

func (Router) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "address").Unique()}
}

func (Router) Annotations() []schema.Annotation {
	return node("A router or access server that RADIUS answers.", "routers", "Your ISP's.")
}

func byteCount(name, description string) ent.Field {
	return field.Int64(name).Default(0).Annotations(entgql.Type("Int64")).Comment(description)
}

// NetworkSession has the highest counters that a router has reported under one accounting id.
type NetworkSession struct{ ent.Schema }

func (NetworkSession) Mixin() []ent.Mixin {
	return []ent.Mixin{
		record("online", access.Rule{Read: bySubscribersPOS(access.By(access.Owner())), Unaudited: true}), owned{}, ofSubscriber{list: "network_sessions"},
	}
}

func (NetworkSession) Fields() []ent.Field {
	return []ent.Field{
		optionalRef("router_id"),
		field.String("accounting_id").Immutable().Annotations(filter).Comment("Its `Acct-Session-Id`, which a router may use again."),
		field.String("username").Immutable().Comment("Its `User-Name`."),
		field.String("address").Optional().Nillable().Annotations(filter).Comment("The subscriber's IP address in it."),
		field.String("calling_station").Optional().Nillable().Comment("Its `Calling-Station-Id`, which is usually a MAC address."),
		field.Time("started_at").Immutable().Annotations(filter).Comment("When it began."),
		field.Time("first_heard_at").Immutable().Annotations(hidden),
		field.Time("heard_at").Comment("When the router last reported on it."),
		field.Int64("seconds").Default(0).Annotations(entgql.Type("Int64")).Comment("How long it had lasted by then."),
		byteCount("upload_bytes", "What the subscriber sent."),
		byteCount("download_bytes", "What they received."),
		enum("status", "Where a subscriber's time online stands.", []choice{
			{"OPEN", "They are online."},
			{"STOPPED", "The router reported its end."},
			{"DISCONNECTED", "The router confirmed a Disconnect-Request, or no longer knew of it."},
			{"RESTARTED", "The router restarted, or was removed."},
			{"STALE", "Nothing was heard of it for too long. A later report opens it again."},
		}),
		moment("ended_at", "When it ended.", filter),
		field.Bool("unwanted").Default(false).Annotations(filter).Comment("Whether the router is to end it, since the subscriber's access has changed."),
		optionalLine("disconnect_failure", 500, "Why the last Disconnect-Request failed. Another goes with the router's next report."),
	}
}

func (NetworkSession) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("router", Router.Type).Ref("network_sessions").Field("router_id").Unique().Immutable().Annotations(filter).Comment("Its router, unless that was removed."),
	}
}

func (NetworkSession) Indexes() []ent.Index {
	open := entsql.IndexWhere("ended_at IS NULL")
	return []ent.Index{index.Fields("router_id", "accounting_id"), index.Fields("subscriber_id").StorageKey("online_now").Annotations(open)}
}

func (NetworkSession) Annotations() []schema.Annotation {
	return node("One stretch of a subscriber being online.", "networkSessions", "Those in your scope, open and past.")
}

// DailyUsage is one day's data under one subscription, from one source.
type DailyUsage struct{ ent.Schema }

func (DailyUsage) Mixin() []ent.Mixin {
	return []ent.Mixin{record("data", access.Rule{Read: bySubscribersPOS(staffAndSubscriber), Unaudited: true}), owned{}, ofSubscriber{list: "daily_usages"}}
}

func (DailyUsage) Fields() []ent.Field {
	return []ent.Field{
		ref("customer_id"),
		optionalRef("subscription_id"),
		date("day", "Its day, in the account's zone.", filter),
		field.Bool("posted").Immutable().Annotations(filter).Comment("Whether it came through `recordDailyUsage`, and not from RADIUS."),
		byteCount("upload_bytes", "What the subscriber sent."),
		byteCount("download_bytes", "What they received."),
	}
}

func (DailyUsage) Edges() []ent.Edge {
	return []ent.Edge{link("subscription", PlanSubscription.Type, "The subscription that it counts towards, if they had one.", filter)}
}

func (DailyUsage) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("subscriber_id", "day"), index.Fields("subscription_id", "day"), index.Fields("tenant_id", "day"), index.Fields("customer_id", "day"),
	}
}

func (DailyUsage) Annotations() []schema.Annotation {
	return node("A subscriber's data on one day, from one source.", "dailyUsages", "Those in your scope. A subscriber sees their own. `dataUsage` adds them up.")
}
