package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/stored"
)

// ImportRun is an import that goes on in the background. The API shows it only to whoever began it.
type ImportRun struct{ ent.Schema }

func (ImportRun) Mixin() []ent.Mixin {
	own := access.By(access.Owner())
	return []ent.Mixin{record("import", access.Rule{Read: own, Write: own, Unaudited: true}), owned{}}
}

func (ImportRun) Fields() []ent.Field {
	return []ent.Field{
		ref("actor_id"),
		field.Enum("status").Values("WAITING", "RUNNING", "FINISHED", "FAILED"),
		field.Int("done").Default(0),
		field.Int("total").Default(0),
		field.JSON("report", &stored.ImportReport{}).Optional(),
		field.String("failure").Optional().Nillable(),
		field.JSON("failure_causes", []*stored.Cause{}).Optional(),
		field.Bytes("sealed_key").Optional().Sensitive(),
	}
}

func (ImportRun) Annotations() []schema.Annotation { return unlisted() }
