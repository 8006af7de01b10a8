package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// taskParties is the rule for a task and its parts. The owner and each vendor that it was
// handed to hold a writable grant on the task, and their corporates one to read.
func taskParties(taskColumn, siteColumn string) access.Rule {
	parties := access.By(access.Granted(taskColumn))
	return access.Rule{
		Read:  parties.With(permission.TasksRead),
		Write: parties.With(permission.TasksManage, permission.TasksPerform, permission.TasksApprove),
		Place: access.Place{Task: taskColumn, Site: siteColumn},
	}
}

// ownedByTaskOwner is for those of a task's rows whose tenant_id is its owner's.
func ownedByTaskOwner(rule access.Rule) access.Rule {
	rule.AlwaysGranted = "tenant_id"
	return rule
}

var taskStatuses = []choice{
	{"CREATED", "With its owner, who has not yet said who will do it."},
	{"ALLOCATED", "Given to a vendor, or kept in-house."},
	{"ASSIGNING", "Offered to a team."},
	{"ASSIGNED", "The team accepted."},
	{"IN_PROGRESS", "Some equipment is verified."},
	{"DONE", "Every item has its result and its photos. Each level reviews it in turn, from the bottom."},
	{"APPROVED", "Its owner approved it, after all levels below."},
	{"CANCELLED", "Its owner called it off."},
}

var taskSteps = []choice{
	{"CREATE", "The task was created."},
	{"HAND_OVER", "It went one level down the chain."},
	{"KEEP_IN_HOUSE", "Its owner kept it."},
	{"OFFER", "It was offered to a team."},
	{"ACCEPT", "The team accepted it."},
	{"REFUSE", "The team refused it."},
	{"VERIFY", "Results or photos came in."},
	{"ADMIT_EVIDENCE", "Evidence that was held, or had lost a conflict, was accepted."},
	{"APPROVE", "One level approved the work."},
	{"SEND_BACK", "One level sent items back for rework."},
	{"REVERSE_APPROVAL", "One level took its approval back."},
	{"RESCHEDULE", "Its owner changed when it is due."},
	{"SKIP_REVIEWS", "A relationship ended, so the review moved up to its client."},
	{"RECALL", "It was taken back from a vendor or a team."},
	{"CANCEL", "It was cancelled."},
	{"DISCARD_EVIDENCE", "Evidence was set aside, and that changed which photos count."},
	{"UNDO_DECISION", "A decision on evidence was undone."},
}

// Task is work at one or more sites.
type Task struct{ ent.Schema }

func (Task) Mixin() []ent.Mixin {
	return []ent.Mixin{record("task", ownedByTaskOwner(taskParties("id", ""))), owned{}}
}

func (Task) Fields() []ent.Field {
	return []ent.Field{
		line("title", 200, "What is to be done, in a line.", filter, entgql.OrderField("TITLE")),
		field.Text("instructions").Optional().Nillable().Comment("Anything more that the team should know."),
		enum("status", "Where the task stands.", taskStatuses, entgql.OrderField("STATUS")),
		field.String("holder_id").SchemaType(textColumn).Annotations(byteOrder, hidden),
		movingRef("team_id", redacted),
		optionalRef("project_id"),
		enum("kind", "What sort of work a task is.", []choice{
			{"STANDARD", "Work at any number of sites."},
			{"MICROWAVE", "Work on a link, which has a near-end and a far-end site."},
		}),
		movingRef("near_end_site_id"),
		movingRef("far_end_site_id"),
		moment("due_at", "When the work should be delivered.", filter),
		moment("done_at", "When it last became `DONE`. Null while it is not.", filter),
		field.Int("review_level").Optional().Nillable().Annotations(filter).
			Comment("While it is `DONE`, the level of the handover whose client is to review it. 0 is the owner's review of in-house work."),
		// The rest is its progress, kept on the row so that a list of tasks counts nothing.
		enum("last_step", "What happened to a task.", taskSteps, hiddenEnum, entgql.Type("TaskStep")),
		field.Int("sequence").Annotations(hidden, silent),
		field.Int("level").Annotations(hidden),
		field.Int("total").Annotations(hidden),
		field.Int("found").Annotations(hidden),
		field.Int("not_found").Annotations(hidden),
		field.Int("complete").Default(0).Annotations(hidden),
	}
}

