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

// Tenant is an organisation.
type Tenant struct{ ent.Schema }

func (Tenant) Mixin() []ent.Mixin {
	return []ent.Mixin{record("tenant", access.Rule{
		Read: access.By(access.Party("id"), access.Party("corporate_id"), access.Granted("id"), access.Operators(), access.CustomersOf("id")),
		Write: access.By(access.Party("id"), access.Party("corporate_id"), access.Operators()).
			With(permission.TenantManage, permission.CirclesManage, permission.PlatformManage),
	})}
}

func (Tenant) Fields() []ent.Field {
	return []ent.Field{
		enum("kind", "What kind of organisation it is.", []choice{
			{"PLATFORM", "Whoever runs this installation. Its people are the operators."},
			{"CORPORATE", "A company with circles, whose work it can read."},
			{"CIRCLE", "A regional business unit of a corporate."},
			{"VENDOR", "A contractor."},
			{"ISP", "An internet service provider."},
		}),
		line("name", 200, "The organisation's name.", filter, entgql.OrderField("NAME")),
		field.String("slug").Unique().Annotations(filter).
			Comment("Its unique handle, fit for a subdomain. It gives this to those who want to hire it."),
		enum("status", "Where a tenant stands. Its people can sign in only while it is `ACTIVE`.", []choice{
			{"UNVERIFIED", "Registered, and its mail address is not verified yet."},
			{"PENDING_APPROVAL", "Waiting for an operator."},
			{"ACTIVE", "In use."},
			{"REJECTED", "An operator refused its registration."},
			{"SUSPENDED", "An operator stopped it for now."},
			{"CANCELLED", "Deleted. An operator can restore it until its retention period ends."},
			{"PURGED", "Its data is gone. Its name stays in the history of those that it worked with."},
		}),
		// A circle's status is its corporate's, unless that is ACTIVE. Then it is this.
		field.String("own_status").Annotations(hidden, silent),
		// Partners read this row, so these are shown by Tenant.standing alone.
		optionalLine("status_reason", 500, "", hidden),
		moment("purge_at", "", hidden),
		field.Int("requests_per_minute").Optional().Nillable().Annotations(hidden),
		field.Bool("managed").Default(false).Annotations(hidden),
		field.Bool("independent_vendors").Default(true).Annotations(hidden),
		field.Bool("requires_totp").Default(false).Annotations(hidden),
		// The ISO 3166 code that it gave when it registered, which its billing starts from.
		field.String("country").Optional().Nillable().Annotations(hidden),
		// Of the token of the mailed offer that it registered from.
		field.Bytes("offer_token_hash").Optional().Sensitive().Annotations(silent),
		// It changes with anyone's rights here, which tells every server that its copy is stale.
		field.String("rights_stamp").Default("").Annotations(hidden, silent),
		field.JSON("signup", &stored.Signup{}).Optional().Annotations(hidden, silent),
		optionalRef("corporate_id"),
		optionalRef("telecom_circle_id"),
	}
}

func (Tenant) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("circles", Tenant.Type).Annotations(paged).Comment("A corporate's circles. A circle sees only itself here."),
		edge.From("corporate", Tenant.Type).Ref("circles").Field("corporate_id").Unique().Immutable().Annotations(filter).
			Comment("The corporate of a circle."),
		edge.To("telecom_circle", TelecomCircle.Type).Field("telecom_circle_id").Unique().Immutable().Annotations(filter).
			Comment("The service area of a circle."),
	}
}

func (Tenant) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("corporate_id"),
		index.Fields("corporate_id", "telecom_circle_id").Unique().StorageKey("tenant_one_circle_an_area").
			Annotations(entsql.IndexWhere("status <> 'PURGED'")),
		index.Fields("kind").Unique().StorageKey("tenant_one_platform").Annotations(entsql.IndexWhere("kind = 'PLATFORM'")),
	}
}

func (Tenant) Annotations() []schema.Annotation {
	return node("An organisation: a corporate, one of its circles, a vendor, an ISP, or the platform.",
		"tenants", "Your own tenant, your corporate or circles, your direct clients, the vendors below you, and those that you have billing accounts with. Operators see all.",
		entsql.Checks(map[string]string{
			"tenant_circle_has_corporate": "(kind = 'CIRCLE') = (corporate_id IS NOT NULL)",
			"tenant_platform_stays":       "kind <> 'PLATFORM' OR status = 'ACTIVE'",
		}))
}

// TenantSetting is what a tenant has set for itself. One that has set nothing has no row.
type TenantSetting struct{ ent.Schema }

func (TenantSetting) Mixin() []ent.Mixin {
	return []ent.Mixin{record("setting", access.Rule{
		Read:  access.By(access.Owner()),
		Write: access.By(access.Owner()).With(permission.SettingsManage),
	}), owned{}}
}

func (TenantSetting) Fields() []ent.Field {
	return []ent.Field{
		field.Float("max_accuracy_meters").Optional().Nillable(),
		field.Float("radius_meters").Optional().Nillable(),
		field.Int("retention_days").Optional().Nillable(),
		field.Int("hiring_approval_level").Default(0),
	}
}

func (TenantSetting) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id").Unique()} }

func (TenantSetting) Annotations() []schema.Annotation { return unlisted() }
