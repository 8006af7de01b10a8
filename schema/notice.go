package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

var ownBilling = access.By(access.Owner()).With(permission.BillingRead)

// Notice is something that one of an account's parties was told.
type Notice struct{ ent.Schema }

func (Notice) Mixin() []ent.Mixin {
	return []ent.Mixin{record("notice", access.Rule{Read: sellerAndPayer, Unaudited: true}), ofAccount{list: "notices"}}
}

func (Notice) Fields() []ent.Field {
	return []ent.Field{
		shared[stored.NoticeKind]("kind", "What it is about."),
		// It names the occasion, so that nothing is told twice.
		field.String("key").Immutable().Annotations(hidden),
		field.String("subject").Immutable().Comment("Its subject."),
		field.String("body").Immutable().Comment("Its text."),
		optionalRef("invoice_id"),
	}
}

func (Notice) Edges() []ent.Edge {
	return []ent.Edge{
		link("invoice", Invoice.Type, "The invoice that it is about.", filter),
		many("deliveries", NoticeDelivery.Type, "Where it went. Only the seller sees that.", cascade),
	}
}

func (Notice) Indexes() []ent.Index {
	return []ent.Index{index.Fields("account_id", "kind", "key").Unique(), index.Fields("invoice_id")}
}

func (Notice) Annotations() []schema.Annotation {
	return node("Something that one of an account's parties was told. A sandbox's are kept, and not sent.", "notices", "Those from you and to you.")
}

// NoticeDelivery is one notice on its way to one address.
type NoticeDelivery struct{ ent.Schema }

func (NoticeDelivery) Mixin() []ent.Mixin {
	return []ent.Mixin{record("message", access.Rule{Read: ownBilling, Unaudited: true}), owned{}}
}

func (NoticeDelivery) Fields() []ent.Field {
	return []ent.Field{
		optionalRef("notice_id"),
		optionalRef("invoice_id"),
		// The tenant that it went to, whose purge erases it.
		optionalRef("addressee_id"),
		shared[stored.NoticeKind]("kind", "What it is about."),
		shared[stored.NoticeChannel]("channel", "How it goes."),
		field.String("address").Immutable().Annotations(hidden),
		field.String("recipient").Immutable().Annotations(filter).Comment("Its address or number. Another tenant's admins' are masked."),
		field.String("subject").Immutable().Comment("Its subject."),
		field.String("body").Immutable().Annotations(hidden),
		field.JSON("values", map[string]string{}).Immutable().Annotations(hidden),
		// What a tenant is told about its own sales costs it nothing.
		field.Bool("free").Immutable().Annotations(hidden),
		enum("status", "Where a notice's delivery stands.", []choice{
			{"QUEUED", "It waits for its turn, for quiet hours to end, or to be tried again."},
			{"SENT", "The mail server or MSG91 took it, or it is in the inbox."},
			{"UNCONFIRMED", "MSG91 was asked and gave no answer. It is not sent again unless you ask."},
			{"SKIPPED", "It was not sent, such as for want of credits."},
			{"FAILED", "It was refused, or failed ten times."},
		}),
		field.Time("due_at").Comment("When it is to go, at the earliest."),
		moment("sent_at", "When it went."),
		field.Int("tries").Default(0).Comment("How often it was tried."),
		field.Int("credits").Default(0).Comment("The credits that it took."),
		optionalLine("reason", 500, "Why it was skipped, or last failed."),
		optionalLine("reason_code", 50, "The same as a stable code, such as `NOTICE_TOO_FEW_CREDITS`.", filter),
		optionalLine("reference", 200, "MSG91's id for the request."),
	}
}

func (NoticeDelivery) Edges() []ent.Edge {
	return []ent.Edge{edge.From("notice", Notice.Type).Ref("deliveries").Field("notice_id").Unique().Immutable().Annotations(filter).Comment("The notice, if it is about an account.")}
}

func (NoticeDelivery) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "id"), index.Fields("notice_id", "id"), index.Fields("created_at")}
}

func (NoticeDelivery) Annotations() []schema.Annotation {
	return node("One notice to one address.", "noticeDeliveries", "The log of those that your tenant sent, for 180 days.")
}

// InboxItem is one person's copy of a notice.
type InboxItem struct{ ent.Schema }

func (InboxItem) Mixin() []ent.Mixin {
	return []ent.Mixin{record("inbox", access.Rule{Read: access.By(access.Person("user_id")), Unaudited: true})}
}

func (InboxItem) Fields() []ent.Field {
	return []ent.Field{
		ref("tenant_id"),
		ref("user_id"),
		shared[stored.NoticeKind]("kind", "What it is about."),
		field.String("sender").Immutable().Comment("Whom it is from."),
		field.String("subject").Immutable().Comment("Its subject."),
		field.String("body").Immutable().Comment("Its text."),
		optionalRef("invoice_id"),
		field.Bool("read").Default(false).Annotations(filter).Comment("Whether you have marked it as read."),
	}
}

func (InboxItem) Edges() []ent.Edge {
	return []ent.Edge{
		to("tenant", Tenant.Type, "The one of your tenants that it is for.", filter),
		link("invoice", Invoice.Type, "The invoice that it is about, while you act for its tenant."),
	}
}

func (InboxItem) Indexes() []ent.Index {
	return []ent.Index{index.Fields("user_id", "id"), index.Fields("tenant_id"), index.Fields("created_at")}
}

func (InboxItem) Annotations() []schema.Annotation {
	return node("A notice in your inbox.", "inboxItems", "Your own, from all your tenants, for 180 days.")
}
