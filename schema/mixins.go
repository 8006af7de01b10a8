// Package schema is the ent schema: every entity, with who may see and change it.
package schema

import (
	"time"

	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/mixin"

	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/expose"
)

// record is the mixin that every entity starts with. The generator refuses one without it.
func record(idPrefix string, rule access.Rule) ent.Mixin {
	return recordMixin{idPrefix: idPrefix, rule: rule}
}

type recordMixin struct {
	mixin.Schema
	idPrefix string
	rule     access.Rule
}

func (m recordMixin) Fields() []ent.Field {
	return []ent.Field{
		field.String("id").SchemaType(textColumn).Immutable().
			DefaultFunc(func() string { return ids.New(m.idPrefix) }).
			Comment("Unique across all types. Its prefix is `"+m.idPrefix+"_`.").
			// Ids are time-ordered, so they sort by creation with no index of their own.
			Annotations(byteOrder, entgql.OrderField("CREATED_AT")),
		field.Time("created_at").Default(time.Now).Immutable().
			Comment("When it was created.").Annotations(notInInputs, expose.Filter{}),
		// It also guarantees that every update has a column to set: without one, ent skips
		// the UPDATE, and with it the policy's predicate, and returns the row anyway.
		field.Time("updated_at").Default(time.Now).UpdateDefault(time.Now).
			Comment("When it last changed.").Annotations(notInInputs),
	}
}

func (m recordMixin) Policy() ent.Policy { return m.rule }

func (m recordMixin) Annotations() []schema.Annotation {
	return []schema.Annotation{m.rule, expose.IDPrefix{Prefix: m.idPrefix}}
}

// owned gives an entity the tenant that access.Owner means. The API never shows it by
// itself, since a shared row would tell a subcontractor who is above its client.
type owned struct{ mixin.Schema }

func (owned) Fields() []ent.Field { return []ent.Field{ref("tenant_id")} }

func (owned) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("tenant", Tenant.Type).Field("tenant_id").Unique().Required().Immutable().Annotations(hidden),
	}
}
