package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// HeldEvidence is a result that came in after its sender could no longer work on the task.
type HeldEvidence struct{ ent.Schema }

func (HeldEvidence) Mixin() []ent.Mixin {
	return []ent.Mixin{record("evidence", access.Rule{
		Read:  access.By(access.Party("sender_id"), access.Granted("task_id")).With(permission.TasksRead),
		Write: access.By(access.Granted("task_id")).With(permission.TasksManage),
		Place: access.Place{Task: "task_id"},
	}), owned{}}
}

func (HeldEvidence) Fields() []ent.Field {
	return []ent.Field{
		ref("task_id"),
		ref("verification_id"),
		ref("handover_id", silent),
		ref("sender_id"),
		movingRef("captured_by_id", silent),
		field.Bool("found").Immutable().Comment("Whether the equipment was there."),
		optionalLine("serial_number", 100, "The serial number that the technician read."),
		value("fix", &geo.Fix{}, "Fix", "Where the technician's device was.", redacted),
		field.Float("distance_meters").Immutable().Comment("How far the fix was from the site."),
		enum("status", "Where held evidence stands.", []choice{
			{"HELD", "It waits for a client above its sender."},
			{"ACCEPTED", "It became the checklist row's result."},
			{"REJECTED", "It was set aside."},
		}),
	}
}

func (HeldEvidence) Edges() []ent.Edge {
	return []ent.Edge{
		to("task", Task.Type, "The task.", filter, cascade),
		to("verification", Verification.Type, "The checklist row.", cascade),
		to("handover", Handover.Type, "The handover under which it was captured."),
		edge.To("captured_by", User.Type).Field("captured_by_id").Unique().Comment("Who captured it. Only their colleagues see them."),
	}
}

func (HeldEvidence) Indexes() []ent.Index {
	return []ent.Index{index.Fields("task_id", "id"), index.Fields("sender_id"), index.Fields("verification_id")}
}

func (HeldEvidence) Annotations() []schema.Annotation {
	return node("A result that was captured in time and sent late, after a recall or the suspension or end of a relationship.",
		"heldEvidence", "What you sent, and what was sent for the tasks that you see.")
}
