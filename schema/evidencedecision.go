package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// EvidenceDecision is one entry in the history of a task's held and conflicting evidence. It belongs to
// the task's owner, and every level reads it, so it shows no tenant.
type EvidenceDecision struct{ ent.Schema }

func (EvidenceDecision) Mixin() []ent.Mixin {
	return []ent.Mixin{record("decision", access.Rule{
		Read:  access.By(access.Granted("task_id")).With(permission.TasksRead),
		Place: access.Place{Task: "task_id", Site: "site_id"},
	}), owned{}}
}

func (EvidenceDecision) Fields() []ent.Field {
	return []ent.Field{
		ref("task_id"),
		ref("site_id", silent),
		movingRef("verification_id"),
		movingRef("finding_id"),
		movingRef("photo_id"),
		movingRef("replaced_id"),
		// The tenant that decided, and its person.
		ref("decider_id", silent),
		movingRef("decided_by_id", silent),
		enum("kind", "What was decided about some evidence.", []choice{
			{"ACCEPT", "It was made to count."},
			{"DISCARD", "It was set aside."},
			{"UNDO", "The decision before this one was undone."},
		}),
		optionalLine("reason", 500, "Why. Everyone who sees the task reads it."),
		field.Bool("after_approval").Immutable().Comment("Whether it changed work that a level had approved."),
		moment("undone_at", "When it was undone. Null while it stands."),
		field.JSON("before", &stored.BeforeDecision{}).Optional().Immutable().Annotations(hidden, silent),
	}
}

func (EvidenceDecision) Edges() []ent.Edge {
	return []ent.Edge{
		under("task", Task.Type, "evidence_decisions", "The task.", filter),
		maybe("verification", Verification.Type, "The checklist row. Null for discarded evidence of equipment that is not on the checklist.", filter),
		maybe("finding", Finding.Type, "The result that was decided on, if it is one."),
		maybe("photo", Photo.Type, "The photo that was decided on, if it is one."),
		maybe("replaced", Finding.Type, "The result that counted until this decision, if the decision replaced one."),
		maybe("decided_by", User.Type, "Who decided. Only their colleagues see them."),
	}
}

func (EvidenceDecision) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("task_id", "id"), index.Fields("verification_id"), index.Fields("finding_id"), index.Fields("photo_id"),
		index.Fields("replaced_id"), index.Fields("decided_by_id"),
	}
}

func (EvidenceDecision) Annotations() []schema.Annotation {
	return node("A decision on a finding or a photo that was held, or had lost a conflict.",
		"evidenceDecisions", "Those of the tasks that you see.")
}
