package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

var (
	readPeople   = access.By(access.Owner()).With(permission.PeopleRead)
	managePeople = access.By(access.Owner()).With(permission.PeopleManage, permission.PeopleSupervise)
)

// User is a person, who may be a member of several tenants and so belongs to none.
type User struct{ ent.Schema }

func (User) Mixin() []ent.Mixin {
	return []ent.Mixin{record("user", access.Rule{
		Read:  access.By(access.Granted("id"), access.Person("id")),
		Write: access.By(access.Person("id")),
	})}
}

func (User) Fields() []ent.Field {
	return []ent.Field{
		field.String("email").Unique().Annotations(filter).Comment("The address they sign in with, in lower case."),
		line("name", 200, "Their name.", filter),
		field.String("password_hash").Sensitive(),
		field.Bool("totp_enabled").Default(false).Comment("Whether signing in also takes a code from an authenticator."),
		field.Bytes("totp_secret").Optional().Sensitive(),
		field.Int64("totp_last_step").Default(0).Annotations(hidden, silent),
		field.Strings("recovery_code_hashes").Optional().Sensitive(),
	}
}

func (User) Annotations() []schema.Annotation {
	return []schema.Annotation{schema.Comment("A person who can sign in. Only their colleagues see them.")}
}

// Member is a person's place in one tenant. It has no user until they accept, so that an
// invitation tells nothing of who has an account.
type Member struct{ ent.Schema }

func (Member) Mixin() []ent.Mixin {
	return []ent.Mixin{record("member", access.Rule{Read: readPeople, Write: managePeople}), owned{}}
}

func (Member) Fields() []ent.Field {
	return []ent.Field{
		movingRef("user_id"),
		field.String("email").Annotations(filter, entgql.OrderField("EMAIL")).Comment("The address that was invited, in lower case. It follows when the person changes theirs."),
		enum("status", "Where a member stands.", []choice{
			{"INVITED", "They have not accepted yet."},
			{"ACTIVE", "They can act for the tenant."},
			{"DEACTIVATED", "They cannot. What they did stays on record."},
		}),
		names("extras", "Permissions that they hold beside those of their designations."),
		value("extras_scope", &viewer.Scope{}, "Scope", "Where the extras apply. Null for the whole tenant."),
		names("restrictions", "Permissions that they do not hold, whatever gives them."),
		moment("location_consent_at", "When they agreed that their device's location is recorded with their evidence. Null if they have not, or no longer do."),
		moment("last_sign_in_at", "When they last signed in while they were an active member. Null if they never have.", silent),
	}
}

func (Member) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("user", User.Type).Field("user_id").Unique().Annotations(filter).Comment("The person, once they have accepted."),
		edge.To("appointments", Appointment.Type).Annotations(paged, filter).Comment("The designations that they hold."),
		many("site_grants", SiteGrant.Type, "What they may do at single sites."),
		edge.From("teams", Team.Type).Ref("members").Through("team_seats", TeamSeat.Type).Annotations(paged).
			Comment("The teams they are in."),
	}
}

func (Member) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "email").Unique(), index.Fields("user_id"), index.Fields("tenant_id", "id")}
}

func (Member) Annotations() []schema.Annotation {
	return node("A person's place in one tenant.", "members", "The people of your tenant, with those invited and deactivated.")
}

// Appointment gives a member a designation.
type Appointment struct{ ent.Schema }

func (Appointment) Mixin() []ent.Mixin {
	return []ent.Mixin{record("appointment", access.Rule{Read: readPeople, Write: managePeople, Delete: true}), owned{}}
}

func (Appointment) Fields() []ent.Field {
	return []ent.Field{
		ref("member_id"),
		ref("designation_id"),
		value("scope", &viewer.Scope{}, "Scope", "Where it applies. Null for the whole tenant."),
		moment("starts_at", "When it begins. Null if it has no beginning."),
		moment("ends_at", "When it is over. Null if it has no end."),
		names("added", "Permissions that it gives beside the designation's, in the same scope."),
		names("removed", "Permissions of the designation that it does not give."),
		field.Int("approval_level").Optional().Nillable().Comment("In place of the designation's."),
		value("spending_limit", &money.Money{}, "Money", "In place of the designation's."),
	}
}

func (Appointment) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("member", Member.Type).Ref("appointments").Field("member_id").Unique().Required().Immutable().Annotations(filter).
			Comment("Who holds it."),
		edge.From("designation", Designation.Type).Ref("appointments").Field("designation_id").Unique().Required().Immutable().
			Annotations(filter).Comment("What they hold."),
	}
}

func (Appointment) Indexes() []ent.Index {
	return []ent.Index{index.Fields("member_id", "id"), index.Fields("designation_id", "id"), index.Fields("tenant_id", "id")}
}

func (Appointment) Annotations() []schema.Annotation {
	return node("A member holding a designation, with its scope, dates and overrides.", "appointments", "Who holds what in your tenant.")
}

// SiteGrant gives one member permissions at one site.
type SiteGrant struct{ ent.Schema }

func (SiteGrant) Mixin() []ent.Mixin {
	return []ent.Mixin{record("sitegrant", access.Rule{Read: readPeople, Write: managePeople, Delete: true}), owned{}}
}

func (SiteGrant) Fields() []ent.Field {
	return []ent.Field{ref("member_id"), ref("site_id"), names("permissions", "What they may do there.")}
}

func (SiteGrant) Edges() []ent.Edge {
	return []ent.Edge{under("member", Member.Type, "site_grants", "Who.", filter), to("site", Site.Type, "Where.", filter, cascade)}
}

func (SiteGrant) Indexes() []ent.Index {
	return []ent.Index{index.Fields("member_id", "site_id").Unique(), index.Fields("site_id")}
}

func (SiteGrant) Annotations() []schema.Annotation {
	return node("Permissions that one member holds at one site, beside those of their designations.", "siteGrants", "Those in your tenant.")
}

// Delegation lends permissions for a period.
type Delegation struct{ ent.Schema }

func (Delegation) Mixin() []ent.Mixin {
	return []ent.Mixin{record("delegation", access.Rule{
		Read: readPeople, Write: access.By(access.Owner()).With(permission.PeopleDelegate, permission.PeopleManage), Delete: true,
	}), owned{}}
}

func (Delegation) Fields() []ent.Field {
	return []ent.Field{
		ref("lender_id"),
		ref("delegate_id"),
		names("permissions", "What is lent. Each counts only while the lender holds it, and in the lender's scope."),
		field.Time("starts_at").Immutable().Comment("When it begins."),
		field.Time("ends_at").Immutable().Annotations(filter).Comment("When it is over."),
	}
}

func (Delegation) Edges() []ent.Edge {
	return []ent.Edge{to("lender", Member.Type, "Who lends.", filter), to("delegate", Member.Type, "Who stands in for them.", filter)}
}

func (Delegation) Indexes() []ent.Index {
	return []ent.Index{index.Fields("delegate_id"), index.Fields("lender_id"), index.Fields("tenant_id", "id")}
}

func (Delegation) Annotations() []schema.Annotation {
	return node("Permissions that one member lends to another for a period.", "delegations", "The delegations in your tenant.")
}
