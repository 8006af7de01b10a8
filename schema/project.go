package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// Project groups tasks.
type Project struct{ ent.Schema }

func (Project) Mixin() []ent.Mixin {
	return []ent.Mixin{record("project", access.Rule{
		Read:  access.By(access.Owner(), access.OwnersCorporate(), access.Granted("id")).With(permission.ProjectsRead),
		Write: access.By(access.Owner()).With(permission.ProjectsManage),
		Place: access.Place{Project: "id"},
	}), owned{}}
}

func (Project) Fields() []ent.Field {
	return []ent.Field{line("name", 200, "Unique among its owner's projects.", filter, entgql.OrderField("NAME"))}
}

func (Project) Edges() []ent.Edge {
	return []ent.Edge{edge.To("tasks", Task.Type).Annotations(paged, notInInputs).Comment("Its tasks.")}
}

func (Project) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id", "name").Unique()} }

func (Project) Annotations() []schema.Annotation {
	return node("A piece of work that is made up of tasks.",
		"projects", "Your own projects, your circles', and those of the tasks handed to you.", generatedInputs("project"))
}
