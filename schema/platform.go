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

var managePlatform = access.By(access.Operators()).With(permission.PlatformManage)

// TelecomCircle is a licensed service area.
type TelecomCircle struct{ ent.Schema }

func (TelecomCircle) Mixin() []ent.Mixin {
	return []ent.Mixin{record("area", masterData)}
}

func (TelecomCircle) Fields() []ent.Field {
	return []ent.Field{
		line("code", 30, "The unique name by which registration picks it, such as `MPCG`.", filter, entgql.OrderField("CODE")),
		line("name", 100, "Its full name.", filter, entgql.OrderField("NAME")),
		enum("category", "A service area's licence category.", []choice{
			{"METRO", "A metropolis."}, {"A", "Category A."}, {"B", "Category B."}, {"C", "Category C."},
		}),
		enum("population_tier", "How many people a service area has.", []choice{
			{"SMALL", "Few."}, {"MEDIUM", "A middling number."}, {"LARGE", "Many."}, {"METRO", "A metropolis."},
		}, entgql.Type("PopulationTier")),
		field.Bool("offered").Default(true).Annotations(filter).Comment("Whether a new circle can pick it."),
	}
}

func (TelecomCircle) Indexes() []ent.Index { return []ent.Index{index.Fields("code").Unique()} }

func (TelecomCircle) Annotations() []schema.Annotation {
	return node("A service area that a corporate can have a circle in. Operators edit the list.",
		"telecomCircles", "The service areas. No sign-in is needed.", generatedInputs("service area"))
}

// FeatureFlag switches a feature for everyone, or for one tenant.
type FeatureFlag struct{ ent.Schema }

func (FeatureFlag) Mixin() []ent.Mixin {
	return []ent.Mixin{record("flag", access.Rule{
		Read: access.By(access.Operators()).With(permission.PlatformRead), Write: managePlatform, Delete: true,
	})}
}

func (FeatureFlag) Fields() []ent.Field {
	return []ent.Field{
		line("key", 100, "The feature.", filter),
		field.Bool("enabled").Comment("Whether it is on."),
		optionalRef("subject_id"),
	}
}

func (FeatureFlag) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("subject", Tenant.Type).Field("subject_id").Unique().Immutable().Annotations(filter, entgql.MapsTo("tenant")).
			Comment("The tenant that it is for. Null for the global value."),
	}
}

func (FeatureFlag) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("subject_id", "key").Unique(),
		index.Fields("key").Unique().StorageKey("flag_one_global").Annotations(entsql.IndexWhere("subject_id IS NULL")),
	}
}

func (FeatureFlag) Annotations() []schema.Annotation {
	return node("A feature switched on or off, for everyone or for one tenant.", "featureFlags", "The flags that are set. For operators.")
}

// Inspection lets one operator read one tenant's data for a while.
type Inspection struct{ ent.Schema }

func (Inspection) Mixin() []ent.Mixin {
	return []ent.Mixin{record("inspection", access.Rule{
		Read:  access.By(access.Owner(), access.Operators()).With(permission.AuditRead, permission.PlatformInspect),
		Write: access.By(access.Operators()).With(permission.PlatformInspect),
	}), owned{}}
}

func (Inspection) Fields() []ent.Field {
	return []ent.Field{
		ref("member_id", silent),
		field.String("operator").Immutable().Comment("The operator's mail address."),
		line("reason", 500, "Why they needed to look."),
		field.Time("ends_at").Immutable().Comment("When their access ends."),
	}
}

func (Inspection) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id", "member_id")} }

func (Inspection) Annotations() []schema.Annotation {
	return node("An hour in which one operator may read one tenant's data.", "inspections", "Those of your tenant. Operators see all.")
}
