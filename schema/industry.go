package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
)

var masterData = access.Rule{Read: access.By(access.Public()), Write: managePlatform}

// Industry has a catalogue of sectors.
type Industry struct{ ent.Schema }

func (Industry) Mixin() []ent.Mixin { return []ent.Mixin{record("industry", masterData)} }

func (Industry) Fields() []ent.Field {
	return []ent.Field{line("name", 100, "Unique among industries.", filter, entgql.OrderField("NAME"))}
}

func (Industry) Edges() []ent.Edge { return []ent.Edge{many("sectors", Sector.Type, "Its catalogue.")} }

func (Industry) Indexes() []ent.Index { return []ent.Index{index.Fields("name").Unique()} }

func (Industry) Annotations() []schema.Annotation {
	return node("A trade that sites belong to. Operators edit the list.", "industries", "The industries. No sign-in is needed.", generatedInputs("trade"))
}

// Sector is one line of an industry's catalogue.
type Sector struct{ ent.Schema }

func (Sector) Mixin() []ent.Mixin { return []ent.Mixin{record("sector", masterData)} }

func (Sector) Fields() []ent.Field {
	return []ent.Field{ref("industry_id"), line("name", 100, "Unique in its industry.", filter, entgql.OrderField("NAME"))}
}

func (Sector) Edges() []ent.Edge {
	return []ent.Edge{
		under("industry", Industry.Type, "sectors", "Its industry.", filter),
		edge.From("sites", Site.Type).Ref("sectors").Through("site_sectors", SiteSector.Type).Annotations(hidden),
	}
}

func (Sector) Indexes() []ent.Index { return []ent.Index{index.Fields("industry_id", "name").Unique()} }

func (Sector) Annotations() []schema.Annotation {
	return node("Something that a site does, from its industry's catalogue.", "sectors", "The sectors. No sign-in is needed.", generatedInputs("sector"))
}
