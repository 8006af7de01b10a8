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
	"github.com/teleops/teleops/schema/stored"
)

// Handover is a task going one level down a chain.
type Handover struct{ ent.Schema }

func (Handover) Mixin() []ent.Mixin {
	// Its vendor holds a grant to read. The clients above, who may recall it, can write.
	return []ent.Mixin{record("handover", access.Rule{
		Read:  access.By(access.Granted("id")).With(permission.TasksRead),
		Write: access.By(access.Granted("id")).With(permission.TasksManage, permission.TasksApprove),
		Place: access.Place{Task: "task_id"},

		AlwaysGranted: "client_id",
	})}
}

func (Handover) Fields() []ent.Field {
	return []ent.Field{
		optionalRef("task_id"),
		line("title", 200, "The task's title, which stays for a party that no longer sees the task.", filter),
		ref("relationship_id"),
		ref("terms_id"),
		ref("client_id"),
		ref("vendor_id"),
		field.Int("level").Immutable().Annotations(filter).Comment("1 from the task's owner, 2 from its vendor, and so on."),
		field.Time("recalled_at").Optional().Nillable().Comment("When the task was taken back. Null while the handover stands."),
		moment("access_ended_at", "When its vendor lost sight of the task, by a recall or the end of the relationship."),
		value("last_seen", &stored.TaskSummary{}, "TaskSummary", "How the task stood at that moment."),
		// Where the task's sites were at that moment, by their ids. The vendor's late evidence is measured from there.
		field.JSON("known_sites", map[string]stored.SitePosition{}).Optional().Annotations(hidden, silent),
		// The rest is the vendor's record, which stays when it no longer sees the task.
		moment("due_at", "When the task is due."),
		moment("cancelled_at", "When the task's owner called it off."),
		moment("delivered_at", "When the finished work last reached the client for review. Null while it is being done, or done again.", filter),
		moment("approved_at", "When the client first approved the work. Rework that is asked for higher up does not undo that: only the client can.", filter),
		field.Int("items").Default(0).Comment("How many items the checklist had when it was last delivered."),
		field.Int("approved_items").Default(0).Comment("How many items had been verified when it was approved."),
		field.Int("reworks").Default(0).Comment("How often the work was sent back, by this client or one above."),
		field.Int("reworked_items").Default(0).Comment("How many items were sent back, counted each time."),
	}
}

func (Handover) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("task", Task.Type).Ref("handovers").Field("task_id").Unique().Immutable().Annotations(filter).
			Comment("The task. Its vendor no longer sees it after `accessEndedAt`."),
		edge.To("relationship", Relationship.Type).Field("relationship_id").Unique().Required().Immutable().Annotations(filter).
			Comment("The relationship that the task went through."),
		edge.To("terms", RelationshipTerms.Type).Field("terms_id").Unique().Required().Immutable().
			Comment("The terms in force at the time. Only the two parties see them."),
		edge.To("hirer", Tenant.Type).Field("client_id").Unique().Required().Immutable().Annotations(entgql.MapsTo("client")).
			Comment("Who handed it over."),
		edge.To("vendor", Tenant.Type).Field("vendor_id").Unique().Required().Immutable().Comment("Who received it."),
	}
}

func (Handover) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("task_id", "level").Unique().StorageKey("handover_one_vendor_a_level").
			Annotations(entsql.IndexWhere("recalled_at IS NULL")),
		index.Fields("task_id", "id"),
		index.Fields("relationship_id"),
	}
}

func (Handover) Annotations() []schema.Annotation {
	return node("A task going whole from a client to one of its vendors.",
		"handovers", "Those from you, to you and below you, recalled ones included.")
}
