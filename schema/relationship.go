package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

var bothParties = []access.Audience{access.Party("client_id"), access.Party("vendor_id")}

// Relationship is a client hiring a vendor.
type Relationship struct{ ent.Schema }

func (Relationship) Mixin() []ent.Mixin {
	return []ent.Mixin{record("rel", access.Rule{
		Read:  access.By(access.Granted("id"), access.Operators()).With(permission.RelationshipsRead),
		Write: access.By(bothParties...).With(permission.RelationshipsManage, permission.TermsManage),
	})}
}

func (Relationship) Fields() []ent.Field {
	return []ent.Field{
		ref("client_id"),
		// It is set once: when an invitation by slug goes out, or one by mail is accepted.
		movingRef("vendor_id"),
		optionalRef("parent_id", silent),
		// The id of the relationship at the top, whose lock orders all changes to the chain.
		ref("chain_id", silent),
		enum("kind", "The part that the vendor plays for the client.", []choice{
			{"PRIMARY_VENDOR", "The client's main contractor."},
			{"SUBCONTRACTOR", "Does work that the client was itself hired for."},
			{"SERVICE_PROVIDER", "Supplies a particular service."},
			{"PARTNERSHIP", "Works with the client as an equal."},
			{"PREFERRED", "Gets work before other vendors."},
			{"BACKUP", "Steps in when other vendors cannot."},
		}),
		enum("status", "Where the relationship stands.", []choice{
			{"PENDING_APPROVAL", "The invitation goes out once the client's corporate, and the clients above who ask to, have approved."},
			{"INVITED", "It starts when one party accepts the other's terms."},
			{"ACTIVE", "Agreed. Tasks can be handed over, and the vendor can subcontract."},
			{"SUSPENDED", "No work moves through it or below it, for now."},
			{"ENDED", "Over for good, with all that hung under it."},
			{"DECLINED", "The invitation was declined, withdrawn or not approved."},
			{"EXPIRED", "The invitation was not answered in time."},
		}),
		// Clients above read this row, so the reason is shown to the two parties alone.
		optionalLine("status_reason", 500, "", hidden),
		field.Bool("suspended_by_operator").Default(false).Comment("Whether an operator suspended it, so that only an operator can resume it."),
		moment("expires_at", "When the invitation runs out. Null once it is answered."),
		field.JSON("rights", []stored.VendorRight{}).Annotations(entgql.Type("[VendorRight!]")).
			Comment("What the vendor may do. They are never more than those of the relationship above."),
		field.Bool("approves_subcontracts").Default(false).Comment("Whether the client must approve all hiring below this relationship."),
		field.Int("auto_approve_days").Optional().Nillable().
			Comment("Work that the client has not reviewed within this many days is approved by itself. Null if it never is."),
		field.Int("level").Immutable().Annotations(filter, entgql.OrderField("LEVEL")).
			Comment("1 at the top of a chain, 2 for a subcontract under that, and so on."),
		// The tenants from the top of the chain down to the client. They never change, so with
		// the check on vendor_id no race can put a tenant in a chain twice.
		field.Strings("client_path").Immutable().Annotations(hidden, silent),
	}
}

func (Relationship) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("hirer", Tenant.Type).Field("client_id").Unique().Required().Immutable().
			Annotations(filter, entgql.MapsTo("client")).Comment("The tenant that hires."),
		edge.To("vendor", Tenant.Type).Field("vendor_id").Unique().Annotations(filter).
			Comment("The tenant that is hired. Its client sees it once it has accepted."),
		edge.To("subcontracts", Relationship.Type).Annotations(paged).Comment("The relationships directly under this one."),
		edge.From("parent", Relationship.Type).Ref("subcontracts").Field("parent_id").Unique().Immutable().Annotations(filter).
			Comment("The relationship that this one hangs under. Its vendor does not see it."),
		edge.To("terms_history", RelationshipTerms.Type).Annotations(paged).
			Comment("All terms ever proposed. Empty for anyone but the two parties."),
	}
}

