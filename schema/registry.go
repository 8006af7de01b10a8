package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
)

// RegisteredOperation is a GraphQL document that the installation trusts.
type RegisteredOperation struct{ ent.Schema }

func (RegisteredOperation) Mixin() []ent.Mixin { return []ent.Mixin{record("operation", bookkeeping)} }

func (RegisteredOperation) Fields() []ent.Field {
	return []ent.Field{
		field.String("hash").Unique().Immutable(),
		field.String("name").Immutable(),
		field.String("kind").Immutable(),
		field.Text("body").Immutable(),
	}
}

func (RegisteredOperation) Annotations() []schema.Annotation { return unlisted() }
