package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
)

// Grant lets a tenant at a row that several tenants share, so that a read costs one index
// probe however deep the chain is. It is what access.Granted looks up.
type Grant struct{ ent.Schema }

func (Grant) Mixin() []ent.Mixin {
	return []ent.Mixin{record("grant", access.Rule{Read: access.By(access.Owner()), Unaudited: true}), owned{}}
}

func (Grant) Fields() []ent.Field {
	return []ent.Field{
		ref("resource_id"),
		// The source is the reason for the grant, such as a handover. When it ends, its
		// grants go, and access that has another reason stays.
		ref("source_id"),
		field.Bool("writable").Immutable(),
	}
}

func (Grant) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("tenant_id", "resource_id", "source_id").Unique(),
		index.Fields("source_id"),
	}
}

func (Grant) Annotations() []schema.Annotation { return unlisted() }
