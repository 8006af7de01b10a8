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

// Tenant is an organisation.
type Tenant struct{ ent.Schema }

func (Tenant) Mixin() []ent.Mixin {
	return []ent.Mixin{record("tenant", access.Rule{
		Read:  access.By(access.Party("id"), access.Party("corporate_id"), access.Granted("id"), access.Operators()),
		Write: access.By(access.Operators()).With(permission.TenantsManage),
	})}
}

func (Tenant) Fields() []ent.Field {
	return []ent.Field{
		enum("kind", "What kind of organisation it is.", []choice{
			{"PLATFORM", "Whoever runs this installation. Its people are the operators."},
			{"CORPORATE", "A company with circles, whose work it can read."},
			{"CIRCLE", "A regional business unit of a corporate."},
			{"VENDOR", "A contractor."},
		}),
		line("name", 200, "The organisation's name.", filter, entgql.OrderField("NAME")),
		field.String("slug").Unique().Immutable().Annotations(filter).
			Comment("The unique handle that a tenant gives to those who want to hire it."),
		optionalRef("corporate_id"),
	}
}

func (Tenant) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("circles", Tenant.Type).Annotations(paged).Comment("A corporate's circles. A circle sees only itself here."),
		edge.From("corporate", Tenant.Type).Ref("circles").Field("corporate_id").Unique().Immutable().
			Comment("The corporate of a circle."),
	}
}

func (Tenant) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("corporate_id"),
		index.Fields("kind").Unique().StorageKey("tenant_one_platform").Annotations(entsql.IndexWhere("kind = 'PLATFORM'")),
	}
}

func (Tenant) Annotations() []schema.Annotation {
	return node("An organisation: a corporate, one of its circles, a vendor, or the platform.",
		"tenants", "Your own tenant, your corporate or circles, your direct clients, and the vendors below you. Operators see all.",
		entsql.Checks(map[string]string{"tenant_circle_has_corporate": "(kind = 'CIRCLE') = (corporate_id IS NOT NULL)"}))
}
