package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
)

// IdempotencyKey keeps the first answer to a request, for when it is sent again.
type IdempotencyKey struct{ ent.Schema }

func (IdempotencyKey) Mixin() []ent.Mixin {
	return []ent.Mixin{
		record("idempotency", access.Rule{Read: access.By(access.Owner()), Write: access.By(access.Owner()), Unaudited: true}),
		owned{},
	}
}

func (IdempotencyKey) Fields() []ent.Field {
	return []ent.Field{
		ref("actor_id"),
		field.String("key").Immutable(),
		field.Bytes("request_hash").Immutable(),
		// The first release kept answers as plain JSON. Later ones are sealed.
		field.Bytes("answer").Optional().Immutable(),
		field.Bytes("sealed_answer").Optional().Sensitive(),
	}
}

func (IdempotencyKey) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "actor_id", "key").Unique()}
}

func (IdempotencyKey) Annotations() []schema.Annotation { return unlisted() }