func (Relationship) Indexes() []ent.Index {
	// Without the cast, PostgreSQL words this differently each time that it reads it back.
	const live = "status::text IN ('INVITED', 'ACTIVE', 'SUSPENDED')"
	return []ent.Index{
		index.Fields("client_id", "vendor_id").Unique().StorageKey("relationship_once_at_top").
			Annotations(entsql.IndexWhere("parent_id IS NULL AND " + live)),
		index.Fields("parent_id", "vendor_id").Unique().StorageKey("relationship_once_under_parent").
			Annotations(entsql.IndexWhere(live)),
		index.Fields("parent_id", "id"),
		index.Fields("chain_id"),
		index.Fields("vendor_id"),
		index.Fields("expires_at").Annotations(entsql.IndexWhere("expires_at IS NOT NULL")),
	}
}

func (Relationship) Annotations() []schema.Annotation {
	return node("A client hiring a vendor. Relationships that hang under one another make a chain.",
		"relationships", "Those that you are a party to, and all that hang under them. Operators see all.",
		entsql.Checks(map[string]string{
			"relationship_no_tenant_twice": "NOT jsonb_exists(client_path, vendor_id)",
			"relationship_path_fits":       "level = jsonb_array_length(client_path) AND client_path ->> -1 = client_id",
		}))
}

// RelationshipTerms is an entity of its own, not fields of Relationship, because a field
// that is merely masked can still be filtered and sorted by.
type RelationshipTerms struct{ ent.Schema }

func (RelationshipTerms) Mixin() []ent.Mixin {
	return []ent.Mixin{record("terms", access.Rule{
		Read:  access.By(bothParties...).With(permission.TermsRead),
		Write: access.By(bothParties...).With(permission.TermsManage),
	})}
}

func (RelationshipTerms) Fields() []ent.Field {
	return []ent.Field{
		ref("relationship_id"),
		ref("client_id"),
		movingRef("vendor_id"),
		enum("proposed_by", "Which party proposed them. Only the other can accept.", []choice{
			{"CLIENT", "The tenant that hires."},
			{"VENDOR", "The tenant that is hired."},
		}, entgql.Type("RelationshipParty")),
		enum("status", "Where the terms stand.", []choice{
			{"PROPOSED", "Waiting for the other party."},
			{"IN_FORCE", "Agreed, and applied to new handovers."},
			{"SUPERSEDED", "Were in force, until the parties agreed on others."},
			{"DECLINED", "Declined, withdrawn, or replaced by a later proposal."},
		}),
		field.Int64("rate_minor_units").Optional().Nillable().Immutable().Annotations(hidden),
		field.String("currency").Optional().Nillable().Immutable().Annotations(hidden),
		optionalShared[stored.RateBasis]("per", "What the fixed rate is paid for. Null with a share."),
		field.Other("share_percent", decimal.Decimal{}).SchemaType(map[string]string{dialect.Postgres: "numeric"}).
			Optional().Nillable().Immutable().Annotations(entgql.Type("Decimal")).
			Comment("The vendor's share, from 0 to 100, of what its client earns. Null with a fixed rate."),
		field.Time("agreed_at").Optional().Nillable().Comment("When the other party accepted."),
	}
}

func (RelationshipTerms) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("relationship", Relationship.Type).Ref("terms_history").Field("relationship_id").
			Unique().Required().Immutable().Comment("The relationship that they are for."),
	}
}

func (RelationshipTerms) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("relationship_id", "id"),
		index.Fields("relationship_id", "status").Unique().StorageKey("terms_one_in_force_one_proposed").
			Annotations(entsql.IndexWhere("status::text IN ('PROPOSED', 'IN_FORCE')")),
	}
}

func (RelationshipTerms) Annotations() []schema.Annotation {
	return node("What a client pays its vendor: a fixed rate or a revenue share. Only the two parties see it.",
		"relationshipTerms", "All terms that you are a party to.",
		entsql.Checks(map[string]string{
			"terms_rate_or_share": "(rate_minor_units IS NULL) <> (share_percent IS NULL) AND (rate_minor_units IS NULL) = (currency IS NULL)",
			"terms_in_range":      "rate_minor_units >= 0 AND share_percent >= 0 AND share_percent <= 100",
		}))
}
