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

var peopleRule = access.Rule{
	Read:  access.By(access.Owner()).With(permission.PeopleRead),
	Write: access.By(access.Owner()).With(permission.PeopleManage),
}

// User is a person, who may be a member of several tenants and so belongs to none.
type User struct{ ent.Schema }

func (User) Mixin() []ent.Mixin {
	return []ent.Mixin{record("user", access.Rule{Read: access.By(access.Granted("id"))})}
}

func (User) Fields() []ent.Field {
	return []ent.Field{
		field.String("email").Unique().Annotations(filter).Comment("The address they sign in with, in lower case."),
		line("name", 200, "Their name.", filter),
		field.String("password_hash").Sensitive(),
	}
}

func (User) Annotations() []schema.Annotation {
	return node("A person who can sign in. Only their colleagues see them.", "", "")
}

// Member is a user's place in one tenant.
type Member struct{ ent.Schema }

func (Member) Mixin() []ent.Mixin { return []ent.Mixin{record("member", peopleRule), owned{}} }

func (Member) Fields() []ent.Field { return []ent.Field{ref("user_id")} }

func (Member) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("user", User.Type).Field("user_id").Unique().Required().Immutable().Annotations(filter).Comment("The person."),
		edge.To("designations", Designation.Type).Through("appointments", Appointment.Type).Annotations(paged).
			Comment("The roles they hold here."),
		edge.From("teams", Team.Type).Ref("members").Through("team_seats", TeamSeat.Type).Annotations(paged).
			Comment("The teams they are in."),
	}
}

func (Member) Indexes() []ent.Index {
	return []ent.Index{index.Fields("user_id", "tenant_id").Unique(), index.Fields("tenant_id", "id")}
}

func (Member) Annotations() []schema.Annotation {
	return node("A person's place in one tenant.", "members", "The people of your tenant.")
}

// Designation is a role that a tenant defines.
type Designation struct{ ent.Schema }

func (Designation) Mixin() []ent.Mixin {
	return []ent.Mixin{record("designation", peopleRule), owned{}}
}

func (Designation) Fields() []ent.Field {
	return []ent.Field{
		line("name", 100, "What the tenant calls the role.", filter, entgql.OrderField("NAME")),
		field.Bool("super_admin").Default(false).Immutable().
			Comment("Whether this is the built-in role that holds every permission, present and future."),
		field.Strings("permissions").Comment("What the role allows. Empty for Super Admin."),
	}
}

func (Designation) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("members", Member.Type).Ref("designations").Through("appointments", Appointment.Type).Annotations(paged).
			Comment("Who holds it."),
	}
}

func (Designation) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("tenant_id", "name").Unique(),
		index.Fields("tenant_id").Unique().StorageKey("designation_one_super_admin").Annotations(entsql.IndexWhere("super_admin")),
	}
}

func (Designation) Annotations() []schema.Annotation {
	return node("A role in a tenant: a named set of permissions.", "designations", "The roles of your tenant.")
}

// Appointment gives a member a designation.
type Appointment struct{ ent.Schema }

func (Appointment) Mixin() []ent.Mixin {
	return []ent.Mixin{record("appointment", peopleRule), owned{}}
}

func (Appointment) Fields() []ent.Field { return []ent.Field{ref("member_id"), ref("designation_id")} }

func (Appointment) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("member", Member.Type).Field("member_id").Unique().Required().Immutable(),
		edge.To("designation", Designation.Type).Field("designation_id").Unique().Required().Immutable(),
	}
}

func (Appointment) Indexes() []ent.Index { return []ent.Index{index.Fields("designation_id")} }

func (Appointment) Annotations() []schema.Annotation { return unlisted() }
