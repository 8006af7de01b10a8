package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// Review is one level's decision on finished work. It belongs to the reviewer's tenant.
type Review struct{ ent.Schema }

func (Review) Mixin() []ent.Mixin {
	return []ent.Mixin{record("review", access.Rule{
		Read:  access.By(access.Owner(), access.OwnersCorporate(), access.Granted("handover_id")).With(permission.TasksRead),
		Write: access.By(access.Owner()).With(permission.TasksApprove),
		Place: access.Place{Task: "task_id"},
	}), owned{}}
}

func (Review) Fields() []ent.Field {
	return []ent.Field{
		ref("task_id"),
		movingRef("handover_id"),
		movingRef("reviewer_id", silent),
		enum("decision", "What came of a review.", []choice{
			{"APPROVED", "The client approved the work."},
			{"AUTO_APPROVED", "The client let the relationship's `autoApproveDays` pass."},
			{"SENT_BACK", "The client asked for rework."},
			{"REVERSED", "The client took its approval back."},
		}),
		optionalLine("note", 1000, "What the reviewer says to its vendor."),
		field.Int("items_sent_back").Default(0).Immutable().Comment("How many items are to be done again."),
	}
}

func (Review) Edges() []ent.Edge {
	return []ent.Edge{
		under("task", Task.Type, "reviews", "The task.", filter),
		maybe("handover", Handover.Type, "The handover whose work was reviewed. Null for in-house work.", filter),
		maybe("reviewer", User.Type, "Who decided. Only their colleagues see them."),
	}
}

func (Review) Indexes() []ent.Index {
	return []ent.Index{index.Fields("task_id", "id"), index.Fields("handover_id"), index.Fields("reviewer_id")}
}

func (Review) Annotations() []schema.Annotation {
	return node("A client's decision on the work of its own vendor, or an owner's on that of its own team.",
		"reviews", "The reviews of your work, by you, and below you.")
}

// TaskRefusal is apart from the task, since a team's reasons are not for its tenant's clients.
type TaskRefusal struct{ ent.Schema }

func (TaskRefusal) Mixin() []ent.Mixin {
	return []ent.Mixin{record("refusal", access.Rule{
		Read:  access.By(access.Owner()).With(permission.TasksRead),
		Write: access.By(access.Owner()).With(permission.TasksManage, permission.TasksPerform),
		Place: access.Place{Task: "task_id"},
	}), owned{}}
}

func (TaskRefusal) Fields() []ent.Field {
	return []ent.Field{ref("task_id"), ref("team_id"), line("reason", 500, "Why.")}
}

func (TaskRefusal) Edges() []ent.Edge {
	return []ent.Edge{under("task", Task.Type, "refusals", "The task.", filter), to("team", Team.Type, "Who refused.", filter)}
}

func (TaskRefusal) Indexes() []ent.Index { return []ent.Index{index.Fields("task_id", "id")} }

func (TaskRefusal) Annotations() []schema.Annotation {
	return node("A team's no to a task that it was offered.", "taskRefusals", "Those of your own teams.")
}
