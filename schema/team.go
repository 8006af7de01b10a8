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

var (
	readTeams  = access.By(access.Owner()).With(permission.TeamsRead)
	writeTeams = access.By(access.Owner()).With(permission.TeamsManage)
)

// Team is the people who go to a site together.
type Team struct{ ent.Schema }

func (Team) Mixin() []ent.Mixin {
	return []ent.Mixin{record("team", access.Rule{Read: readTeams, Write: writeTeams}), owned{}}
}

func (Team) Fields() []ent.Field {
	return []ent.Field{line("name", 100, "Unique in the tenant.", filter, entgql.OrderField("NAME"))}
}

func (Team) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("members", Member.Type).Through("seats", TeamSeat.Type).Annotations(paged).Comment("Who is in it."),
	}
}

func (Team) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id", "name").Unique()} }

func (Team) Annotations() []schema.Annotation {
	return node("People of one tenant who carry out tasks together.", "teams", "The teams of your tenant.")
}

// TeamSeat puts a member in a team.
type TeamSeat struct{ ent.Schema }

func (TeamSeat) Mixin() []ent.Mixin {
	return []ent.Mixin{record("seat", access.Rule{Read: readTeams, Write: writeTeams, Delete: true}), owned{}}
}

func (TeamSeat) Fields() []ent.Field { return []ent.Field{ref("team_id"), ref("member_id")} }

func (TeamSeat) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("team", Team.Type).Field("team_id").Unique().Required().Immutable(),
		edge.To("member", Member.Type).Field("member_id").Unique().Required().Immutable(),
	}
}

func (TeamSeat) Indexes() []ent.Index { return []ent.Index{index.Fields("member_id")} }

func (TeamSeat) Annotations() []schema.Annotation { return unlisted() }
