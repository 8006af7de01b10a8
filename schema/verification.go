package schema

import (
	"slices"

	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/stored"
)

// Verification is one row of a task's checklist.
type Verification struct{ ent.Schema }

func (Verification) Mixin() []ent.Mixin {
	return []ent.Mixin{record("verification", ownedByTaskOwner(taskParties("task_id", "site_id"))), owned{}}
}

// observation is what a technician says of one item. The item has a copy from its current finding.
func observation() []ent.Field {
	return []ent.Field{
		optionalLine("serial_number", 100, "The serial number that the technician read.", filter),
		optionalShared[stored.Condition]("condition", "The state of equipment that was found."),
		optionalShared[stored.NotFoundReason]("not_found_reason", "Why it was not found."),
		field.Text("note").Optional().Nillable().Comment("The technician's remarks."),
	}
}

func (Verification) Fields() []ent.Field {
	return slices.Concat([]ent.Field{
		ref("task_id"),
		ref("site_id"),
		movingRef("category_id"),
		movingRef("model_id"),
		line("equipment", 200, "The equipment that should be there.", filter),
		field.Bool("planned").Immutable().Annotations(filter).Comment("False for equipment that the technician added."),
		field.String("unplanned_key").Optional().Nillable().Immutable().Comment("The key under which a device added it."),
		optionalLine("planned_serial_number", 100, "The serial number that it should have.", filter),
	}, evidenceRules(), []ent.Field{
		enum("result", "What the technician found.", []choice{
			{"PENDING", "Not verified yet, or sent back."},
			{"FOUND", "The equipment is there."},
			{"NOT_FOUND", "The equipment is not there."},
		}),
	}, observation(), []ent.Field{
		field.String("serial_key").Optional().Nillable().Annotations(hidden, silent),
		field.Bool("serial_matches").Optional().Nillable().Annotations(filter).
			Comment("Whether the serial number is the planned one, ignoring case and spacing. Null unless there are both."),
		field.Float("distance_meters").Optional().Nillable().Comment("How far the fix was from the site."),
		moment("verified_at", "When the result was captured, corrected for the device's clock.", filter),
		movingRef("verified_by_id", silent),
		listOf[stored.PhotoKind]("missing_photos", "PhotoKind", "The photos that its result still needs."),
		field.Bool("complete").Annotations(filter).Comment("Whether it has a result and all its photos."),
		optionalLine("rework_reason", 500, "Why it was last sent back."),
		// A result counts only if it was captured after the first, and a photo after the second.
		moment("decided_at", "", hidden, silent),
		moment("photos_void_at", "", hidden, silent),
		// Its evidence was stored under older rules for photos and flags, and the sweep has yet to apply the present ones.
		field.Bool("needs_recheck").Default(false).Annotations(hidden, silent),
		// The task's sequence when the row last changed, which is what a pull goes by.
		field.Int("sequence").Annotations(hidden, silent),
	})
}

func (Verification) Edges() []ent.Edge {
	return []ent.Edge{
		under("task", Task.Type, "verifications", "The task whose checklist this is in.", filter),
		to("site", Site.Type, "Where the equipment should be.", filter),
		maybe("category", EquipmentCategory.Type, "Its kind, if it is from the catalogue.", filter),
		maybe("model", EquipmentModel.Type, "Its model, if it is from the catalogue.", filter),
		maybe("verified_by", User.Type, "Who verified it. Only their colleagues see them."),
		many("findings", Finding.Type, "Every result that was sent for it.", filter, cascade),
		many("photos", Photo.Type, "Its photos.", filter, cascade),
		many("flags", EvidenceFlag.Type, "What its reviewer should look at.", filter, cascade),
	}
}

func (Verification) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("task_id", "id"), index.Fields("site_id"), index.Fields("verified_by_id"),
		index.Fields("task_id", "unplanned_key").Unique().Annotations(entsql.IndexWhere("unplanned_key IS NOT NULL")),
		index.Fields("task_id").StorageKey("verification_needs_recheck").Annotations(entsql.IndexWhere("needs_recheck")),
		index.Fields("tenant_id", "serial_key").Annotations(entsql.IndexWhere("serial_key IS NOT NULL")),
	}
}

func (Verification) Annotations() []schema.Annotation {
	return node("One piece of equipment at one site of a task, and what the technician found.",
		"verifications", "The checklist rows of all the tasks that you see.",
		entsql.Checks(map[string]string{"verification_result_has_time": "(result = 'PENDING') = (verified_at IS NULL)"}))
}
