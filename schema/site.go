package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// Site is a place where equipment stands.
type Site struct{ ent.Schema }

func (Site) Mixin() []ent.Mixin {
	return []ent.Mixin{record("site", access.Rule{
		Read:  access.By(access.Owner(), access.OwnersCorporate(), access.Granted("id")).With(permission.SitesRead),
		Write: access.By(access.Owner()).With(permission.SitesManage),
		Place: access.Place{Site: "id"},
	}), owned{}}
}

func (Site) Fields() []ent.Field {
	return []ent.Field{
		line("code", 200, "The owner's own identifier, unique among its sites.", filter, entgql.OrderField("CODE")),
		line("name", 200, "What people call it.", filter, entgql.OrderField("NAME")),
		field.Float("latitude").Validate(validate.Between(-90, 90)).Annotations(filter).
			Comment("Degrees north (WGS 84). South is negative."),
		field.Float("longitude").Validate(validate.Between(-180, 180)).Annotations(filter).
			Comment("Degrees east (WGS 84). West is negative."),
		field.Float("radius_meters").Optional().Nillable().Validate(validate.Between(1, 50_000)).
			Comment("How far from this site a fix may be, from 1 to 50,000. Null means the owner's default."),
		movingRef("region_id"),
	}
}

func (Site) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("tasks", Task.Type).Ref("sites").Through("task_sites", TaskSite.Type).Annotations(paged, filter, notInInputs).
			Comment("The tasks that cover it."),
		edge.To("region", Region.Type).Field("region_id").Unique().Annotations(filter).Comment("One of its owner's regions."),
	}
}

func (Site) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "code").Unique(), index.Fields("tenant_id", "id"), index.Fields("region_id")}
}

func (Site) Annotations() []schema.Annotation {
	return node("A place where equipment stands.",
		"sites", "Your own sites, your circles', and those of the tasks handed to you.",
		generatedInputs("site"))
}

// Region is a tenant's own grouping of its sites.
type Region struct{ ent.Schema }

func (Region) Mixin() []ent.Mixin {
	return []ent.Mixin{record("region", access.Rule{
		Read:  access.By(access.Owner(), access.OwnersCorporate(), access.Granted("id")).With(permission.SitesRead),
		Write: access.By(access.Owner()).With(permission.SitesManage),
		Place: access.Place{Region: "id"},
	}), owned{}}
}

func (Region) Fields() []ent.Field {
	return []ent.Field{line("name", 100, "Unique among its owner's regions.", filter, entgql.OrderField("NAME"))}
}

func (Region) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id", "name").Unique()} }

func (Region) Annotations() []schema.Annotation {
	return node("An area that groups a tenant's sites, such as a district.",
		"regions", "Your own regions, your circles', and those of the sites handed to you.", generatedInputs("region"))
}
