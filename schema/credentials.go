package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
)

// SignIn is one successful login, kept alive by its refresh token.
type SignIn struct{ ent.Schema }

func (SignIn) Mixin() []ent.Mixin { return []ent.Mixin{record("signin", access.Rule{})} }

func (SignIn) Fields() []ent.Field {
	return []ent.Field{
		ref("user_id"),
		field.Bytes("refresh_token_hash").Sensitive(),
		field.Time("expires_at"),
	}
}

func (SignIn) Edges() []ent.Edge {
	return []ent.Edge{edge.To("user", User.Type).Field("user_id").Unique().Required().Immutable()}
}

func (SignIn) Indexes() []ent.Index { return []ent.Index{index.Fields("user_id")} }

func (SignIn) Annotations() []schema.Annotation { return unlisted() }

// Secret is a random value that all servers of an installation share.
type Secret struct{ ent.Schema }

func (Secret) Mixin() []ent.Mixin { return []ent.Mixin{record("secret", access.Rule{})} }

func (Secret) Fields() []ent.Field {
	return []ent.Field{
		field.String("name").Unique().Immutable(),
		field.String("content").Sensitive().Immutable(),
	}
}

func (Secret) Annotations() []schema.Annotation { return unlisted() }