func (Task) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("holder", Tenant.Type).Field("holder_id").Unique().Required().Annotations(filter).
			Comment("The lowest tenant that the task has reached."),
		edge.To("team", Team.Type).Field("team_id").Unique().Annotations(filter).
			Comment("The team that it was offered to. Only the holder sees it."),
		edge.From("project", Project.Type).Ref("tasks").Field("project_id").Unique().Immutable().Annotations(filter).
			Comment("The project that it is part of."),
		edge.To("sites", Site.Type).Through("task_sites", TaskSite.Type).Annotations(paged, filter).Comment("Where the work is."),
		maybe("near_end_site", Site.Type, "One end of a microwave link."),
		maybe("far_end_site", Site.Type, "Its other end."),
		many("reviews", Review.Type, "The reviews of your work, by you, and below you.", cascade),
		many("evidence_decisions", EvidenceDecision.Type, "The decisions on its held and conflicting evidence.", cascade),
		many("refusals", TaskRefusal.Type, "Why your own teams refused it.", cascade),
		edge.To("verifications", Verification.Type).Annotations(paged, filter).Comment("The checklist."),
		edge.To("handovers", Handover.Type).Annotations(paged).
			Comment("Its way down the chain, from the handover to you onward, recalled ones included."),
	}
}

func (Task) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("tenant_id", "id"), index.Fields("holder_id"), index.Fields("team_id"), index.Fields("project_id", "id"),
		index.Fields("review_level").Annotations(entsql.IndexWhere("review_level IS NOT NULL")),
	}
}

func (Task) Annotations() []schema.Annotation {
	return node("Work at one or more sites, with a checklist of equipment to verify.",
		"tasks", "Your own tasks, those handed to you, and your circles'.",
		entsql.Checks(map[string]string{
			"task_counts_fit":       "found >= 0 AND not_found >= 0 AND found + not_found <= total AND complete <= found + not_found",
			"task_reviewed_if_done": "(status = 'DONE') = (review_level IS NOT NULL)",
		}))
}

// TaskSite puts a site in a task.
type TaskSite struct{ ent.Schema }

func (TaskSite) Mixin() []ent.Mixin {
	return []ent.Mixin{record("tasksite", taskParties("task_id", "site_id"))}
}

func (TaskSite) Fields() []ent.Field { return []ent.Field{ref("task_id"), ref("site_id")} }

func (TaskSite) Edges() []ent.Edge {
	return []ent.Edge{
		to("task", Task.Type, "", cascade),
		to("site", Site.Type, "", cascade),
	}
}

func (TaskSite) Indexes() []ent.Index { return []ent.Index{index.Fields("site_id")} }

func (TaskSite) Annotations() []schema.Annotation { return unlisted() }

// TaskEvent is a task's progress after one step. Wake-ups are coalesced and can be lost,
// so subscribers read these to see every step, in order.
type TaskEvent struct{ ent.Schema }

func (TaskEvent) Mixin() []ent.Mixin {
	rule := taskParties("task_id", "")
	rule.Unaudited = true
	return []ent.Mixin{record("taskevent", rule)}
}

func (TaskEvent) Fields() []ent.Field {
	return []ent.Field{
		ref("task_id"),
		field.Int("sequence").Immutable(),
		field.String("step").Immutable(),
		field.String("status").Immutable(),
		field.Int("level").Immutable(),
		field.Int("total").Immutable(),
		field.Int("found").Immutable(),
		field.Int("not_found").Immutable(),
		field.Int("complete").Immutable(),
		field.Int("review_level").Optional().Nillable().Immutable(),
	}
}

func (TaskEvent) Edges() []ent.Edge {
	return []ent.Edge{to("task", Task.Type, "", cascade)}
}

func (TaskEvent) Indexes() []ent.Index {
	return []ent.Index{index.Fields("task_id", "sequence").Unique()}
}

func (TaskEvent) Annotations() []schema.Annotation { return unlisted() }
