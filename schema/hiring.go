package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// VendorProfile is a client's record of its vendor. It is apart from the relationship so that
// the clients above cannot go round the one in the middle.
type VendorProfile struct{ ent.Schema }

func (VendorProfile) Mixin() []ent.Mixin {
	return []ent.Mixin{record("profile", access.Rule{
		Read:  access.By(access.Owner(), access.OwnersCorporate(), access.Party("vendor_id")).With(permission.RelationshipsRead),
		Write: access.By(access.Owner()).With(permission.RelationshipsManage),
	}), owned{}}
}

func (VendorProfile) Fields() []ent.Field {
	return []ent.Field{
		ref("relationship_id"),
		movingRef("vendor_id"),
		field.String("invitee").Immutable().Annotations(filter).Comment("The mail address or slug that was invited."),
		optionalLine("vendor_code", 100, "The client's own code for the vendor.", filter),
		names("capabilities", "What the vendor can do, in the client's words."),
		field.JSON("contacts", []*stored.Contact{}).Annotations(entgql.Type("[Contact!]")).Comment("Whom to call."),
	}
}

func (VendorProfile) Edges() []ent.Edge {
	return []ent.Edge{to("relationship", Relationship.Type, "The relationship.")}
}

func (VendorProfile) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("relationship_id").Unique(),
		index.Fields("tenant_id", "id"),
		index.Fields("invitee").Annotations(entsql.IndexWhere("vendor_id IS NULL")),
	}
}

func (VendorProfile) Annotations() []schema.Annotation {
	return node("A client's record of one of its vendors. The two parties and the client's corporate see it.",
		"vendorProfiles", "Those of your vendors and your circles' vendors, and your clients' records of you.")
}

// HiringApproval is one tenant's say on an invitation. The hirer does not see it, since it
// would tell who is above its client.
type HiringApproval struct{ ent.Schema }

func (HiringApproval) Mixin() []ent.Mixin {
	return []ent.Mixin{record("approval", access.Rule{
		Read:  access.By(access.Owner()).With(permission.RelationshipsRead),
		Write: access.By(access.Owner()).With(permission.HiringApprove),
	}), owned{}}
}

func (HiringApproval) Fields() []ent.Field {
	return []ent.Field{
		ref("relationship_id"),
		field.String("invitee").Immutable().Comment("The mail address or slug that is to be invited."),
		enum("status", "Where an approval stands.", []choice{
			{"PENDING", "It waits for you."},
			{"APPROVED", "You approved."},
			{"REJECTED", "You refused."},
			{"LAPSED", "The invitation ended before you answered."},
		}),
	}
}

func (HiringApproval) Edges() []ent.Edge {
	return []ent.Edge{to("relationship", Relationship.Type, "The relationship that waits for it.", filter)}
}

func (HiringApproval) Indexes() []ent.Index {
	return []ent.Index{index.Fields("relationship_id", "tenant_id").Unique(), index.Fields("tenant_id", "id")}
}

func (HiringApproval) Annotations() []schema.Annotation {
	return node("Your say on a vendor that one of your circles, or a vendor below you, wants to invite.",
		"hiringApprovals", "The approvals that were asked of your tenant.")
}

// Dispute asks the operators to decide on a relationship.
type Dispute struct{ ent.Schema }

func (Dispute) Mixin() []ent.Mixin {
	involved := access.By(access.Party("client_id"), access.Party("vendor_id"), access.Operators())
	return []ent.Mixin{record("dispute", access.Rule{
		Read:  involved.With(permission.RelationshipsRead),
		Write: involved.With(permission.RelationshipsManage, permission.PlatformManage),
	})}
}

func (Dispute) Fields() []ent.Field {
	return []ent.Field{
		ref("relationship_id"),
		ref("client_id"),
		ref("vendor_id"),
		field.Bool("raised_by_client").Immutable().Comment("True if the client raised it, and false if the vendor did."),
		field.Text("complaint").Immutable().Comment("What is wrong. Both parties and the operators read it."),
		enum("status", "Where a dispute stands, and how it came out.", []choice{
			{"OPEN", "It waits for an operator."},
			{"CONTINUED", "The relationship goes on, and any suspension is lifted."},
			{"SUSPENDED", "The relationship is suspended, until an operator lifts that."},
			{"ENDED", "The relationship is ended."},
		}),
		field.Text("resolution").Optional().Nillable().Comment("The operator's reasons."),
	}
}

func (Dispute) Edges() []ent.Edge {
	return []ent.Edge{to("relationship", Relationship.Type, "The relationship.", filter)}
}

func (Dispute) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("relationship_id").Unique().StorageKey("dispute_one_open").Annotations(entsql.IndexWhere("status = 'OPEN'")),
		index.Fields("client_id"), index.Fields("vendor_id"),
	}
}

func (Dispute) Annotations() []schema.Annotation {
	return node("A party's request that the operators decide on a relationship.", "disputes", "Those that you are a party to. Operators see all.")
}
