package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/internal/geo"
)

// Verification is one row of a task's checklist.
type Verification struct{ ent.Schema }

func (Verification) Mixin() []ent.Mixin {
	return []ent.Mixin{record("verification", taskParties("task_id", "site_id")), owned{}}
}

func (Verification) Fields() []ent.Field {
	return []ent.Field{
		ref("task_id"),
		ref("site_id"),
		line("equipment", 200, "The equipment that should be there.", filter),
		optionalLine("planned_serial_number", 100, "The serial number that it should have.", filter),
		enum("result", "What the technician found.", []choice{
			{"PENDING", "Not verified yet."},
			{"FOUND", "The equipment is there."},
			{"NOT_FOUND", "The equipment is not there."},
		}),
		optionalLine("serial_number", 100, "The serial number that the technician read.", filter),
		value("fix", &geo.Fix{}, "Fix", "Where the technician's device was.", redacted),
		field.Float("distance_meters").Optional().Nillable().Comment("How far the fix was from the site."),
		field.Time("verified_at").Optional().Nillable().Annotations(filter).Comment("When the server recorded the result."),
		movingRef("verified_by_id", silent),
	}
}

func (Verification) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("task", Task.Type).Ref("verifications").Field("task_id").Unique().Required().Immutable().Annotations(filter).
			Comment("The task whose checklist this is in."),
		edge.To("site", Site.Type).Field("site_id").Unique().Required().Immutable().Annotations(filter).
			Comment("Where the equipment should be."),
		edge.To("verified_by", User.Type).Field("verified_by_id").Unique().
			Comment("Who verified it. Only their colleagues see them."),
	}
}

func (Verification) Indexes() []ent.Index {
	return []ent.Index{index.Fields("task_id", "id"), index.Fields("site_id"), index.Fields("verified_by_id")}
}

func (Verification) Annotations() []schema.Annotation {
	return node("One planned piece of equipment at one site of a task, and what the technician found.",
		"verifications", "The checklist rows of all the tasks that you see.",
		entsql.Checks(map[string]string{"verification_result_has_fix": "(result = 'PENDING') = (fix IS NULL)"}))
}
