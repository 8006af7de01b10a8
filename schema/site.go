package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

func siteRule(siteColumn string) access.Rule {
	return access.Rule{
		Read:  access.By(access.Owner(), access.OwnersCorporate(), access.Granted(siteColumn)).With(permission.SitesRead),
		Write: access.By(access.Owner()).With(permission.SitesManage),
		Place: access.Place{Site: siteColumn},
	}
}

// Site is a place where equipment stands.
type Site struct{ ent.Schema }

func (Site) Mixin() []ent.Mixin { return []ent.Mixin{record("site", siteRule("id")), owned{}} }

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
		listOf[*geo.Point]("boundary", "Point", "The corners of the area that a fix must be in, in place of the radius. Empty if there is none."),
		optionalLine("website", 2000, "A web address, which starts with `https://` or `http://`."),
		movingRef("region_id"),
		movingRef("industry_id"),
	}
}

func (Site) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("tasks", Task.Type).Ref("sites").Through("task_sites", TaskSite.Type).Annotations(paged, filter, notInInputs).
			Comment("The tasks that cover it."),
		edge.To("region", Region.Type).Field("region_id").Unique().Annotations(filter).Comment("One of its owner's regions."),
		maybe("industry", Industry.Type, "The industry whose catalogue its sectors are from.", filter),
		edge.To("sectors", Sector.Type).Through("site_sectors", SiteSector.Type).Annotations(paged, filter).Comment("Up to five."),
	}
}

func (Site) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("tenant_id", "code").Unique(), index.Fields("tenant_id", "id"), index.Fields("region_id"), index.Fields("latitude", "longitude"),
	}
}

func (Site) Annotations() []schema.Annotation {
	return node("A place where equipment stands.",
		"sites", "Your own sites, your circles', and those of the tasks handed to you.")
}

// SiteSector gives a site a sector.
type SiteSector struct{ ent.Schema }

func (SiteSector) Mixin() []ent.Mixin {
	rule := siteRule("site_id")
	rule.Delete = true
	return []ent.Mixin{record("sitesector", rule), owned{}}
}

func (SiteSector) Fields() []ent.Field { return []ent.Field{ref("site_id"), ref("sector_id")} }

func (SiteSector) Edges() []ent.Edge {
	return []ent.Edge{to("site", Site.Type, ""), to("sector", Sector.Type, "")}
}

func (SiteSector) Annotations() []schema.Annotation { return unlisted() }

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
