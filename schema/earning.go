package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
)

// Earning is what one approval is worth to a vendor, which is the account's seller.
type Earning struct{ ent.Schema }

func (Earning) Mixin() []ent.Mixin {
	return []ent.Mixin{record("earning", access.Rule{Read: sellerAndPayer}), ofAccount{list: "earnings"}}
}

func (Earning) Fields() []ent.Field {
	return []ent.Field{
		ref("relationship_id"),
		ref("handover_id"),
		movingRef("task_id"),
		movingRef("project_id"),
		movingRef("invoice_id"),
		enum("status", "Where an earning stands.", []choice{
			{"PENDING", "It waits for its invoice."},
			{"INVOICED", "It is on an invoice, or is worth nothing."},
			{"REVERSED", "The approval was taken back."},
		}),
		field.String("description").Comment("What it is for."),
		currency("The currency of its amounts."),
		amount("amount", "What it is worth, before tax."),
		amount("credited", "What credit notes have taken off that."),
		field.Int("quantity").Immutable().Comment("How many sites or items a fixed rate was paid for. Otherwise 1."),
		field.Time("approved_at").Immutable().Annotations(filter).Comment("When the work was approved."),
		optionalDate("bills_on", "When it is to be invoiced. Null once it is, and when its invoice was voided."),
		field.Int("line").Optional().Nillable().Comment("The number of its line on the invoice, from 1."),
		// Under a project's rate further up: that rate's relationship, and the part of the rate that the task stands for.
		// The vendor must learn neither.
		optionalRef("rate_relationship_id", silent),
		field.Int64("rate_part_minor").Default(0).Immutable().Annotations(hidden, silent),
	}
}

func (Earning) Edges() []ent.Edge {
	return []ent.Edge{
		to("relationship", Relationship.Type, "The relationship that the work went through.", filter),
		to("handover", Handover.Type, "The handover, with the terms that were in force. For a project's rate, its first."),
		maybe("task", Task.Type, "The task, with its checklist and photos. Null for a project's rate.", filter),
		maybe("project", Project.Type, "The task's project, or the project that the rate is for.", filter),
		edge.From("invoice", Invoice.Type).Ref("earnings").Field("invoice_id").Unique().Annotations(filter).Comment("Its invoice."),
	}
}

func (Earning) Indexes() []ent.Index {
	return []ent.Index{
		uniqueWhere("earning_one_a_task", "status::text <> 'REVERSED'", "task_id", "seller_id", "payer_id"),
		uniqueWhere("earning_one_a_project", "status::text <> 'REVERSED' AND task_id IS NULL", "handover_id"),
		index.Fields("handover_id", "id"), index.Fields("project_id"), index.Fields("invoice_id", "id"), index.Fields("account_id", "status"),
	}
}

func (Earning) Annotations() []schema.Annotation {
	return node("What a client's approval of a task, or of a whole project, is worth to its vendor.", "earnings", "What you have earned, and what your vendors have from you.")
}
